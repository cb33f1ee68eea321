"""A plan as plain data: the method, its problem, its law and the route to its panels.

Specification: record-format.md, on `plan.json`.
"""

from dataclasses import dataclass, field, replace

from bylot.core.beacon import LAST_ROUND
from bylot.core.canonical.digests import digest_of
from bylot.core.canonical.fingerprint import Fingerprint
from bylot.core.canonical.households import apart_in, with_apart
from bylot.core.limits import MOST_LINES, MOST_SEATS
from bylot.core.messages import Message
from bylot.core.problem import Problem
from bylot.core.results import Plan
from bylot.core.stored import (
    PROCEDURES,
    Data,
    Digests,
    document_data,
    parse,
    require,
    since,
)

MOST_SEED_DIGITS = 200

_DIGITS = 40  # Hexadecimal digits that are published. Two plans with one digest take 2⁸⁰ steps.
_GROUP = 4  # Digits between spaces, for reading aloud.


@dataclass(frozen=True, slots=True)
class SealedColumn:
    """Two digests of a further column of the pool. Moving its cells changes the first alone."""

    heading: str
    kind: str
    """One of "name", "detail" for others that tell people apart, and "other"."""
    by_id: str
    sorted: str


def check_seal_form(seal: tuple[SealedColumn, ...]) -> None:
    """Raise `DamagedError` unless this has the form of a seal."""
    require(_is_rising([column.heading for column in seal]), "A seal's headings must rise.")
    known = all(column.kind in ("name", "detail", "other") for column in seal)
    require(known, "A sealed column is of an unknown kind.")


def _is_rising(texts: list[str]) -> bool:
    return texts == sorted(set(texts))


@dataclass(frozen=True, slots=True)
class StoredPlan:
    """The keys of `plan.json`."""

    method: str
    exact: bool
    problem: Fingerprint
    law: Data
    """What decides each panel's probability. Its keys depend on the method."""
    route: Data | None
    """What decides only how a seed reaches a panel."""
    panels: int | None
    """The lines of the lottery that it is for, or None for one draw."""
    committed: bool = False
    seed_source: str | None = None
    format: int = 1
    procedure: str = PROCEDURES[0]
    apart: tuple[str, ...] = field(default=(), metadata=since(2))
    """The folded ids of those who are a household of one, whoever else has their address."""
    rules: Digests = field(default=(), metadata=since(3))
    """Of the rules that made the pool from raw sign-ups."""
    certificate: Data | None = field(default=None, metadata=since(3))
    """What proves the law's chances optimal. It decides no panel."""
    reserves: int = field(default=0, metadata=since(3))
    """How many are drawn after the panel."""
    replacing: Data | None = field(default=None, metadata=since(3))
    """For a replacement: the panel that it mends, and who has left it."""
    seal: tuple[SealedColumn, ...] = field(default=(), metadata=since(3))
    """In a committed plan, of the pool's other columns."""
    seed_digits: int | None = field(default=None, metadata=since(3))
    """The number of digits that the seed must consist of."""
    beacon_round: int | None = field(default=None, metadata=since(3))
    """The round of the drand beacon whose signature must be the seed."""
    pooled: tuple[int, ...] = field(default=(), metadata=since(4))
    """Under `diverse`, the vectors that its proposal pools. They cannot change an exact law."""

    @classmethod
    def parse(cls, data: object) -> "StoredPlan":
        """Raises `DamagedError`. The law and the route are checked by `replay.read_law`."""
        plan = parse(cls, data, "plan")
        require(plan.procedure in PROCEDURES, "The plan names an unknown procedure.")
        has_tries = plan.route is not None and plan.route.get("tries") is not None
        require(has_tries or plan.procedure == PROCEDURES[0], "A plan with no tries is bylot-1.")
        lines = plan.panels is None or 1 <= plan.panels <= MOST_LINES
        require(lines, f"A lottery must have from 1 to {MOST_LINES:,} lines.")
        rising = _is_rising(list(plan.apart))
        require(
            rising and (plan.apart or plan.format != 2), '"apart" must list ids in rising order.'
        )
        is_diverse = plan.method == "diverse"
        require(
            is_diverse == (plan.format == 4), "Format 4 is for the method diverse, and it alone."
        )
        plan.check_terms()
        return plan

    def check_terms(self) -> None:
        """Raise `DamagedError` unless the keys of format 3 have their form."""
        require(0 <= self.reserves <= MOST_SEATS, "Its number of reserves is out of range.")
        is_draw = self.panels is None and self.replacing is None
        require(is_draw or not self.reserves, "Only the plan of a draw may have reserves.")
        digits = self.seed_digits
        require(digits is None or 1 <= digits <= MOST_SEED_DIGITS, "Its seed's length is wrong.")
        number = self.beacon_round
        require(number is None or 1 <= number <= LAST_ROUND, "Its beacon's round is out of range.")
        require(digits is None or number is None, "Its seed cannot be from both dice and a beacon.")
        is_bare = not self.fixes_spelling and not self.seal
        require(self.committed or is_bare, "Only a commitment has a seal, or terms for its seed.")
        require(_is_rising([name for name, _ in self.rules]), "Its rules' names must rise.")
        check_seal_form(self.seal)

    @property
    def fixes_spelling(self) -> bool:
        """Whether each outcome of the seed's source can be written in one way only."""
        return self.seed_digits is not None or self.beacon_round is not None

    def about(self, problem: Problem) -> "StoredPlan":
        """The plan in today's format for its method, saying how this pool was read."""
        format = 4 if self.method == "diverse" else 3
        return replace(self, format=format, apart=apart_in(problem), rules=problem.rules)

    def uncommitted(self) -> "StoredPlan":
        """The same law and route, for any seed."""
        return replace(self, committed=False, seal=(), seed_digits=None, beacon_round=None)

    def housed(self, problem: Problem) -> Problem:
        """The problem with the households that this plan gives its people."""
        return with_apart(problem, self.apart)

    def fitted(self, problem: Problem, subject: Message) -> Problem:
        """The problem, with this plan's households if it has others. It must fit the plan."""
        if self.problem.differences(Fingerprint.of(problem)):
            problem = self.housed(problem)
            self.problem.require_of(problem, subject)
        return problem

    def sealed(self) -> Plan:
        """The plan with its digest."""
        data = document_data(self)
        digits = digest_of(data).hex()
        return Plan(
            digest=" ".join(digits[place : place + _GROUP] for place in range(0, _DIGITS, _GROUP)),
            method=self.method,
            exact=self.exact,
            size=self.problem.size,
            id_column=self.problem.id_column,
            household=self.problem.household,
            panels=self.panels,
            seed_source=self.seed_source,
            committed=self.committed,
            _data=data,
        )
