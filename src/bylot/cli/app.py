"""The list of commands, and what each kind of error does to the exit status."""

from collections.abc import Sequence
from contextlib import ExitStack
from importlib import import_module

import click

import bylot
from bylot.cli.language import with_language
from bylot.cli.output import ReaderGone, remark, say
from bylot.cli.parameters import Exit, as_command
from bylot.cli.process import Status
from bylot.core.messages import Message

COMMANDS = (
    "quotas",
    "init",
    "pool",
    "check",
    "draw",
    "replace",
    "commit",
    "lottery",
    "pick",
    "verify",
    "sample",
    "chances",
    "count",
    "compare",
    "study",
    "example",
    "serve",
)
"""Each is the function of that name in the module of that name."""

_ABOUT = """\
Select a citizens' assembly by lot: every panel that meets the quotas is equally likely.

To try it, run: bylot example demo
"""


def run(arguments: Sequence[str]) -> int:
    """Run one command line and return its exit status."""
    with ExitStack() as language:
        named = [name for name in arguments[:1] if name in COMMANDS]  # The rest need not load.
        return _status(command_group(named or COMMANDS, language), arguments)


def command_group(names: Sequence[str], language: ExitStack) -> click.Group:
    """The parser of these commands. Their `--language` is spoken until the stack is closed."""
    group = _Group(params=[_VERSION], help=_ABOUT)
    group.context_settings["help_option_names"] = ["-h", "--help"]
    for name in names:
        function = getattr(import_module(f"bylot.cli.{name}"), name)
        group.add_command(as_command(name, with_language(function, language)))
    return group


class _Group(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        """In the order of use, where Click's is alphabetical."""
        return list(self.commands)


def _status(group: click.Group, arguments: Sequence[str]) -> int:
    try:
        with group.make_context("bylot", list(arguments)) as context:
            group.invoke(context)
    except Exit as ending:
        return int(ending.exit_code)
    except click.UsageError as error:
        error.show()
        return Status.BAD_INPUT
    except KeyboardInterrupt:
        return Status.INTERRUPTED
    except ReaderGone:
        return Status.DONE
    except (bylot.InputError, bylot.NoPanelError) as error:
        for fault in error.faults:
            remark(fault)
        return Status.BAD_INPUT if isinstance(error, bylot.InputError) else Status.NO_PANEL
    except bylot.BylotError as error:
        remark(error.message)
        return Status.OUT_OF_TIME if isinstance(error, bylot.TimeLimitError) else Status.FAILED
    except MemoryError:
        remark(Message("failed.memory"))
        return Status.FAILED
    except OSError as error:
        key = "failed.named-file" if error.filename else "failed.system"
        remark(Message(key, file=error.filename, reason=error.strerror or str(error)))
        return Status.FAILED
    return Status.DONE


def _version(_: click.Context, __: click.Parameter, wanted: bool) -> None:
    if wanted:
        say(f"bylot {bylot.__version__}")
        raise Exit


_VERSION = click.Option(
    ["--version"],
    callback=_version,
    default=False,
    help="Show the version.",
    is_eager=True,
    is_flag=True,
)
