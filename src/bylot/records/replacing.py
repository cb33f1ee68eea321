"""What a replacement's plan fixes beyond its law: the key `replacing`.

Specification: procedure-replacement.md, "The plan".
"""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, replace

from bylot.core.canonical.fingerprint import Fingerprint
from bylot.core.canonical.folding import fold
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.core.problem import Problem
from bylot.core.results import Panel
from bylot.core.stored import Data, parse, require
from bylot.procedure.plan import StoredPlan
from bylot.records.sitting import Sitting

CAVEAT = "This proves nothing about how the sitting panel or its reserves were drawn."
"""A part of the format, and so the same in every language."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Replacing:
    """The panel that a replacement mends. People are folded ids in rising order."""

    previous: str | None
    """The digest of that panel's record."""
    caveat: str | None
    """`CAVEAT` if it has none."""
    problem: Fingerprint
    """Of the whole pool, with the quotas and the size of the whole panel."""
    sitting: Panel
    withdrawn: Panel
    reserves: Panel
    """Those who wait before the draw."""
    empty: int
    """The seats that stay empty."""
    others: int
    """How many of the new members are not reserves."""

    @classmethod
    def of(cls, sitting: Sitting, previous: str | None, others: int) -> "Replacing":
        problem = sitting.problem
        return cls(
            previous=previous,
            caveat=CAVEAT if previous is None else None,
            problem=Fingerprint.of(problem),
            sitting=in_order(sitting.ids(sitting.members)),
            withdrawn=in_order(sitting.ids(sitting.withdrawn)),
            reserves=in_order(sitting.ids(sitting.reserves)),
            empty=sitting.empty,
            others=others,
        )

    @classmethod
    def read(cls, plan: StoredPlan) -> "Replacing | None":
        """The plan's, if it has one. Raises `DamagedError`."""
        if plan.replacing is None:
            return None
        found = parse(cls, plan.replacing, "replacing")
        lists = (found.sitting, found.withdrawn, found.reserves)
        people = [person for ids in lists for person in ids]
        rising = all(list(ids) == sorted(ids) for ids in lists)
        require(rising, '"replacing" must list ids in rising order.')
        require(len(set(people)) == len(people), '"replacing" names someone twice.')
        caveat = CAVEAT if found.previous is None else None
        require(found.caveat == caveat, 'A plan with no "previous" has the caveat, and no other.')
        in_range = found.empty >= 0 and 0 <= found.others <= found.seats
        require(in_range, '"empty" and "others" must be within the vacant seats.')
        require(plan.panels is None, "A replacement's plan is for one draw.")
        return found

    @property
    def seats(self) -> int:
        """How many are drawn."""
        return self.problem.size - len(self.sitting) - self.empty

    def data(self) -> Data:
        """As stored."""
        return asdict(self)

    def sitting_in(self, problem: Problem) -> Sitting:
        """Its people as places in the pool. Raises `InputError` if that lacks any."""
        return Sitting(
            problem,
            members=places_in(problem, self.sitting),
            withdrawn=places_in(problem, self.withdrawn),
            reserves=places_in(problem, self.reserves),
            empty=self.empty,
        )


def for_whole_pool(plan: StoredPlan) -> StoredPlan:
    """The plan with the fingerprint by which its files are read. It is not one to follow."""
    replacing = Replacing.read(plan)
    return plan if replacing is None else replace(plan, problem=replacing.problem)


def in_order(ids: Iterable[str]) -> Panel:
    """The ids as `replacing` lists them."""
    return tuple(sorted(map(fold, ids)))


def places_in(problem: Problem, ids: Panel) -> list[int]:
    """The places of a record's or a plan's people, in rising order. Raises `InputError`."""
    known = {fold(person): place for place, person in enumerate(problem.ids)}
    if strangers := [person for person in ids if fold(person) not in known]:
        raise InputError(Fault.of(Message("other-result.strangers", people=strangers)))
    places = {known[fold(person)] for person in ids}
    if len(places) < len(ids):
        raise InputError(Fault.of(Message("other-result.twice")))
    return sorted(places)
