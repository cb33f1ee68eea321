"""Writing the data folder's files: whole or not at all, and for their owner's eyes alone."""

import json
from dataclasses import asdict
from datetime import date
from pathlib import Path

from bylot.core.atomic import DRAFT as DRAFT
from bylot.core.atomic import PRIVATE, replace_file


def save(path: Path, content: bytes) -> None:
    """Make or replace a file."""
    replace_file(path, content, PRIVATE)


def save_json(path: Path, value: object) -> None:
    """Make or replace a file that holds one of the classes in `schema`."""
    text = json.dumps(
        value,
        default=lambda part: part.isoformat() if isinstance(part, date) else asdict(part),
        allow_nan=False,
    )
    save(path, f"{text}\n".encode())
