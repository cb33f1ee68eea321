"""Writing a workbook, which takes seconds for a large pool."""

from collections.abc import Sequence

from bylot.application.saved_people import spreadsheet
from bylot.web.tasks import Tell


def write_workbook(tell: Tell, rows: Sequence[Sequence[str]], sheet: str) -> None:
    """Tell the file's "content"."""
    tell(content=spreadsheet(rows, sheet, "xlsx"))
