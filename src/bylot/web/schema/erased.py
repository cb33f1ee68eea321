"""What is left of an assembly that was erased."""

from dataclasses import dataclass
from datetime import date, datetime


@dataclass(frozen=True)
class Erased:
    """erased.json. Once it exists the erasure counts, and any start of the server completes it."""

    number: int
    """The assembly's, which no other is ever given."""
    erased: datetime
    name: str
    organiser: str
    meets: date | None
    records: tuple[str, ...]
    """The names of the records and plans that lie beside it."""
