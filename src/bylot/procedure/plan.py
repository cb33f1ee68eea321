"""A plan as plain data: the method, its problem, its law and the route to its panels."""

from dataclasses import asdict, dataclass, fields

from bylot.core.canonical.digests import digest_of
from bylot.core.canonical.fingerprint import Fingerprint
from bylot.core.limits import MOST_LINES
from bylot.core.results import Plan
from bylot.core.stored import FORMAT, PROCEDURE, Data, parse, require

_DIGITS = 40  # Two plans with one digest would take 2⁸⁰ steps to find.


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
    committed: bool = False
    seed_source: str | None = None
    format: int = FORMAT
    procedure: str = PROCEDURE

    @classmethod
    def parse(cls, data: object) -> "StoredPlan":
        """Raises `DamagedError`. The law and the route are checked when a method takes them up."""
        plan = parse(cls, data, "plan")
        known = (plan.format, plan.procedure) == (FORMAT, PROCEDURE)
        require(known, "The plan names an unknown format or procedure.")
        lines = plan.panels is None or 1 <= plan.panels <= MOST_LINES
        require(lines, f"A lottery must have from 1 to {MOST_LINES:,} lines.")
        return plan

    def sealed(self) -> Plan:
        """The plan with its digest."""
        data = {field.name: getattr(self, field.name) for field in fields(self)}
        data["problem"] = asdict(self.problem)
        digits = digest_of(data).hex()
        return Plan(
            " ".join(digits[place : place + 4] for place in range(0, _DIGITS, 4)),
            self.method,
            self.exact,
            self.problem.size,
            self.problem.id_column,
            self.problem.household,
            self.panels,
            self.seed_source,
            self.committed,
            data,
        )


@dataclass(frozen=True, slots=True)
class Nothing:
    """The law of a method that the problem alone decides."""
