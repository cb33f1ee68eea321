"""How much a message matters."""

from enum import StrEnum


class Severity(StrEnum):
    """An error ends the work, a warning casts doubt on its result, and a note only informs."""

    ERROR = "error"
    WARNING = "warning"
    NOTE = "note"
