"""A quota, and what can be said of quotas that no panel meets, or that are slow to meet."""

from collections.abc import Iterator
from dataclasses import dataclass

from bylot.core.messages import Fault, Message


@dataclass(frozen=True, slots=True)
class Quota:
    """The least and most seats for the people who have one value of one feature.

    Attributes
    ----------
    feature, value : str
        As the quota file spells them.
    min, max : int
        The least and the most seats.
    min_flex, max_flex : int or None
        How far a `Repair` may lower `min` and raise `max`. None sets no limit.
    file : str or None
        The file that it was read from.
    row : int or None
        Its row there, counted from 1.

    Examples
    --------
    >>> people = [{"area": "east"}] * 4 + [{"area": "west"}] * 8
    >>> town = bylot.Problem.from_records(people, [("area", "east", 2, 2), ("area", "west", 2, 2)])
    >>> quota = town.quotas[0]
    >>> quota.feature, quota.value, quota.min, quota.max
    ('area', 'east', 2, 2)
    """

    feature: str
    value: str
    min: int
    max: int
    min_flex: int | None = None
    max_flex: int | None = None
    file: str | None = None
    row: int | None = None


@dataclass(frozen=True, slots=True)
class Repair:
    """Wider quotas that some panel meets. It is a proposal, and nothing applies it unasked.

    `Check` and `NoPanelError` have one, and `write_repair` saves it.

    Attributes
    ----------
    changes : tuple of (Quota, Quota)
        Each quota that changes, as it was and as it would be.
    quotas : tuple of Quota
        All the quotas as they would be, in the order of `Problem.quotas`.
    cost : float
        1 + 2/min for each seat off a minimum, and 1 for each seat on a maximum.
    cheapest : bool
        Whether it is proved that no repair within the flex bounds costs less.

    Examples
    --------
    >>> people = [{"area": "east", "age": "young"}, {"area": "west", "age": "old"}] * 2
    >>> quotas = [("area", "east", 2, 2), ("area", "west", 0, 2)]
    >>> quotas += [("age", "young", 0, 1), ("age", "old", 0, 2)]
    >>> found = bylot.check(bylot.Problem.from_records(people, quotas, 2))
    >>> [(old.value, old.max, new.max) for old, new in found.repair.changes]
    [('young', 1, 2)]
    """

    changes: tuple[tuple[Quota, Quota], ...]
    quotas: tuple[Quota, ...]
    cost: float
    cheapest: bool


@dataclass(frozen=True, slots=True)
class Widening(Repair):
    """Wider quotas under which a slow draw is quick. It is a proposal, as a `Repair` is.

    `Check` has one, and `write_repair` saves it. It keeps within the flex bounds, and gives no seat
    to a value whose maximum is 0.

    Attributes
    ----------
    changes, quotas
        As in a `Repair`.
    cost : float
        The seats by which minima fall and maxima rise, in all.
    cheapest : bool
        Whether no widening can be smaller. The search follows a model, which proves nothing, so
        this is true only for one seat.
    seconds : float
        What `Check.seconds` is for the wider quotas.

    Examples
    --------
    >>> if widening := bylot.check(problem).widening:
    ...     bylot.write_repair(widening, "wider.csv")
    """

    seconds: float


@dataclass(frozen=True, slots=True)
class Conflict:
    """Minima and maxima that no panel meets together, whatever the other quotas are.

    `Check` and `NoPanelError` have one.

    Attributes
    ----------
    minima, maxima : tuple of Quota
        The quotas whose minimum takes part, and those whose maximum does.
    seats : bool
        Whether the number of seats takes part.
    households : bool
        Whether the rule of one seat a household takes part.
    irreducible : bool
        Whether it is proved that dropping any one of these bounds ends this conflict.
    smallest : bool
        Whether it is proved that no conflict has fewer bounds.

    Examples
    --------
    Two must be from the east, where all are young, but only one may be young.

    >>> people = [{"area": "east", "age": "young"}, {"area": "west", "age": "old"}] * 2
    >>> quotas = [("area", "east", 2, 2), ("area", "west", 0, 2)]
    >>> quotas += [("age", "young", 0, 1), ("age", "old", 0, 2)]
    >>> found = bylot.check(bylot.Problem.from_records(people, quotas, 2))
    >>> found.conflict.minima[0].value, found.conflict.maxima[0].value
    ('east', 'young')
    """

    minima: tuple[Quota, ...]
    maxima: tuple[Quota, ...]
    seats: bool
    households: bool
    irreducible: bool
    smallest: bool


def instructions(repair: Repair) -> Iterator[Fault]:
    """Each bound that is to change, placed at its row."""
    for old, new in repair.changes:
        if new.min < old.min:
            yield quota_fault("lower-minimum", old, old=old.min, new=new.min)
        if new.max > old.max:
            yield quota_fault("raise-maximum", old, old=old.max, new=new.max)


def quota_fault(key: str, quota: Quota, **fields: object) -> Fault:
    """A fault that names this quota, placed at its row."""
    message = Message(key, quota=f"{quota.feature} {quota.value}", **fields)
    return Fault.of(message, quota.file, quota.row)
