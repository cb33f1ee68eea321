"""Erasing an assembly whole, but for the records that give nobody away."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from datetime import UTC, datetime
from typing import Any

from bylot.application.people import heading_reveals_people
from bylot.web.run_labels import folder_name
from bylot.web.schema.assembly import Assembly
from bylot.web.schema.erased import Erased
from bylot.web.state import AppState
from bylot.web.tasks.commitment import PLAN

_LISTS_OF_IDS = ("members", "new", "withdrawn", "reserves", "sitting", "ids", "apart")
_CODE = re.compile(
    r"""([0-9]+-)?  # What keeps a later file's ids apart.
    ( ([a-z]|id|no|nr|ref)?[-_\#]?[0-9]{1,6}  # A longer number may be a telephone's.
    | r_[0-9a-z]{15}  # A survey's random key.
    | (?=.*[a-f])(?=.*[0-9])[0-9a-f-]{8,}
    )""",
    re.VERBOSE,
)


def erase(state: AppState, assembly: Assembly, keep_records: bool) -> None:
    """The caller holds `AppState.lock`."""
    runs = state.draws.of_assembly(assembly.number)
    for folder in (state.store.home(assembly), *map(state.store.home, runs)):
        state.jobs.forget(folder)
    records = harmless_records(state, assembly)[0] if keep_records else {}
    about = (assembly.name, assembly.organiser, assembly.meets)
    erased = Erased(assembly.number, datetime.now(UTC), *about, tuple(records))
    state.store.add(erased, records)
    state.store.complete(erased)


def harmless_records(state: AppState, assembly: Assembly) -> tuple[dict[str, bytes], int]:
    """The real runs' records and plans that can be kept, by name, and the number that cannot."""
    kept = {}
    withheld = 0
    for run in state.draws.of_assembly(assembly.number):
        for kind, name in (("plan", PLAN), ("record", "result/record.json")):
            path = state.store.home(run) / name
            if run.rehearsal or not path.exists():
                continue
            if gives_people_away(content := path.read_bytes()):
                withheld += 1
            else:
                kept[f"{folder_name(run)}-{kind}.json"] = content
    return kept, withheld


def gives_people_away(document: bytes) -> bool:
    """Whether a record or a plan holds an id that is more than a code, or is unreadable."""
    try:
        entries = list(_entries(json.loads(document)))
    except (ValueError, RecursionError):
        return True
    lists = [item for key, item in entries if key in _LISTS_OF_IDS and isinstance(item, list)]
    ids = {str(person).casefold() for people in lists for person in people}
    headings = (str(item) for key, item in entries if key == "id_column" and item)
    are_codes = all(map(_CODE.fullmatch, ids)) and not any(map(heading_reveals_people, headings))
    return bool(ids) and not are_codes


def _entries(data: Any) -> Iterator[tuple[str, Any]]:
    """Each key and its item, at any depth."""
    if isinstance(data, dict):
        yield from data.items()
        data = list(data.values())
    if isinstance(data, list):
        for item in data:
            if isinstance(item, dict | list):
                yield from _entries(item)
