"""What can go wrong, in terms that a user can act on."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bylot.results import Conflict, Repair


@dataclass(frozen=True, slots=True)
class Fault:
    """One thing that is wrong or doubtful in the input: what, where and what to do next."""

    code: str
    message: str
    file: str | None = None
    row: int | None = None
    column: str | None = None

    def __str__(self) -> str:
        place = [
            self.file,
            self.row and f"row {self.row}",
            self.column and f'column "{self.column}"',
        ]
        where = ", ".join(part for part in place if part)
        return f"{where}: {self.message}" if where else self.message


class BylotError(Exception):
    """The base of every error that bylot raises on purpose."""


class FaultsError(BylotError):
    """An error that lists everything found wrong at once."""

    def __init__(self, *faults: Fault) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


class InputError(FaultsError):
    """The files or options cannot be used as they are."""


class NoPanelError(FaultsError):
    """It is proved that no panel meets the quotas. The faults say why, and what to change."""

    def __init__(
        self, *faults: Fault, conflict: "Conflict | None" = None, repair: "Repair | None" = None
    ) -> None:
        super().__init__(*faults)
        self.conflict, self.repair = conflict, repair


class TimeLimitError(BylotError):
    """The time limit came before the result."""


class InternalError(BylotError):
    """One of bylot's checks on itself failed, so no result can be trusted."""
