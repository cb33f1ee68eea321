"""One thing that is wrong or doubtful, and where it is."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

from bylot.core.messages.language import ENGLISH, speaking
from bylot.core.messages.message import Message, OptionNamer, as_message
from bylot.core.messages.severity import Severity


@dataclass(frozen=True, slots=True)
class Fault:
    """One thing that is wrong or doubtful in the input: what, where and what to do next.

    Attributes
    ----------
    code : str
        The kind of fault. Programs should test this, since the sentence may be reworded.
    message : str
        The sentence, in English.
    file, row, column : str or int or None
        Where the fault is, as far as that is known. Rows count from 1.

    Examples
    --------
    >>> try:
    ...     bylot.prepare(problem, threads=0)
    ... except bylot.InputError as error:
    ...     fault = error.faults[0]
    >>> fault.code, fault.fields["threads"], fault.severity == "error"
    ('bad-threads', 0, True)
    """

    code: str
    message: str
    file: str | None = None
    row: int | None = None
    column: str | None = None

    @classmethod
    def of(
        cls,
        message: Message,
        file: str | None = None,
        row: int | None = None,
        column: str | None = None,
    ) -> Self:
        """The fault that a message from the catalogue describes."""
        return cls(message.code, message, file, row, column)

    @property
    def fields(self) -> Mapping[str, object]:
        """The details that the sentence was made from, by name."""
        return as_message(self.message).fields

    @property
    def severity(self) -> Severity:
        """One of "error", "warning" and "note"."""
        return as_message(self.message, Severity.ERROR).severity

    def render(self, name_option: OptionNamer) -> str:
        """The place and the sentence, with each option's flag replaced by `name_option(flag)`."""
        place = [
            self.file,
            self.row and Message("place.row", row=self.row),
            self.column and Message("place.column", column=self.column),
        ]
        if self.row and str(self.file).lower().endswith((".toml", ".toml.txt")):
            place = [Message("place.line", file=self.file, line=self.row)]
        where = ", ".join(as_message(part).render(name_option) for part in place if part)
        sentence = as_message(self.message).render(name_option)
        return f"{where}: {sentence}" if where else sentence

    def __str__(self) -> str:
        with speaking(ENGLISH):
            return self.render(str)
