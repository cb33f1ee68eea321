"""What the public functions return."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, overload

from bylot.core.arrays import FloatArray
from bylot.core.messages import Fault
from bylot.core.problem import Problem
from bylot.core.quotas import Conflict, Repair

Panel = tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Plan:
    """Everything that is fixed before the seed exists."""

    digest: str
    """What to publish: 40 hexadecimal digits in groups of four."""
    method: str
    exact: bool
    size: int
    id_column: str | None
    household: tuple[str, ...]
    """With `size` and `id_column`, how the files are to be read."""
    panels: int | None
    """The length of the lottery that it is for, or None for one draw."""
    seed_source: str | None
    committed: bool
    """Whether `commit` wrote it, so that its digest could be published before the seed existed."""
    _data: Mapping[str, Any] = field(repr=False, compare=False)


@dataclass(frozen=True, slots=True)
class Draw:
    """One panel and how it came about."""

    members: Panel
    """Ids, in the pool's order."""
    seats: tuple[int, ...]
    """The members who have each value, in the order of `Problem.quotas`."""
    seed: str
    method: str
    exact: bool
    plan: Plan


@dataclass(frozen=True, slots=True)
class Replacement(Draw):
    """The whole panel, once its vacant seats are filled."""

    new: Panel
    """The members who were drawn this time."""
    withdrawn: Panel
    """Everyone who has withdrawn, now or earlier."""
    problem: Problem
    """The pool, and after it anyone who was known only from the panel's tables."""
    _earlier: tuple[Mapping[str, Any], ...] = field(default=(), repr=False, compare=False)


@dataclass(frozen=True, slots=True, eq=False)
class Lottery:
    """A list of panels, numbered from 0, from which the public picks one line."""

    panels: tuple[Panel, ...]
    ids: tuple[str, ...]
    chances: FloatArray
    """The share of the lines that each of `ids` is on."""
    unlisted: tuple[str, ...]
    """The people who are on no line."""
    bound: float
    """How far anyone's chance in this list may be from their chance under the method.

    It is certain if `rounded`. Otherwise it holds for 99 lists in 100 if the lines are
    `independent`, and is only a guide if they are not.
    """
    rounded: bool
    """Whether the list is an explicit distribution rounded to its lines, not a sample."""
    independent: bool
    effective_size: float
    seed: str
    method: str
    exact: bool
    plan: Plan

    @property
    def digits(self) -> int:
        """The digits to which the lines' numbers are padded."""
        return len(str(len(self.panels) - 1))


@dataclass(frozen=True, slots=True)
class Pick:
    """The panel on one line of a lottery."""

    members: Panel
    number: int
    lines: int
    seed: str
    """Of the lottery's list, like the fields below."""
    method: str
    exact: bool
    plan: Plan
    _earlier: tuple[Mapping[str, Any], ...] = field(default=(), repr=False, compare=False)


@dataclass(frozen=True, slots=True)
class Verification:
    """What replaying a record showed."""

    verified: bool
    faults: tuple[Fault, ...]
    """What differs."""
    checked: tuple[str, ...]
    """What was found to hold, in sentences."""
    unchecked: tuple[str, ...]
    """What verifying does not show, in sentences."""
    kind: str | None
    """One of plan, draw, lottery, pick and replacement, or None if the record is damaged."""
    plan: Plan | None
    seed: str | None


@dataclass(frozen=True, slots=True)
class Sample(Sequence[Panel]):
    """A list of panels, each a tuple of ids in the pool's order."""

    panels: tuple[Panel, ...]
    seed: str
    method: str
    exact: bool
    independent: bool
    effective_size: float
    """The number of independent panels that would tell as much about people's chances."""

    def __len__(self) -> int:
        return len(self.panels)

    def __iter__(self) -> Iterator[Panel]:
        return iter(self.panels)

    @overload
    def __getitem__(self, place: int) -> Panel: ...
    @overload
    def __getitem__(self, place: slice) -> Sequence[Panel]: ...
    def __getitem__(self, place: int | slice) -> Panel | Sequence[Panel]:
        return self.panels[place]


@dataclass(frozen=True, slots=True, eq=False)
class Chances:
    """Each person's probability of a seat, with 95% intervals, in the pool's order."""

    ids: tuple[str, ...]
    estimate: FloatArray
    low: FloatArray
    high: FloatArray
    target: FloatArray | None
    """The chances that the method aims at, if it has any."""
    never: tuple[str, ...]
    """The people who are proved to have no chance."""
    always: tuple[str, ...]
    """The people who are proved to have a seat."""
    method: str
    exact: bool
    """False if the panels behind the estimates had only approximately the method's law."""
    seed: str | None
    panels: int
    """How many panels the estimates rest on; 0 if the chances are computed, not estimated."""
    effective_size: float


@dataclass(frozen=True, slots=True)
class Count:
    """The number of panels that meet the quotas of `features`, with a 95% interval."""

    features: tuple[str, ...]
    exact: bool
    count: int | None
    """Every digit, when `exact`."""
    log10: float
    log10_low: float
    log10_high: float
    seed: str | None
    """The seed of an estimate."""


@dataclass(frozen=True, slots=True)
class Check:
    """Whether any panel meets the quotas, and what to know before drawing one."""

    feasible: bool
    faults: tuple[Fault, ...] = ()
    """With no panel: why, and what to change, as `NoPanelError` has them."""
    conflict: Conflict | None = None
    repair: Repair | None = None
    never: tuple[str, ...] = ()
    """The people who are proved to be in no valid panel."""
    always: tuple[str, ...] = ()
    """The people who are proved to be in every valid panel."""
    seconds: float | None = None
    """A rough forecast of one draw by `maxent` on two cores, start-up aside."""


def plan_data(plan: Plan) -> Mapping[str, Any]:
    """The plan as `plan.json` holds it."""
    return plan._data


def earlier_data(result: Draw | Lottery | Pick) -> tuple[Mapping[str, Any], ...]:
    """The records that lead up to a result, oldest first, as `record.json` holds them."""
    return result._earlier if isinstance(result, Replacement | Pick) else ()
