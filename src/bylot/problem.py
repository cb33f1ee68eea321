"""A pool, its quotas and a number of seats, as the user gave them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from bylot.arrays import IntArray
from bylot.coded import Coded, number_by_first_seen
from bylot.errors import Fault
from bylot.spelling import fold


@dataclass(frozen=True, slots=True)
class Quota:
    """The least and most seats for the people who have one value of one feature."""

    feature: str
    value: str
    min: int
    max: int
    min_flex: int | None = None
    max_flex: int | None = None
    file: str | None = None
    row: int | None = None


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
        from bylot.intake.records import problem_from_records

        return problem_from_records(people, quotas, size, id_column, household)

    def __post_init__(self) -> None:
        self.codes.setflags(write=False)
        self.households.setflags(write=False)

    @cached_property
    def _person_order(self) -> IntArray:
        """For each person of `_coded`, their place in `ids`."""
        keys = [(fold(person), person) for person in self.ids]
        return np.array(sorted(range(len(keys)), key=keys.__getitem__), np.int64)

    @cached_property
    def _feature_order(self) -> list[int]:
        """For each feature of `_coded`, its place in `features`."""
        return sorted(range(len(self.features)), key=lambda place: fold(self.features[place]))

    @cached_property
    def _quota_order(self) -> IntArray:
        """For each value of `_coded`, its place in `quotas`."""
        keys = [(fold(quota.feature), fold(quota.value)) for quota in self.quotas]
        return np.array(sorted(range(len(keys)), key=keys.__getitem__), np.int64)

    @cached_property
    def _coded(self) -> Coded:
        """The engines' view, in an order that no row order or spelling can change."""
        quotas = [self.quotas[place] for place in self._quota_order]
        numbers = {self.features[place]: new for new, place in enumerate(self._feature_order)}
        codes = np.argsort(self._quota_order)[
            self.codes[self._person_order][:, self._feature_order]
        ]
        return Coded(
            np.ascontiguousarray(codes),
            np.array([numbers[quota.feature] for quota in quotas], np.int64),
            np.array([min(quota.min, self.size + 1) for quota in quotas], np.int64),
            np.array([min(quota.max, self.size) for quota in quotas], np.int64),
            self.size,
            number_by_first_seen(self.households[self._person_order]),
        )
