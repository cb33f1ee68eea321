"""Writing to the two streams. Results go to standard output and all else to standard error.

Text from a user's file may hold anything, and stays text: it cannot move the cursor, start a line
or reverse the words after it.
"""

import csv
import errno
import io
import json
import os
import re
import sys
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from bylot.core import system
from bylot.core.messages import Fault, Message, Severity
from bylot.core.messages.labels import gettext, translated
from bylot.core.messages.language import spoken

_ACTS_ON_A_TERMINAL = re.compile(
    r"[\x00-\x1f\x7f-\x9f"  # Control characters.
    r"\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069"  # Changes of writing direction.
    r"\u2028\u2029\ud800-\udfff]"  # Line breaks, and bytes that were never text.
)
_FORMULA = re.compile(r"(?!-[\d.]+$)\s*[=+\-@＝＋－＠]")
_MOST_NAMED = 50


class ReaderGone(Exception):
    """Whatever was reading standard output has closed it, as `head` does."""


def harmless(text: str) -> str:
    """The text with each character that would act on a terminal spelt out, as in `\\x1b`."""
    return _ACTS_ON_A_TERMINAL.sub(lambda found: ascii(found[0])[1:-1], text)


def say(*lines: str | Fault) -> None:
    """Print lines of a result for a person to read, in that person's language."""
    write("".join(f"{harmless(translated(line))}\n" for line in lines))


def say_json(result: object) -> None:
    """Print a result for a program. It is all ASCII, so no encoding can spoil it."""
    write(json.dumps(result, allow_nan=False).replace("\x7f", "\\u007f") + "\n")


def say_data(lines: Iterable[str]) -> None:
    """Print lines as they come: unaltered UTF-8 for a file or a program, harmless on a terminal."""
    if to_terminal():
        lines = map(harmless, lines)
    elif isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", newline="\n")
    for line in lines:
        write(f"{line}\n")


def csv_row(cells: Iterable[str]) -> str:
    """The cells, unaltered, as a row of CSV with no line end."""
    text = io.StringIO()
    csv.writer(text).writerow(cells)
    return text.getvalue().removesuffix("\r\n")


def named(people: Sequence[str]) -> str:
    """The ids in quotation marks, cut short if they are many."""
    names = ", ".join(map(spoken().quoted, people[:_MOST_NAMED]))
    more = len(people) - _MOST_NAMED
    return gettext("%(names)s and %(more)s more", names=names, more=more) if more > 0 else names


def warn_unless(exact: bool) -> None:
    """Warn of a result whose law is approximate."""
    if not exact:
        remark(Message("approximate-result"))


def warn_of_formulas(texts: Iterable[str], key: str = "formula-in-output.id") -> None:
    """Ids in CSV output stay as they are, so that they match the pool's. Say if that is a risk."""
    if (text := next(filter(_FORMULA.match, texts), None)) is not None:
        remark(Message(key, text=text))


def to_terminal() -> bool:
    """Whether results go to a terminal."""
    return sys.stdout is not None and sys.stdout.isatty()


def write(text: str) -> None:
    """Put text on standard output at once, so that no way of ending can lose it."""
    try:
        print(text, end="", flush=True)
    except OSError as error:
        if error.errno in (errno.EPIPE, errno.EINVAL):  # Windows gives the second.
            raise ReaderGone from None
        raise


def remark(text: str | Fault) -> None:
    """Print a note or an error. The work goes on even if nobody is listening."""
    if sys.stderr is not None:
        with suppress(OSError):
            sys.stderr.write(f"{harmless(translated(text))}\n")
            sys.stderr.flush()


def remark_on(note: Fault) -> None:
    """Print what a reader passed over or assumed, labelled as a note or a warning."""
    if note.severity == Severity.WARNING:
        remark(gettext("Warning: %(note)s", note=note))
    else:
        remark(gettext("Note: %(note)s", note=note))


def table(
    header: Sequence[str], rows: Iterable[Sequence[str]], right: Collection[int]
) -> list[str]:
    """Lines of aligned columns, those numbered in `right` to the right. No cell is cut short."""
    cells = [[harmless(translated(cell)) for cell in row] for row in (header, *rows)]
    widths = [max(map(_width, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * width for width in widths])

    def padded(place: int, cell: str) -> str:
        padding = " " * (widths[place] - _width(cell))
        return padding + cell if place in right else cell + padding

    return ["  ".join(padded(*cell) for cell in enumerate(row)).rstrip() for row in cells]


def _width(text: str) -> int:
    """How many columns of a terminal the text fills."""
    if text.isascii():
        return len(text)
    visible = (letter for letter in text if unicodedata.category(letter) not in ("Mn", "Me", "Cf"))
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in visible)


def as_argument(path: str | Path) -> str:
    """The path as the user's shell needs it."""
    text = f"{os.curdir}{os.sep}{path}" if str(path).startswith("-") else str(path)
    return system.command_line([text])
