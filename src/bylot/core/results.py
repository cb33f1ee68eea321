"""What the public functions return."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, overload

from bylot.core.arrays import FloatArray
from bylot.core.messages import Fault
from bylot.core.problem import Problem
from bylot.core.quotas import Conflict, Repair, Widening
from bylot.core.stored import PROCEDURES

Panel = tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Plan:
    """Everything that is fixed before the seed exists.

    Different plans map one seed to different panels, so a public draw publishes the plan's digest
    first. `commit` saves a plan, `read_plan` reads it, and `prepare` follows it.

    Attributes
    ----------
    digest : str
        What to publish: 40 hexadecimal digits in groups of four.
    method : str
        The method's name.
    exact : bool
        Whether its panels have exactly the method's law.
    size : int
        The number of seats.
    id_column : str or None
        The pool's column of ids, by which the files are to be read.
    household : tuple of str
        The pool's household columns, likewise.
    panels : int or None
        The length of the lottery that it is for, or None for one draw.
    seed_source : str or None
        Where the seed will come from, in the organiser's words. The digest covers it.
    committed : bool
        Whether `commit` wrote it, so that its digest could be published before the seed existed.

    Examples
    --------
    >>> plan = bylot.commit(bylot.prepare(problem), "public", seed_source="dice on 1 May")
    >>> plan.method, plan.size, plan.committed, len(plan.digest.split())
    ('maxent', 40, True, 10)
    """

    digest: str
    method: str
    exact: bool
    size: int
    id_column: str | None
    household: tuple[str, ...]
    panels: int | None
    seed_source: str | None
    committed: bool
    _data: Mapping[str, Any] = field(repr=False, compare=False)

    @property
    def procedure(self) -> str:
        """The procedure that replays it: "bylot-2" if the tree makes its tries, else "bylot-1"."""
        return str(self._data.get("procedure", PROCEDURES[0]))

    @property
    def reserves(self) -> int:
        """How many reserves are drawn after the panel."""
        return int(self._data.get("reserves", 0))

    @property
    def seed_digits(self) -> int | None:
        """The number of digits that the seed must consist of, if the commitment fixed that."""
        return self._data.get("seed_digits")

    @property
    def beacon_round(self) -> int | None:
        """The round of the drand beacon whose signature must be the seed, if one was named."""
        return self._data.get("beacon_round")

    @property
    def vector_counts(self) -> tuple[int, int] | None:
        """Under "diverse": the least vector count that can be drawn, and the highest possible."""
        law = self._data["law"] if self.method == "diverse" else None
        return None if law is None else (int(law["least"]), int(law["highest"]))


@dataclass(frozen=True, slots=True)
class Draw:
    """One panel and how it came about, from `Sampler.draw`.

    Attributes
    ----------
    members : tuple of str
        Ids, in the pool's order.
    seats : tuple of int
        How many members have each value, in the order of `Problem.quotas`.
    seed : str
        The seed, as given or as chosen.
    method : str
        The method's name.
    exact : bool
        Whether the panel has exactly the method's law, given ideal random bits.
    plan : Plan
        With the seed, it gives this panel again.
    reserves : tuple of str
        The ids of those who wait for a seat, in the pool's order.
    reserve_quotas : tuple of (int, int)
        The reserves' quotas, in the order of `Problem.quotas`, if any reserves were drawn. Every
        set that meets them was equally likely.
    reserve_minima : tuple of int
        The fewest reserves that each value was to have. A quota below this was relaxed.

    Examples
    --------
    >>> draw = bylot.prepare(problem).draw(seed="4172 9035 8810")
    >>> len(draw.members), draw.method, draw.exact
    (40, 'maxent', True)
    >>> all(quota.min <= seats <= quota.max for quota, seats in zip(problem.quotas, draw.seats))
    True
    """

    members: Panel
    seats: tuple[int, ...]
    seed: str
    method: str
    exact: bool
    plan: Plan
    reserves: Panel = field(default=(), kw_only=True)
    reserve_quotas: tuple[tuple[int, int], ...] = field(default=(), kw_only=True)
    reserve_minima: tuple[int, ...] = field(default=(), kw_only=True)


@dataclass(frozen=True, slots=True)
class Replacement(Draw):
    """The whole panel once its vacant seats are filled, from `replace`.

    It also has the fields of `Draw`. Its `members` and `seats` are of the whole panel, its
    `reserves` are those who still wait, and its `plan` is for the vacant seats alone.

    Attributes
    ----------
    new : tuple of str
        The members who were drawn this time.
    withdrawn : tuple of str
        Everyone who has withdrawn, now or earlier.
    problem : Problem
        The pool, and after it anyone who was known only from the panel's tables.
    renamed : mapping from str to str
        For each member or withdrawn person whose id has changed since the panel was saved, the id
        that they have now, by the one that they had. All the other fields have the new ids.
    from_reserves : tuple of str
        Those of `new` who were reserves.
    empty : int
        How many seats were left empty on purpose.
    first_draw_recorded : bool
        Whether its records go back to the panel's first draw. If not, they prove nothing about it.

    Examples
    --------
    >>> people = [{"id": "Ann", "area": "east"}, {"id": "Bo", "area": "east"}]
    >>> people += [{"id": "Cy", "area": "west"}, {"id": "Di", "area": "west"}]
    >>> town = bylot.Problem.from_records(people, [("area", "east", 1, 1), ("area", "west", 1, 1)])
    >>> mended = bylot.replace(town, ["Ann", "Cy"], withdrew=["Ann"])
    >>> mended.members, mended.new, mended.seats
    (('Bo', 'Cy'), ('Bo',), (1, 1))
    """

    new: Panel
    withdrawn: Panel
    problem: Problem
    _earlier: tuple[Mapping[str, Any], ...] = field(default=(), repr=False, compare=False)
    _roster: Mapping[str, Any] | None = field(default=None, repr=False, compare=False)
    renamed: Mapping[str, str] = field(default_factory=dict, hash=False)
    from_reserves: Panel = field(default=(), kw_only=True)
    empty: int = field(default=0, kw_only=True)
    first_draw_recorded: bool = field(default=False, kw_only=True)


@dataclass(frozen=True, slots=True, eq=False)
class Lottery:
    """A list of panels, numbered from 0, from which the public picks one line. `lottery` makes it.

    Attributes
    ----------
    panels : tuple of tuple of str
        Each line's ids, in the pool's order.
    ids : tuple of str
        Everyone in the pool.
    chances : numpy.ndarray
        The share of the lines that each of `ids` is on.
    unlisted : tuple of str
        The people who are on no line.
    bound : float
        How far anyone's chance in this list may be from their chance under the method. It is
        certain if `rounded`. Otherwise it holds for 99 lists in 100 if the lines are `independent`,
        and is only a guide if they are not.
    rounded : bool
        Whether the list is an explicit distribution rounded to its lines, not a sample.
    independent : bool
        Whether each line was drawn afresh.
    effective_size : float
        The number of independent panels that would tell as much about people's chances.
    seed, method, exact, plan
        As in a `Draw`, for the whole list.

    Examples
    --------
    >>> lottery = bylot.lottery(bylot.prepare(problem), 20, seed="1")
    >>> len(lottery.panels), lottery.digits, round(float(lottery.chances.sum()))
    (20, 2, 40)
    """

    panels: tuple[Panel, ...]
    ids: tuple[str, ...]
    chances: FloatArray
    unlisted: tuple[str, ...]
    bound: float
    rounded: bool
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
    """The panel on one line of a lottery, from `pick`.

    Attributes
    ----------
    members : tuple of str
        The ids on that line.
    number : int
        The line, counted from 0.
    lines : int
        The length of the list.
    seed, method, exact, plan
        Those of the `Lottery`.

    Examples
    --------
    >>> bylot.write_result(problem, bylot.lottery(bylot.prepare(problem), 20, seed="1"), "list")
    >>> picked = bylot.pick("list", "07")
    >>> picked.number, picked.lines, len(picked.members)
    (7, 20, 40)
    """

    members: Panel
    number: int
    lines: int
    seed: str
    method: str
    exact: bool
    plan: Plan
    _earlier: tuple[Mapping[str, Any], ...] = field(default=(), repr=False, compare=False)


@dataclass(frozen=True, slots=True)
class Verification:
    """What replaying a record showed, from `verify`.

    Attributes
    ----------
    verified : bool
        Whether nothing differs.
    faults : tuple of Fault
        What differs.
    checked : tuple of str
        What was found to hold, in sentences.
    unchecked : tuple of str
        What verifying does not show, in sentences. Some may be warnings.
    kind : str or None
        "plan", "draw", "lottery", "pick" or "replacement"; None if the record is damaged.
    plan : Plan or None
        The plan of the last record, if it could be read.
    seed : str or None
        Its seed. A plan alone has none.

    Examples
    --------
    >>> plan = bylot.commit(bylot.prepare(problem), "public")
    >>> found = bylot.verify("public", "demo/pool.csv", "demo/quotas.csv", digest="0000")
    >>> found.verified, found.kind, found.faults[0].code
    (False, 'plan', 'other-plan')
    """

    verified: bool
    faults: tuple[Fault, ...]
    checked: tuple[str, ...]
    unchecked: tuple[str, ...]
    kind: str | None
    plan: Plan | None
    seed: str | None


@dataclass(frozen=True, slots=True)
class Sample(Sequence[Panel]):
    """A sequence of panels, from `Sampler.sample`.

    Attributes
    ----------
    panels : tuple of tuple of str
        Each panel's ids, in the pool's order.
    seed : str
        The seed, as given or as chosen.
    method : str
        The method's name.
    exact : bool
        Whether each panel on its own has exactly the method's law.
    independent : bool
        Whether each was drawn afresh. Otherwise a walk made them, and neighbours are alike.
    effective_size : float
        The number of independent panels that would tell as much about people's chances.

    Examples
    --------
    >>> sample = bylot.prepare(problem).sample(5, seed="1", independent=True)
    >>> len(sample), len(sample[0]), sample.independent
    (5, 40, True)
    """

    panels: tuple[Panel, ...]
    seed: str
    method: str
    exact: bool
    independent: bool
    effective_size: float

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
    """Each person's probability of a seat, with 95% intervals, from `Sampler.chances`.

    Attributes
    ----------
    ids : tuple of str
        Everyone, in the pool's order. The arrays follow it.
    estimate : numpy.ndarray
        Each person's chance, from 0 to 1.
    low, high : numpy.ndarray
        Its interval. Both equal `estimate` where that is computed or proved.
    target : numpy.ndarray or None
        The chances that the method aims at, if it has any.
    never : tuple of str
        The people who are proved to have no chance.
    always : tuple of str
        The people who are proved to have a seat.
    method : str
        The method's name.
    exact : bool
        False if the panels behind the estimates had only approximately the method's law.
    seed : str or None
        The seed of those panels.
    panels : int
        How many panels the estimates rest on; 0 if the chances are computed, not estimated.
    effective_size : float
        The number of independent panels that would tell as much.

    Examples
    --------
    >>> people = [{"area": "east"}] * 4 + [{"area": "west"}] * 8
    >>> town = bylot.Problem.from_records(people, [("area", "east", 2, 2), ("area", "west", 2, 2)])
    >>> chances = bylot.prepare(town, "leximin").chances()
    >>> chances.estimate[[0, -1]].round(3).tolist(), chances.panels
    ([0.5, 0.25], 0)
    """

    ids: tuple[str, ...]
    estimate: FloatArray
    low: FloatArray
    high: FloatArray
    target: FloatArray | None
    never: tuple[str, ...]
    always: tuple[str, ...]
    method: str
    exact: bool
    seed: str | None
    panels: int
    effective_size: float


@dataclass(frozen=True, slots=True)
class Count:
    """The number of panels that meet the quotas of some features, from `count`.

    Attributes
    ----------
    features : tuple of str
        The features whose quotas were applied.
    exact : bool
        Whether it is counted. Otherwise it is estimated.
    count : int or None
        Every digit, when `exact`.
    log10 : float
        Its logarithm to base 10.
    log10_low, log10_high : float
        The logarithm's 95% interval. Both equal `log10` when `exact`.
    seed : str or None
        The seed of an estimate.

    Examples
    --------
    Two of four people, and two of eight, make 6 × 28 panels.

    >>> people = [{"area": "east"}] * 4 + [{"area": "west"}] * 8
    >>> town = bylot.Problem.from_records(people, [("area", "east", 2, 2), ("area", "west", 2, 2)])
    >>> found = bylot.count(town)
    >>> found.exact, found.count
    (True, 168)
    """

    features: tuple[str, ...]
    exact: bool
    count: int | None
    log10: float
    log10_low: float
    log10_high: float
    seed: str | None


@dataclass(frozen=True, slots=True)
class Check:
    """Whether any panel meets the quotas, and what to know before drawing one, from `check`.

    Attributes
    ----------
    feasible : bool
        Whether a panel exists.
    faults : tuple of Fault
        With no panel: why, and what to change, as `NoPanelError` has them.
    conflict : Conflict or None
        With no panel: quotas that cannot be met together, if they were found.
    repair : Repair or None
        With no panel: wider quotas that can be met, if they were found.
    never : tuple of str
        The people who are proved to be in no valid panel.
    always : tuple of str
        The people who are proved to be in every valid panel.
    seconds : float or None
        A rough forecast of one draw by "maxent" on two cores, from start-up to the panel.
    procedure : str or None
        The procedure that the forecast is for, which that draw is expected to follow.
    widening : Widening or None
        If the forecast is over a minute: wider quotas that make it quick, if a few seats do that.

    Examples
    --------
    >>> people = [{"id": "Ann", "area": "east"}, {"id": "Bo", "area": "west"}]
    >>> town = bylot.Problem.from_records(people, [("area", "east", 1, 1), ("area", "west", 0, 0)])
    >>> found = bylot.check(town)
    >>> found.feasible, found.always, found.never
    (True, ('Ann',), ('Bo',))
    """

    feasible: bool
    faults: tuple[Fault, ...] = ()
    conflict: Conflict | None = None
    repair: Repair | None = None
    never: tuple[str, ...] = ()
    always: tuple[str, ...] = ()
    seconds: float | None = None
    procedure: str | None = None
    widening: Widening | None = None


def plan_data(plan: Plan) -> Mapping[str, Any]:
    """The plan as `plan.json` holds it."""
    return plan._data  # noqa: SLF001


def roster_data(result: Draw | Lottery | Pick) -> Mapping[str, Any] | None:
    """The roster that continues a replacement's chain, as `record.json` holds it."""
    return result._roster if isinstance(result, Replacement) else None  # noqa: SLF001


def earlier_data(result: Draw | Lottery | Pick) -> tuple[Mapping[str, Any], ...]:
    """The records that lead up to a result, oldest first, as `record.json` holds them."""
    return result._earlier if isinstance(result, Replacement | Pick) else ()  # noqa: SLF001
