"""What a verification has found so far. Each of its steps adds to this."""

from dataclasses import dataclass, field
from pathlib import Path

from bylot.core.messages import Fault, Message
from bylot.core.results import Plan, Verification


@dataclass
class Audit:
    """The fields of a `Verification` in the making, about the record or plan in `file`."""

    file: Path
    faults: list[Fault] = field(default_factory=list)
    checked: list[str] = field(default_factory=list)
    unchecked: list[str] = field(default_factory=list)
    kind: str | None = None
    plan: Plan | None = None
    seed: str | None = None

    def fail(self, message: Message) -> None:
        """Note a fault in `file`. The other checks go on."""
        self.faults.append(Fault.of(message, str(self.file)))

    def verdict(self) -> Verification:
        """The result, with each sentence once."""
        return Verification(
            verified=not self.faults,
            faults=tuple(self.faults),
            checked=tuple(dict.fromkeys(self.checked)),
            unchecked=tuple(dict.fromkeys(self.unchecked)),
            kind=self.kind,
            plan=self.plan,
            seed=self.seed,
        )
