"""Saving the quotas that `check` or `replace` proposes, and saying how to accept them."""

import os
from contextlib import suppress
from pathlib import Path

import bylot
from bylot.application.request import Request, files_of
from bylot.core.messages import Message


def save_repair(repair: "bylot.Repair", path: str, request: Request) -> None:
    """Write the repaired quotas, laid out like the request's own."""
    like, options = files_of(request).quota_file()
    bylot.write_repair(
        repair, path, like=like, sheet=options.quota_sheet, encoding=options.encoding
    )


def how_to_accept(path: str, command: str, size: int, request: Request) -> Message:
    """What to do with the saved file. Repaired quotas may no longer fix the number of seats."""
    assembly = files_of(request).assembly
    if assembly is None:
        return Message("accept-repair.files", command=command, size=size)
    relative = path
    with suppress(ValueError):  # Windows has no relative path to another drive.
        relative = os.path.relpath(Path(path).resolve(), Path(request.pool).parent.resolve())
    text = Path(relative).as_posix().replace("\\", "\\\\").replace('"', '\\"')
    changes = [Message("accept-repair.quotas", path=text)]
    if assembly.seats != size:
        changes.append(Message("accept-repair.seats", size=size))
    if assembly.quota_sheet is not None:
        changes.append(Message("accept-repair.sheet"))
    return Message(
        "accept-repair.assembly", changes=changes, file=os.fspath(request.pool), command=command
    )
