"""What can go wrong, in terms that a user can act on."""

from collections.abc import Mapping
from functools import cached_property

from bylot.core.messages import Fault, Message, Severity, as_message
from bylot.core.problem import Part
from bylot.core.quotas import Conflict, Repair


class BylotError(Exception):
    """The base of every error that bylot raises on purpose.

    Examples
    --------
    >>> try:
    ...     bylot.prepare(problem, "lucky-dip")
    ... except bylot.BylotError as error:
    ...     print(str(error).partition(".")[0])
    There is no method "lucky-dip"
    """

    severity = Severity.ERROR

    @cached_property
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
    """The files or options cannot be used as they are.

    Attributes
    ----------
    faults : tuple of Fault
        Everything that was found wrong.
    account : tuple of Part
        From `read_problem`, what had become of the files' cells by then.

    Examples
    --------
    >>> try:
    ...     bylot.read_problem("demo/lost.csv", "demo/quotas.csv", size=40)
    ... except bylot.InputError as error:
    ...     print([(fault.code, fault.file) for fault in error.faults])
    [('missing-file', 'demo/lost.csv')]
    """

    account: tuple[Part, ...] = ()


class NoPanelError(FaultsError):
    """It is proved that no panel meets the quotas.

    Attributes
    ----------
    faults : tuple of Fault
        Why, and what to change.
    conflict : Conflict or None
        Bounds that no panel meets together, if they were found in time.
    repair : Repair or None
        Wider quotas that some panel meets, if there are any.

    Examples
    --------
    >>> people = [{"town": "Ayr"}, {"town": "Oban"}, {"town": "Oban"}]
    >>> quotas = [("town", "Ayr", 2, 2), ("town", "Oban", 0, 2)]
    >>> try:
    ...     bylot.prepare(bylot.Problem.from_records(people, quotas, 2))
    ... except bylot.NoPanelError as error:
    ...     print([(new.value, new.min) for old, new in error.repair.changes])
    [('Ayr', 1)]
    """

    def __init__(
        self, *faults: Fault, conflict: Conflict | None = None, repair: Repair | None = None
    ) -> None:
        super().__init__(*faults)
        self.conflict = conflict
        self.repair = repair


class TimeLimitError(BylotError):
    """The time limit came before the result, or a method gave up.

    Examples
    --------
    >>> try:
    ...     bylot.prepare(problem, time_limit=0)
    ... except bylot.TimeLimitError as error:
    ...     print(error.code)
    time-limit
    """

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
