"""What can go wrong, in terms that a user can act on."""

from collections.abc import Mapping

from bylot.core.messages import Fault, Message, Severity, as_message
from bylot.core.quotas import Conflict, Repair


class BylotError(Exception):
    """The base of every error that bylot raises on purpose."""

    severity = Severity.ERROR

    @property
    def message(self) -> Message:
        """The same words as `str(error)`, with their code and fields."""
        if len(self.args) == 1 and isinstance(self.args[0], Message):
            return self.args[0]
        return as_message(str(self), self.severity)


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
        self, *faults: Fault, conflict: Conflict | None = None, repair: Repair | None = None
    ) -> None:
        super().__init__(*faults)
        self.conflict = conflict
        self.repair = repair


class TimeLimitError(BylotError):
    """The time limit came before the result, or a method gave up."""

    @property
    def code(self) -> str:
        """Either "time-limit" or "gave-up"."""
        return self.message.code

    @property
    def fields(self) -> Mapping[str, object]:
        """The details that the sentence was made from, by name."""
        return self.message.fields


class InternalError(BylotError):
    """One of bylot's checks on itself failed, so no result can be trusted."""
