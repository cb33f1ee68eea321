"""A message as it is stored."""

from dataclasses import dataclass

from bylot.core.messages import Severity


@dataclass(frozen=True)
class Notice:
    """A note on a result, or a reason why a run gave none.

    It holds the sentence as a page shows it, since a later catalogue may lack its key.
    """

    message: str
    severity: Severity
    file: str | None = None
    row: int | None = None
    column: str | None = None
