"""A pool, its quotas and a number of seats, as the user gave them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from bylot.core.arrays import IntArray
from bylot.core.messages import Fault
from bylot.core.quotas import Quota


@dataclass(frozen=True, eq=False)
class Problem:
    """Who may be drawn and what a panel must meet. People and quotas keep the user's order.

    Make one with `read_problem` or `Problem.from_records`, which check the input.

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
