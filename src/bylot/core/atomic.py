"""Writing a file so that it appears whole or not at all, even if the writer is killed.

Windows refuses to replace, move or delete a file that is open, if only in a virus scanner or in
another thread, and to open one that is being replaced. So each such step is taken `patiently`.
"""

import errno
import os
import shutil
import stat
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TypeVar

from bylot.core import system
from bylot.core.messages import Message

Result = TypeVar("Result")

DRAFT = ".bylot-draft-"
"""How the name of anything unfinished starts."""

SHARED = 0o666
"""Permissions that leave it to the user's umask who may read a file."""
PRIVATE = 0o600

_PAUSES = (0.01, 0.04, 0.1, 0.35, 0.5, 1, 1, 1, 1)
_CANNOT_SYNC = (errno.EINVAL, errno.ENOTSUP)


def draft_in(folder: Path) -> Path:
    """A hidden name in this folder that no other writer will choose."""
    return folder / f"{DRAFT}{os.urandom(8).hex()}"


def write_draft(draft: Path, content: bytes, permissions: int = SHARED) -> None:
    """Create a file that does not exist yet, and wait until it is on the disk."""
    with open(draft, "xb", opener=partial(os.open, mode=permissions)) as stream:
        stream.write(content)
        stream.flush()
        try:
            os.fsync(stream.fileno())
        except OSError as error:
            if error.errno not in _CANNOT_SYNC:  # Some shared drives do not offer it.
                raise


def replace_file(path: Path, content: bytes, permissions: int = SHARED) -> None:
    """Create a file, or put it in place of its earlier version."""
    draft = draft_in(path.parent)
    try:
        write_draft(draft, content, permissions)
        patiently(draft.replace, path)
    finally:
        with suppress(OSError):
            if draft.exists():  # On a read-only disk, even deleting nothing may be refused.
                delete(draft)


def delete(path: Path) -> None:
    """Delete a file, or a folder with all that is in it, unless it is gone already."""
    patiently(_delete, path)


def patiently(step: Callable[..., Result], *arguments: object) -> Result:
    """Take a step with a file or folder, and wait for up to five seconds while it is held."""
    pauses = iter(_PAUSES)
    while True:
        try:
            return step(*arguments)
        except OSError as error:
            if not system.may_be_held(error):
                raise
            if (pause := next(pauses, None)) is None:
                file = error.filename2 or error.filename
                raise PermissionError(errno.EACCES, Message("held-open"), file) from error
        time.sleep(pause)


def _delete(path: Path) -> None:
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path, onerror=lambda _, name, caught: _not_deleted(Path(name), caught[1]))
        return
    try:
        path.unlink()
    except OSError as error:
        _not_deleted(path, error)


def _not_deleted(path: Path, error: BaseException) -> None:
    """Raise the error, unless the file is gone. Make way for the next try."""
    if isinstance(error, OSError) and system.may_be_held(error):
        with suppress(OSError):
            path.chmod(stat.S_IRWXU)  # Windows also keeps whatever is marked as read-only.
    if not isinstance(error, FileNotFoundError):
        raise error
