"""A quota, and what can be said of quotas that no panel meets, or that are slow to meet."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal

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
    share : float or None
        The value's share of the population, from 0 to 1, if it is known. It is only ever shown.
    role : str
        "value", unless the feature is a group of an assembly's file. Then the quota of its members
        is the "group", and that of everyone else, which allows any number of seats, is the "rest".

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
    share: float | None = field(default=None, compare=False)
    role: Literal["value", "group", "rest"] = field(default="value", compare=False)

    @property
    def name(self) -> str:
        """What messages call it: the feature and the value, or a group's own name."""
        return f"{self.feature} {self.value}" if self.role == "value" else self.feature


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


def quota_rows(quotas: Sequence[Quota]) -> list[list[str]]:
    """The header and the rows of a plain quota file."""
    columns = ["feature", "value", "min", "max"]
    if any(quota.min_flex is not None or quota.max_flex is not None for quota in quotas):
        columns += ["min_flex", "max_flex"]
    cells = ([getattr(quota, column) for column in columns] for quota in quotas)
    rows = [columns, *(["" if cell is None else str(cell) for cell in row] for row in cells)]
    if any(quota.share is not None for quota in quotas):
        shares = ["population %", *(_percentage(quota.share) for quota in quotas)]
        rows = [[*row, share] for row, share in zip(rows, shares, strict=True)]
    return rows


def _percentage(share: float | None) -> str:
    return "" if share is None else f"{100 * share:.4f}".rstrip("0").rstrip(".") + "%"


def instructions(repair: Repair) -> Iterator[Fault]:
    """Each bound that is to change, placed at its row."""
    for old, new in repair.changes:
        if new.min < old.min:
            yield quota_fault("lower-minimum", old, old=old.min, new=new.min)
        if new.max > old.max:
            yield quota_fault("raise-maximum", old, old=old.max, new=new.max)


def quota_fault(key: str, quota: Quota, **fields: object) -> Fault:
    """A fault that names this quota, placed at its row."""
    message = Message(key, quota=quota.name, **fields)
    return Fault.of(message, quota.file, quota.row)
