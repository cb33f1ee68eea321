"""A quota, and what can be said of quotas that no panel meets."""

from dataclasses import dataclass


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


@dataclass(frozen=True, slots=True)
class Repair:
    """Wider quotas that some panel meets. It is a proposal, and nothing applies it unasked."""

    changes: tuple[tuple[Quota, Quota], ...]
    """Each quota that changes, as it was and as it would be."""
    quotas: tuple[Quota, ...]
    """All the quotas as they would be, in the order of `Problem.quotas`."""
    cost: float
    """1 + 2/min for each seat off a minimum, and 1 for each seat on a maximum."""
    cheapest: bool
    """Whether it is proved that no repair within the flex bounds costs less."""


@dataclass(frozen=True, slots=True)
class Conflict:
    """Minima and maxima that no panel meets together, whatever the other quotas are."""

    minima: tuple[Quota, ...]
    maxima: tuple[Quota, ...]
    seats: bool
    """Whether the number of seats takes part."""
    households: bool
    """Whether the rule of one seat a household takes part."""
    irreducible: bool
    """Whether it is proved that dropping any one of these bounds ends this conflict."""
    smallest: bool
    """Whether it is proved that no conflict has fewer bounds."""
