"""Writing TOML with comments, in which a user's text stays text."""

import re
import textwrap
from collections.abc import Mapping
from datetime import date

from bylot.core.messages import Message

_WIDTH = 100
_ESCAPES = {'"': '\\"', "\\": "\\\\"}


class TomlText:
    """The lines of a file, and the decisions that they leave to its reader."""

    def __init__(self) -> None:
        self.lines: list[str] = []
        self.decisions: list[tuple[int, Message]] = []
        """Each with the number of its line."""

    def comment(self, text: str) -> None:
        """Add a comment, wrapped."""
        wrapped = textwrap.wrap(text, _WIDTH - 2, break_on_hyphens=False)
        self.lines += (f"# {_printable(line)}" for line in wrapped)

    def guess(self, reason: Message) -> None:
        """Mark what follows as a guess."""
        self.comment(Message("draft.guess", reason=reason))

    def decide(self, what: Message) -> None:
        """Ask for a decision without which the file is refused."""
        self.decisions.append((len(self.lines) + 1, what))
        self.comment(Message("draft.decide", what=what))

    def put(self, key: str | tuple[str, ...], value: object, *, active: bool = True) -> None:
        """Add a key with its value, or else a comment that would be one without its `#`."""
        line = f"{_key(key)} = {_value(value)}"
        self.lines.append(line if active else f"# {line}")

    def table(self, *key: str, active: bool = True, in_list: bool = False) -> None:
        """Start a table."""
        line = f"[[{_key(key)}]]" if in_list else f"[{_key(key)}]"
        self.gap()
        self.lines.append(line if active else f"# {line}")

    def gap(self) -> None:
        """Leave an empty line."""
        self.lines.append("")


def _key(key: str | tuple[str, ...]) -> str:
    parts = (key,) if isinstance(key, str) else key
    return ".".join(one if re.fullmatch(r"[A-Za-z0-9_-]+", one) else _value(one) for one in parts)


def _value(value: object) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_value, value))}]"
    if isinstance(value, Mapping):
        pairs = (f"{_key(key)} = {_value(item)}" for key, item in value.items())
        return f"{{ {', '.join(pairs)} }}"
    if isinstance(value, int | date):
        return str(value)
    return '"' + _printable("".join(_ESCAPES.get(sign, sign) for sign in str(value))) + '"'


def _printable(text: str) -> str:
    def escaped(code: int) -> str:
        if 0xD800 <= code < 0xE000:  # A byte of a file's name that was never text.
            return "\ufffd"
        return f"\\u{code:04x}" if code <= 0xFFFF else f"\\U{code:08x}"

    return "".join(sign if sign.isprintable() else escaped(ord(sign)) for sign in text)
