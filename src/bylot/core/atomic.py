"""Writing a file so that it appears whole or not at all, even if the writer is killed."""

import os
from functools import partial
from pathlib import Path

DRAFT = ".bylot-draft-"
"""How the name of anything unfinished starts."""

SHARED = 0o666
"""Permissions that leave it to the user's umask who may read a file."""
PRIVATE = 0o600


def draft_in(folder: Path) -> Path:
    """A hidden name in this folder that no other writer will choose."""
    return folder / f"{DRAFT}{os.urandom(8).hex()}"


def write_draft(draft: Path, content: bytes, permissions: int = SHARED) -> None:
    """Create a file that does not exist yet, and wait until it is on the disk."""
    with open(draft, "xb", opener=partial(os.open, mode=permissions)) as stream:
        stream.write(content)
        stream.flush()
        os.fsync(stream.fileno())


def replace_file(path: Path, content: bytes, permissions: int = SHARED) -> None:
    """Create a file, or put it in place of its earlier version."""
    draft = draft_in(path.parent)
    try:
        write_draft(draft, content, permissions)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
