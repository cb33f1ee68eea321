"""The list of commands, and what each kind of error does to the exit status."""

from collections.abc import Sequence
from contextlib import ExitStack
from importlib import import_module
from typing import Annotated

import typer

import bylot
from bylot.cli.language import with_language
from bylot.cli.output import ReaderGone, remark, say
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


def run(arguments: Sequence[str], *, quick_help: bool = False) -> int:
    """Run one command line and return its exit status.

    With `quick_help`, `bylot --help` prints the same list without building the commands' options.
    """
    with ExitStack() as language:
        return _status(_build(arguments, quick_help, language), arguments)


def _status(app: typer.Typer, arguments: Sequence[str]) -> int:
    try:
        app(list(arguments), prog_name="bylot")
    except SystemExit as ending:
        return int(ending.code or 0)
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


def _build(arguments: Sequence[str], quick_help: bool, language: ExitStack) -> typer.Typer:
    app = typer.Typer(
        add_completion=False,
        context_settings={"help_option_names": ["-h", "--help"]},
        no_args_is_help=True,
        pretty_exceptions_enable=False,  # They could print people's data.
        rich_markup_mode=None,
    )
    app.callback()(_bylot)
    # Typer inspects every option of every command that it is given, which is slow. So give it
    # only the command that was named, and for the list of commands only their summaries.
    named = [name for name in arguments[:1] if name in COMMANDS]
    only_the_list = quick_help and list(arguments) in (["--help"], ["-h"])
    for name in named or COMMANDS:
        command = getattr(import_module(f"bylot.cli.{name}"), name)
        action = (lambda: None) if only_the_list else with_language(command, language)
        app.command(name, help=command.__doc__)(action)
    return app


def _version(wanted: bool) -> None:
    if wanted:
        say(f"bylot {bylot.__version__}")
        raise typer.Exit


def _bylot(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Select a citizens' assembly by lot: every panel that meets the quotas is equally likely.

    To try it, run: bylot example demo
    """
