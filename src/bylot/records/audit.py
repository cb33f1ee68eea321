"""What a verification has found so far. Each of its steps adds to this."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import cast

from bylot.core.messages import Fault, Message, as_message
from bylot.core.results import Plan, Verification

_LACKING = ("unchecked.lacking-columns", "unchecked.roster-columns", "unchecked.roster-column")
"""The remarks on columns that the pool lacks. Each covers what the later ones say."""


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
            unchecked=tuple(dict.fromkeys(_lacking_as_one(self.unchecked))),
            kind=self.kind,
            plan=self.plan,
            seed=self.seed,
        )


def _lacking_as_one(remarks: list[str]) -> list[str]:
    """Each seal and roster of a chain may miss other columns. One sentence names them all."""
    lacking = [one for one in map(as_message, remarks) if one.key in _LACKING]
    lists = (cast(Sequence[str], one.fields.get("columns", ())) for one in lacking)
    columns = [column for named in lists for column in named]
    if not columns:
        return remarks
    key = min((one.key for one in lacking), key=_LACKING.index)
    merged = Message(key, columns=list(dict.fromkeys(columns)))
    return [merged if remark in lacking else remark for remark in remarks]
