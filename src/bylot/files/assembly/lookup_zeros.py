"""The zeros that a spreadsheet takes from the start of a code, so that 01067 becomes 1067."""

import re
from collections import Counter
from collections.abc import Collection, Mapping

from bylot.core.messages import Fault
from bylot.files.assembly.cells import Column
from bylot.files.assembly.lookup_keys import longest_match
from bylot.files.assembly.lookup_table import LookupTable

_ZIP = 5
_ZIP_PLUS_FOUR = 9
_NUMBER = re.compile(r"\d+$|\d{5}(?=[ -])")


def restore_zeros(
    column: Column, table: LookupTable, texts: dict[str, str], notes: list[Fault]
) -> Mapping[str, str]:
    """Put lost zeros back in `texts`, which has each cell folded. Give the entries with theirs.

    A code is short if it has one or two digits fewer than is usual. The column's short codes have
    lost zeros if the table has keys that start with one.
    """
    entries = table.entries
    codes = {cell: found[0] for cell, text in texts.items() if (found := _NUMBER.match(text))}
    if not codes:
        return entries
    keys = entries.number_lengths()
    cells = Counter(len(codes[cell]) for cell in column.cells if cell in codes)
    length = max(_usual_length(cells), _usual_length(keys))
    has_zeros = entries.has_zeros()
    if not has_zeros and _keys_lost_zeros(entries, keys, codes.values(), length):
        entries = entries.padded(length)
        has_zeros = True
        whole = [cell for cell, code in codes.items() if code[0] == "0"]
        notes += column.about(whole, "lost-zeros.table", table=table.file)
    elif has_zeros and length < _ZIP and _may_all_be_short(entries, codes.values()):
        if _all_match(entries, codes.values()):
            notes += column.about(codes, "short-code.all", table=table.file)
        else:
            length += 1
    short = {
        cell: padded
        for cell in codes
        if texts[cell] not in entries and (padded := _padded(texts[cell], length))
    }
    if has_zeros:
        texts.update(short)
    matched = [cell for cell in short if longest_match(entries, texts[cell])]
    notes += column.about(matched, "lost-zeros" if has_zeros else "short-code", length=length)
    return entries


def _keys_lost_zeros(
    entries: Mapping[str, str], lengths: Collection[int], codes: Collection[str], length: int
) -> bool:
    """Whether the short keys are whole codes, and no prefixes, as one of the column's shows."""
    if min(lengths, default=0) < max(length - 2, 3):
        return False
    if any(
        len(code) == length and code[0] == "0" and code.lstrip("0") in entries for code in codes
    ):
        return True
    return length in lengths and any(code in entries and _padded(code, length) for code in codes)


def _may_all_be_short(entries: Mapping[str, str], codes: Collection[str]) -> bool:
    """Where all of an area's codes start with a zero, none is left to show the usual length."""
    if any(code[0] == "0" or code in entries for code in codes):
        return False
    return _all_match(entries, ["0" + code for code in codes])


def _all_match(entries: Mapping[str, str], codes: Collection[str]) -> bool:
    """Whether they do, but for a tenth, which may be slips or lie outside the area."""
    misses = 0
    for code in codes:
        misses += longest_match(entries, code) is None
        if 10 * misses > len(codes):
            return False
    return True


def _usual_length(lengths: Counter[int]) -> int:
    """The greatest length that a tenth of the codes have. ZIP+4 counts as a ZIP code."""
    usual = (length for length, count in lengths.items() if 10 * count >= lengths.total())
    longest = max(usual, default=0)
    return _ZIP if longest == _ZIP_PLUS_FOUR else longest


def _padded(text: str, length: int) -> str | None:
    """The code with its zeros, if it is short."""
    if not text.isdecimal() or text[0] == "0":
        return None
    if length == _ZIP and len(text) == _ZIP_PLUS_FOUR - 1:
        return text.zfill(_ZIP_PLUS_FOUR)
    return text.zfill(length) if max(length - 2, 3) <= len(text) < length else None
