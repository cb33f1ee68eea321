"""How a function becomes a command: each parameter is `Annotated` with an `Option` or `Argument`.

Click does the parsing. Typer would read the same declarations, but it loads Pydantic, which adds
a fifth to a small draw.
"""

import inspect
from collections.abc import Callable
from types import NoneType, UnionType
from typing import Any, get_args, get_origin

import click
from click import Context
from click.exceptions import Exit

__all__ = ["Argument", "Context", "Exit", "Option", "as_command"]


class Option:
    """A parameter that is given by name. A `bool` is a switch, and a `list` may be repeated."""

    def __init__(
        self, *flags: str, help: str, metavar: str | None = None, show_default: bool = True
    ) -> None:
        self.flags = flags
        self.settings: dict[str, Any] = {
            "help": help,
            "metavar": metavar,
            "show_default": show_default,
        }

    def declare(self, name: str, kind: type, settings: dict[str, Any]) -> click.Parameter:
        if kind is bool:
            settings |= {"is_flag": True}
        elif get_origin(kind) is list:
            [kind] = get_args(kind)
            settings |= {"multiple": True, "callback": _as_list}
        return click.Option([name, *self.flags], type=kind, **settings | self.settings)


class Argument:
    """A parameter that is given by position."""

    def __init__(self, *, help: str, metavar: str) -> None:
        self.settings: dict[str, Any] = {"help": help, "metavar": metavar}

    def declare(self, name: str, kind: type, settings: dict[str, Any]) -> click.Parameter:
        return _Positional([name], type=kind, **settings | self.settings)


class _Positional(click.Argument):
    def get_usage_pieces(self, ctx: Context) -> list[str]:
        name = self.human_readable_name.strip("[]")
        return [name if self.required else f"[{name}]"]


def as_command(name: str, function: Callable[..., None]) -> click.Command:
    """The command that calls this function. A first parameter `context` is given Click's."""
    parameters = dict(inspect.signature(function, eval_str=True).parameters)
    if parameters.pop("context", None):
        function = click.pass_context(function)
    declared = [_declare(parameter) for parameter in parameters.values()]
    return click.Command(name, callback=function, params=declared, help=function.__doc__)


def _as_list(_: Context, __: click.Parameter, given: tuple[object, ...]) -> list[object] | None:
    return list(given) if given else None


def _declare(parameter: inspect.Parameter) -> click.Parameter:
    kind, declaration = get_args(parameter.annotation)
    if isinstance(kind, UnionType):
        [kind] = [one for one in get_args(kind) if one is not NoneType]
    required = parameter.default is parameter.empty
    settings = {"required": True} if required else {"default": parameter.default}
    declared: click.Parameter = declaration.declare(parameter.name, kind, settings)
    return declared
