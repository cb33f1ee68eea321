"""From postcodes, or any other keys, to the quotas' values by a table. The longest prefix wins."""

from collections.abc import Mapping, Sequence

from bylot.core.canonical.folding import fold
from bylot.core.messages import Fault
from bylot.core.spelling import suggestion
from bylot.files.assembly.cells import Column, Derived, Missing
from bylot.files.assembly.lookup_keys import longest_match
from bylot.files.assembly.lookup_table import LookupTable
from bylot.files.assembly.lookup_zeros import restore_zeros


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
    texts = {cell: fold(cell) for cell in dict.fromkeys(column.cells)}
    notes: list[Fault] = []
    entries = restore_zeros(column, table, texts, notes)
    meanings = {value: known.get(fold(value)) for value in table.entries.names}
    result: dict[str, str | Missing] = {}
    unmatched = []
    strangers: dict[str, str] = {}
    for cell, text in texts.items():
        found = longest_match(entries, text)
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
