"""A message as it is stored."""

from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from bylot.core.messages import OptionNamer, Severity
from bylot.core.messages.labels import translated
from bylot.core.messages.language import ENGLISH, spoken
from bylot.core.messages.storing import restored


@dataclass(frozen=True)
class Notice:
    """A note on a result, or a reason why a run gave none.

    It holds the sentence as an English page shows it, since a later catalogue may lack its key.
    A page that prints `message` gets it in the reader's language, if `source` still allows that.
    """

    message: str
    severity: Severity
    file: str | None = None
    row: int | None = None
    column: str | None = None
    source: Any = field(default=None, compare=False)
    """The message's key and fields, from `storing.stored`. Earlier versions kept none."""

    def __post_init__(self) -> None:
        if self.source is not None:
            sentence = _Sentence(self.message)
            sentence.source = self.source
            object.__setattr__(self, "message", sentence)

    @property
    def is_technical(self) -> bool:
        """Whether it only says how near the chances are to the best ones."""
        key = self.source.get("key", "") if isinstance(self.source, dict) else ""
        return key.partition(".")[0] in ("optimum", "fit")


class _Sentence(str):
    source: Any

    def render(self, name_option: OptionNamer) -> str:
        if spoken() is not ENGLISH:
            with suppress(AttributeError, LookupError, TypeError, ValueError):
                return translated(restored(self.source), name_option)
        return self[:]
