"""A request to replace members, or to commit to that, and what it need not repeat."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import bylot
from bylot.application.request import Request, Setup, read
from bylot.application.shell import Shell
from bylot.core.messages import Fault, Message

if TYPE_CHECKING:
    from bylot.core.canonical.fingerprint import Fingerprint


@dataclass(frozen=True)
class Change:
    """A panel, and what has happened to it. The fields are those of `bylot.replace`."""

    panel: str | Path
    withdrew: Iterable[str | Path] = ()
    reserves: str | Path | None = None
    leave_empty: int | None = None
    sheet: str | None = None
    encoding: str | None = None


def read_after_panel(request: Request, shell: Shell) -> Setup:
    """Like `read`. A plan, or else the panel's record, gives the size, ids and households."""
    from bylot.records.panel_tables import record_beside

    if request.plan_file is not None:
        return _read_with_plan(request, request.plan_file, shell)
    record = None if request.panel is None else record_beside(Path(request.panel))
    if record is None:
        return read(request, shell)
    if request.settings is None and request.quotas is not None:  # Else a file states them.
        request = _with_columns(request, record.problem)
    if request.size is not None:
        return read(request, shell)
    # Quotas that fix a size are taken at their word, since they may be new.
    heard = _Heard()
    try:
        return read(request, heard)
    except bylot.InputError as error:
        if all(fault.code != "no-size" for fault in error.faults):
            raise
        heard.notes.clear()
        return read(replace(request, size=record.problem.size), heard)
    finally:
        for note in heard.notes:
            shell.note(note)


def arguments(setup: Setup, shell: Shell, change: Change) -> dict[str, Any]:
    """What `bylot.replace` and `bylot.commit_replacement` both take."""
    return {
        **vars(change),
        "problem": setup.problem,
        "method": setup.method,
        "approximate": setup.approximate,
        "gap": setup.gap,
        "targets": setup.targets,
        "procedure": setup.procedure,
        "threads": shell.threads,
        "time_limit": shell.seconds_left(),
        "progress": shell.listener,
    }


def summary(plan: bylot.Plan) -> Message:
    """What a replacement's plan will do."""
    from bylot.records.replacement_commitment import terms_of

    terms = terms_of(plan)
    return Message(
        "replacement-planned",
        sitting=len(terms.sitting),
        withdrawn=len(terms.withdrawn),
        reserves=terms.seats - terms.others,
        others=terms.others,
        empty=terms.empty,
    )


class _Heard(Shell):
    """Keeps the notes of a reading that may have to be made again."""

    def __init__(self) -> None:
        super().__init__()
        self.notes: list[Fault] = []

    def note(self, note: Fault) -> None:
        self.notes.append(note)


def _read_with_plan(request: Request, file: str, shell: Shell) -> Setup:
    from bylot.records.replacement_commitment import require_undrawn, terms_of

    plan = bylot.read_plan(file)
    whole = terms_of(plan).problem
    if request.method not in (None, plan.method):
        raise bylot.InputError(Fault.of(Message("plan-and-options.method", method=plan.method)))
    require_undrawn(plan, Path(file), request.seed)
    size = whole.size if request.size is None else request.size
    own = replace(request, plan_file=None, settings=None, out=None, size=size, method=plan.method)
    setup = read(_with_columns(own, whole), shell)
    if request.out is not None:
        bylot.check_free(request.out, plan)
    return replace(setup, plan=plan, seed=request.seed)


def _with_columns(request: Request, recorded: Fingerprint) -> Request:
    from bylot.files.intake.identity import ID_HEADINGS

    # The reader finds a usual heading by itself, and "id" may be one that a table added.
    unusual = None if recorded.id_column in ID_HEADINGS else recorded.id_column
    return replace(
        request,
        id_column=request.id_column or unusual,
        household=request.household or recorded.household,
    )
