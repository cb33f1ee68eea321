"""A pool, its quotas and a number of seats, as the user gave them."""

import datetime
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from bylot.core.arrays import IntArray
from bylot.core.messages import Fault, Message
from bylot.core.quotas import Quota


@dataclass(frozen=True, slots=True)
class Part:
    """Some cells of a file, and what the reader made of them. As text it is a sentence.

    Attributes
    ----------
    file : str
        The file, and its sheet if it has several.
    use : str
        "people", "quotas" or "header" for cells that were read, or else why they were not.
    rows : tuple of (int, int)
        The first and last number of each run of rows.
    columns : tuple of str
        The columns' letters, or none for whole rows.

    Examples
    --------
    >>> print(problem.account[1])
    demo/pool.csv, rows 2 to 301: read as 300 people
    """

    file: str
    use: str
    rows: tuple[tuple[int, int], ...]
    columns: tuple[str, ...] = ()

    def __str__(self) -> str:
        count = sum(last - first + 1 for first, last in self.rows)
        return Message(
            "account.columns" if self.columns else "account.rows",
            file=self.file,
            count=count,
            rows=spans(self.rows),
            width=len(self.columns),
            columns=self.columns,
            use=Message(f"use.{self.use}", count=count),
        )


def spans(runs: Iterable[tuple[int, int]]) -> list[str]:
    """Runs of row numbers as a message lists them: 2, 5 to 9."""
    return [
        str(first) if first == last else Message("place.span", first=first, last=last)
        for first, last in runs
    ]


@dataclass(frozen=True, eq=False)
class Problem:
    """Who may be drawn and what a panel must meet. People and quotas keep the user's order.

    Make one with `read_problem`, `read_assembly` or `Problem.from_records`, which check the input.

    Attributes
    ----------
    ids : tuple of str
        Each person's id.
    features : tuple of str
        The features that have quotas.
    quotas : tuple of Quota
        One for each value of each feature.
    size : int
        The number of seats.
    codes : numpy.ndarray
        ``codes[person, feature]`` is the place in `quotas` of the person's value.
    households : numpy.ndarray
        People with the same number share a household, which may have one seat at most.
    columns : tuple of str
        The headings of all the pool's columns.
    rows : tuple of tuple of str
        Each person's cells under `columns`, unaltered.
    notes : tuple of Fault
        What the reader passed over or assumed.
    id_column : str or None
        The column that `ids` came from. Without one they are "1", "2"… in the pool's order.
    household_columns : tuple of str
        The columns that `households` came from.
    account : tuple of Part
        What became of every cell that holds anything, in every sheet of both files.
    rules : tuple of (str, str)
        The name and digest of each rule by which an assembly's file made the pool from sign-ups.
    name, organiser : str or None
        The assembly's name and who runs it, if its file gives them. No plan depends on them.
    date : datetime.date or None
        The day of its first meeting, likewise.

    Examples
    --------
    >>> problem = bylot.read_problem("demo/pool.csv", "demo/quotas.csv", 40, household="address")
    >>> problem.size, problem.features[:2], problem.household_columns
    (40, ('gender', 'age'), ('address',))
    """

    ids: tuple[str, ...]
    features: tuple[str, ...]
    quotas: tuple[Quota, ...]
    size: int
    codes: IntArray
    households: IntArray
    columns: tuple[str, ...] = ()
    rows: tuple[tuple[str, ...], ...] = ()
    notes: tuple[Fault, ...] = ()
    id_column: str | None = None
    household_columns: tuple[str, ...] = ()
    account: tuple[Part, ...] = ()
    rules: tuple[tuple[str, str], ...] = ()
    name: str | None = None
    organiser: str | None = None
    date: datetime.date | None = None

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

        Parameters
        ----------
        people : DataFrame or iterable of mappings
            Each person's cells, by column.
        quotas : DataFrame, or iterable of mappings or tuples
            Under any header that a quota file may have, or as ``(feature, value, min, max)``.
        size : int, optional
            The number of seats. It may be left out when the quotas fix it.
        id_column : str, optional
            The column of ids, if it is not `id`, `unique_id` or `nationbuilder_id`. With no such
            column, ids are "1", "2"… in order.
        household : str or sequence of str, optional
            Seat at most one of the people who agree in all these columns.

        Returns
        -------
        Problem

        Raises
        ------
        InputError
            With every fault. Its rows count records from 1.

        Examples
        --------
        >>> people = [{"area": "east"}, {"area": "East"}, {"area": "west"}]
        >>> quotas = [("area", "east", 1, 1), ("area", "west", 1, 1)]
        >>> town = bylot.Problem.from_records(people, quotas)
        >>> town.ids, town.size
        (('1', '2', '3'), 2)
        """
        from bylot.files.intake.records import problem_from_records

        return problem_from_records(people, quotas, size, id_column, household)

    def __post_init__(self) -> None:
        self.codes.setflags(write=False)
        self.households.setflags(write=False)
