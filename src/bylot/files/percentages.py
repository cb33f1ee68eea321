"""Quotas from a file of census percentages."""

from numbers import Integral

from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.core.quotas import Quota
from bylot.files.formats.source import StrPath
from bylot.files.intake.assembly import size_faults
from bylot.files.readers import read_table
from bylot.files.table import abridged


def read_percentages(
    path: StrPath,
    size: int,
    *,
    slack: int = 0,
    sheet: str | None = None,
    encoding: str | None = None,
) -> tuple[tuple[Quota, ...], tuple[Fault, ...]]:
    """Quotas for `size` seats from a table of feature, value and percent, and the reader's notes.

    A quota runs from the floor to the ceiling of share × size, and `slack` seats further each way.
    A share of 0 gets no seat. Each feature's minima sum to at most `size`, and its maxima to at
    least that. Raises `InputError` with every fault found.
    """
    from bylot.files.intake.percentages import HEADINGS, quotas_of

    faults = size_faults("missing" if size is None else size)
    if not isinstance(slack, Integral) or slack < 0:
        faults.append(Fault.of(Message("bad-slack", slack=repr(slack))))
    if faults:
        raise InputError(*faults)
    notes: list[Fault] = []
    table = read_table(path, HEADINGS, sheet=sheet, encoding=encoding)
    quotas = quotas_of(table, int(size), int(slack), notes)
    return tuple(quotas), abridged(notes)
