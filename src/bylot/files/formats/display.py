"""The text of a formatted cell.

A format counts where it changes what a cell means: it makes a percentage, or a label such as V001,
01066 or (555) 123-4567. It does not count where it only dresses a quantity, as 5.00, 1,234, 1.2E+11
or 5 seats do, nor where it hides digits.
"""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache

from bylot.files.formats.grid import Cell
from bylot.files.formats.number_formats import show_number, show_text
from bylot.files.formats.workbook_marks import Marks
from bylot.files.table import Shown, cell_text

_LONGEST = 300
_GROUPED = r"[1-9]\d{0,2}(?:(?:[,.'’\u00a0\u202f]\d{2,3})*[,.'’\u00a0\u202f]| )\d{3}"
_QUANTITY = re.compile(
    rf"(\D*)(?:(?:0|[1-9]\d*|{_GROUPED})(?:[.,]\d+)?(?:E[+-]\d+)?|0\d(?= \D))(\D*)"
)
_DIGITS = re.compile(r"\d+")
_JOINED_BEFORE = re.compile(r"(?:[^\W\d_][-_/]?|#)$")
_JOINED_AFTER = re.compile(r"[-_/]\w")
_PERCENT = re.compile("[%٪％]")


def formatted(values: Iterable[tuple[Cell, object]], marks: Marks) -> Iterator[tuple[Cell, Shown]]:
    """Those of the cells whose format counts, and their text."""
    label_shapes = set()
    undecided = []
    for cell, value in values:
        if isinstance(value, bool) or not isinstance(value, (float, str, int)):
            continue
        stored = cell_text(value)
        text = _displayed(value, stored, marks.formats.get(cell), marks.texts.get(cell, stored))
        if text == stored or not stored or len(text) > _LONGEST:
            continue
        shown = Shown(text)
        shown.stored = stored
        if isinstance(value, str):
            before, found, after = text.partition(stored)
            if found and _is_joined(before, after):
                yield cell, shown
        elif text.endswith("%"):
            yield cell, shown
        elif stored.isdecimal() and stored in "".join(_DIGITS.findall(text)):
            shape = (cell.column, _DIGITS.sub("0", text))
            quantity = _QUANTITY.fullmatch(text)
            if not quantity or _is_joined(quantity[1], quantity[2]):
                label_shapes.add(shape)
                yield cell, shown
            else:
                undecided.append((shape, cell, shown))
    # ID 123 is a label in the column that has ID 012.
    yield from ((cell, shown) for shape, cell, shown in undecided if shape in label_shapes)


def _displayed(value: float | str, stored: str, code: str | None, text: str) -> str:
    """What a cell with this format, or else with this saved text, shows."""
    if isinstance(value, str):
        return show_text(code, value) if code else text
    if not stored or abs(value) == float("inf"):
        return stored
    if code:
        return show_number(code, value, stored)
    if not _PERCENT.search(text):
        return text
    # The sign may be mere text after the number, and then the number was not multiplied.
    digits = re.search(r"\d{1,20}(?:[.,]\d{1,20})?", text)
    number = float(digits[0].replace(",", ".")) if digits else 0.0
    multiplied = abs(number - abs(100 * value)) < abs(number - abs(value))
    return show_number("0%" if multiplied else '0"%"', value, stored)


@lru_cache(1024)
def _is_joined(before: str, after: str) -> bool:
    """Whether the text around a value makes one word with it, which a unit does not."""
    return bool(_JOINED_BEFORE.search(before) or _JOINED_AFTER.match(after))
