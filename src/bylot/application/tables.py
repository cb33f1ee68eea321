"""Saving a table that is no result, and so has no record."""

from collections.abc import Sequence
from pathlib import Path


def save_table_folder(folder: Path, name: str, rows: Sequence[Sequence[str]]) -> None:
    """Make a new folder with one CSV file in it. Both appear, or neither does."""
    from bylot.files.atomic import publish_folder
    from bylot.files.writers import csv_bytes

    publish_folder(folder, {name: csv_bytes(rows)})
