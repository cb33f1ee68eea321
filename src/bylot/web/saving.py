"""Writing the data folder's files: whole or not at all, and for their owner's eyes alone."""

import json
import os
from dataclasses import asdict
from datetime import datetime
from pathlib import Path

DRAFT = ".bylot-draft-"


def save(path: Path, content: bytes) -> None:
    """Make or replace a file."""
    draft = path.with_name(f"{DRAFT}{os.urandom(8).hex()}")
    try:
        draft.touch(0o600, exist_ok=False)
        with draft.open("wb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def save_json(path: Path, value: object) -> None:
    """Make or replace a file that holds one of the classes in `kept`."""
    text = json.dumps(
        value,
        default=lambda part: part.isoformat() if isinstance(part, datetime) else asdict(part),
        allow_nan=False,
    )
    save(path, f"{text}\n".encode())
