"""From postcodes, or any other keys, to the quotas' values by a table. The longest prefix wins."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from bylot.core.canonical.folding import fold
from bylot.core.messages import Fault
from bylot.core.spelling import suggestion
from bylot.files.assembly.cells import Column, Derived, Missing
from bylot.files.assembly.lookup_keys import prefixes
from bylot.files.assembly.lookup_table import LookupTable

_ZIP = 5
_ZIP_PLUS_FOUR = 9


def look_up(
    column: Column,
    table: LookupTable,
    values: Sequence[str],
    answers: Mapping[str, str] | None = None,
) -> Derived:
    """Each row's value. `answers` gives the quota's value for a folded value of the table.

    A cell that matches no key, but is itself a value, keeps it.
    """
    known = {fold(value): value for value in values} | dict(answers or {})
    counts = Counter(column.cells)
    texts = {cell: fold(cell) for cell in counts}
    notes: list[Fault] = []
    entries = _restore_zeros(column, table, texts, counts, notes)
    meanings = {value: known.get(fold(value)) for value in set(entries.values())}
    result: dict[str, str | Missing] = {}
    unmatched = []
    strangers: dict[str, str] = {}
    for cell, text in texts.items():
        found = _find(entries, text)
        value = known.get(text) if found is None else meanings[found]
        result[cell] = value or (Missing.UNMATCHED if text else Missing.BLANK)
        if value is None and found is not None:
            strangers[cell] = found
        elif value is None and text:
            unmatched.append(cell)
    missing = column.about(unmatched, "no-lookup-match", table=table.file)
    if strangers:
        names = list(dict.fromkeys(strangers.values()))
        hint = suggestion(names[0], values, "values")
        missing += column.about(
            strangers, "lookup-value-unknown", table=table.file, values=names, suggestion=hint
        )
    derived = [result[cell] for cell in column.cells]
    return Derived(derived, [], notes, {Missing.UNMATCHED: missing})


def _find(entries: Mapping[str, str], text: str) -> str | None:
    return next(filter(None, map(entries.get, prefixes(text))), None)


def _restore_zeros(
    column: Column,
    table: LookupTable,
    texts: dict[str, str],
    counts: Mapping[str, int],
    notes: list[Fault],
) -> Mapping[str, str]:
    """Put back the zeros that a spreadsheet took from codes: in `texts`, and in the entries.

    A code is short if it has one or two digits fewer than is usual. The table's short keys have
    lost zeros if none starts with one, and the column has such a key with its zeros. The column's
    short cells have lost them if the table has keys that start with a zero.
    """
    entries = table.entries
    digits = {cell: text for cell, text in texts.items() if text.isdecimal()}
    if not digits:
        return entries
    key_lengths = Counter(map(len, filter(str.isdecimal, entries)))
    cell_lengths: Counter[int] = Counter()
    for cell, text in digits.items():
        cell_lengths[len(text)] += counts[cell]
    length = max(_usual_length(cell_lengths), _usual_length(key_lengths))
    short = {cell: padded for cell, text in digits.items() if (padded := _padded(text, length))}
    has_zeros = any(key[0] == "0" for key in entries)
    if not has_zeros and min(key_lengths, default=0) >= max(length - 2, 3):
        whole = (text for text in digits.values() if len(text) == length and text[0] == "0")
        if _any_key(entries, whole) or (
            length in key_lengths and _any_key(entries, short.values())
        ):
            entries = {_padded(key, length) or key: value for key, value in entries.items()}
            has_zeros = True
            changed = [cell for cell, text in digits.items() if text[0] == "0"]
            notes += column.about(changed, "lost-zeros.table", table=table.file)
    if has_zeros:
        short = {cell: padded for cell, padded in short.items() if digits[cell] not in entries}
        texts.update(short)
        matched = [cell for cell, padded in short.items() if _find(entries, padded)]
        notes += column.about(matched, "lost-zeros", length=length)
    else:
        cut = [cell for cell in short if texts[cell] not in entries and _find(entries, texts[cell])]
        notes += column.about(cut, "short-code", length=length)
    return entries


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


def _any_key(entries: Mapping[str, str], codes: Iterable[str]) -> bool:
    return any(code.lstrip("0") in entries for code in codes)
