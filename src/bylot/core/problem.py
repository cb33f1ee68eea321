"""A pool, its quotas and a number of seats, as the user gave them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from bylot.core.arrays import IntArray
from bylot.core.messages import Fault
from bylot.core.quotas import Quota


@dataclass(frozen=True, eq=False)
class Problem:
    """Who may be drawn and what a panel must meet. People and quotas keep the user's order."""

    ids: tuple[str, ...]
    features: tuple[str, ...]
    quotas: tuple[Quota, ...]
    size: int
    codes: IntArray
    """`codes[person, feature]` is the place in `quotas` of the person's value."""
    households: IntArray
    """People with the same number share a household."""
    columns: tuple[str, ...] = ()
    rows: tuple[tuple[str, ...], ...] = ()
    """Each person's cells under `columns`, unaltered."""
    notes: tuple[Fault, ...] = ()
    """What the reader passed over or assumed."""
    id_column: str | None = None
    """The column that `ids` came from. Without one they are "1", "2"… in the pool's order."""
    household_columns: tuple[str, ...] = ()
    """The columns that `households` came from."""

    @classmethod
    def from_records(
        cls,
        people: Iterable[Any],
        quotas: Iterable[Any],
        size: int | None = None,
        *,
        id_column: str | None = None,
        household: str | Sequence[str] = (),
    ) -> "Problem":
        """Build a problem from data in memory, with the checks and matching of `read_problem`.

        `people` is a DataFrame or mappings from column to cell. `quotas` is the same, under any
        header that a quota file may have, or `(feature, value, min, max)` tuples. Raises
        `InputError` with every fault; its rows count records from 1.
        """
        from bylot.files.intake.records import problem_from_records

        return problem_from_records(people, quotas, size, id_column, household)

    def __post_init__(self) -> None:
        self.codes.setflags(write=False)
        self.households.setflags(write=False)
