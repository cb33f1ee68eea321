"""From the text of a CSV file to its rows, and keeping its cells from being run as formulas."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.files.formats.grid import TOP_ROWS, Grid, Headings, find_header

_SEPARATORS = ",;\t|"
_SAMPLE = 100_000

# Cells that already start with apostrophes get one more, so that removing one is always right.
_FORMULA = re.compile(r"'*(?:\s*[=+\-@＝＋－＠]|[\t\r])")
_NEGATIVE = re.compile(r"-\d+(?:\.\d+)?")


class Dialect(NamedTuple):
    """How a text file's rows are split."""

    separator: str
    padded: bool
    """Whether the header has a space after each separator."""
    start: int
    """Where the first row starts. Excel hides a `sep=` line, so it has no row number."""


def dialect_of(text: str, headings: Headings) -> Dialect:
    """The separator that the text declares, or that reveals its header."""
    declared = re.match(r'"?sep=([^"\r\n])"?[,;\t ]*(?:\r\n|\r|\n)', text, re.IGNORECASE)
    start = declared.end() if declared else 0
    separators = declared[1] if declared else _SEPARATORS
    return Dialect(*_dialect(text[start : start + _SAMPLE], separators, headings), start)


def split_text(file: str, text: str, headings: Headings) -> Grid:
    """The file's rows."""
    separator, padded, start = dialect_of(text, headings)
    text = text[start:]
    try:
        return Grid.of(file, _rows(file, text, separator, padded))
    except InputError:
        # Spaces after a closing quotation mark are harmless, but the strict parser stops at them.
        tight = re.sub(rf'" +(?=[{re.escape(separator)}\r\n]|$)', '"', text)
        if len(tight) == len(text):
            raise
        return Grid.of(file, _rows(file, tight, separator, padded))


class _Split(NamedTuple):
    """What one separator makes of the top rows."""

    separator: str
    header: list[str]
    matched: int
    regular: int
    """How many rows are as wide as the header."""


def _dialect(sample: str, separators: str, headings: Headings) -> tuple[str, bool]:
    """The likeliest separator, and whether the header has a space after each one."""
    choices: list[_Split] = []
    for separator in separators:
        lines = io.StringIO(sample, newline="")
        reader = csv.reader(lines, delimiter=separator, skipinitialspace=separator != " ")
        rows = list(islice(filter(any, reader), TOP_ROWS))
        if not rows:
            continue
        if not choices or separator in sample:
            top, matched = find_header(rows, headings)
            width = len(rows[top])
            regular = Counter(map(len, rows))[width] if matched or width > 1 else 0
            choices.append(_Split(separator, rows[top], matched, regular))
            if matched == len(headings) > 1:
                break
    if not choices:
        return separators[0], False
    best = max(choices, key=lambda split: (split.matched, split.regular, len(split.header)))
    separator = best.separator
    header = best.header
    width = len(header)
    if width == 1 and len(separators) > 1:
        # In a table of one column, commas belong to the cells.
        return next((sign for sign in separators if sign not in sample), separator), False
    first = re.escape(header[0].strip())
    second = re.escape(header[1 % width].strip())
    padding = f'{first}"? *{re.escape(separator)} +"?{second}'
    return separator, separator != " " and re.search(padding, sample) is not None


def _rows(file: str, text: str, separator: str, padded: bool) -> Iterator[list[str]]:
    lines = io.StringIO(text, newline="")
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=padded, strict=True)
    guarded = "'" in text
    done = 0
    try:
        for row in reader:
            done += 1
            yield list(map(unguard, row)) if guarded and "'" in "".join(row) else row
    except csv.Error as error:
        raise InputError(quote_fault(file, error, done + 1)) from None


def quote_fault(file: str, error: csv.Error, row: int) -> Fault:
    """What the parser's error means."""
    message = Message("stray-quote.unclosed")
    if "limit" in str(error):  # The standard library tells its errors apart in no other way.
        message = Message("stray-quote.long-cell", limit=csv.field_size_limit())
    return Fault.of(message, file, row)


def guard(cell: str) -> str:
    """The cell, with an apostrophe before it if a spreadsheet would take it for a formula."""
    return "'" + cell if _FORMULA.match(cell) and not _NEGATIVE.fullmatch(cell) else cell


def unguard(cell: str) -> str:
    """The cell as it was before `guard`."""
    return cell[1:] if cell[:1] == "'" and _FORMULA.match(cell) else cell
