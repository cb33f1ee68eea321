"""`--write-repair`: saving the quotas that `check` or `replace` proposes."""

from __future__ import annotations

from pathlib import Path

import bylot
from bylot.application.repairs import how_to_accept, save_repair
from bylot.application.request import Request
from bylot.cli import process
from bylot.core.messages import Fault, Message
from bylot.core.messages.labels import gettext


def refusals(path: str | None) -> tuple[Fault, ...]:
    """Why a repair could not be saved here."""
    if path is None:
        return ()
    if Path(path).is_dir():
        return (Fault.of(Message("output-exists.repair-folder"), path),)
    try:
        bylot.check_free(path)
    except bylot.InputError as error:
        return error.faults
    return ()


def save(repair: bylot.Repair, path: str, request: Request) -> None:
    """Write the repaired quotas, laid out like the request's own."""
    with process.uninterrupted():
        save_repair(repair, path, request)


def next_step(
    repair: bylot.Repair, path: str | None, command: str, size: int, request: Request
) -> str:
    """How to save the proposal, or what to do with its new file."""
    is_wider = isinstance(repair, bylot.Widening)
    if path is None and is_wider:
        return gettext("To save the wider quotas as a new file, add --write-repair FILE.")
    if path is None:
        return gettext("To save the repaired quotas as a new file, add --write-repair FILE.")
    advice = how_to_accept(path, command, size, request)
    if is_wider:
        return gettext("Saved the wider quotas in %(file)s. %(advice)s", file=path, advice=advice)
    return gettext("Saved the repaired quotas in %(file)s. %(advice)s", file=path, advice=advice)


def needless(path: str) -> str:
    return gettext("The quotas need no repair, so %(file)s was not written.", file=path)
