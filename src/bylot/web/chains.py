"""A panel's chain: its first draw, and the replacements that led from there to one result."""

from __future__ import annotations

import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from bylot.web.schema.outcome import Outcome
from bylot.web.schema.run import Run
from bylot.web.store import Missing, Store, load

PANELS = ("draw", "pick", "replacement")
"""The kinds of run that seat people."""


@dataclass(frozen=True)
class Evidence:
    """What `bylot.verify` needs for a whole chain, beside the last run's own files."""

    runs: tuple[Run, ...]
    """The chain, oldest first, with the last run and any that were deleted."""
    earlier: tuple[Path, ...]
    """Its `earlier`: the pools, quotas and assemblies' files that differ from the last run's."""
    digests: tuple[str, ...]
    """Its `digest`: those of the plans that were committed."""
    seeds: tuple[str, ...]
    """Its `seed`: the seeds that those plans took, oldest first."""


def lineage(store: Store, run: Run) -> list[Run]:
    """The runs that led to this one, oldest first, and then itself."""
    runs = [run]
    with suppress(Missing):
        while (parent := runs[0].parent) is not None and parent < runs[0].number:
            runs.insert(0, store.run(parent))
    return runs


def evidence(store: Store, run: Run) -> Evidence:
    """Of a finished run. The tables of an assembly's file lie beside it, in its run's folder."""
    runs = lineage(store, run)[-_recorded(store.home(run)) :]
    files: dict[tuple[bytes, ...], Path | None] = dict.fromkeys(dict(_files(store, run)))
    for each in reversed(runs[:-1]):
        for contents, path in _files(store, each):
            files.setdefault(contents, path)
    digests = []
    seeds = []
    for each in runs:
        outcome = load(Outcome, store.home(each) / "outcome.json")
        if each.terms is not None and each.seed is not None and outcome is not None:
            digests.append(outcome.digest)
            seeds.append(each.seed)
    earlier = tuple(filter(None, files.values()))
    return Evidence(tuple(runs), earlier, tuple(digests), tuple(seeds))


def _recorded(folder: Path) -> int:
    """How many records the result holds, or else 0. One may have had to start a new chain."""
    try:
        return 1 + len(json.loads((folder / "result/record.json").read_bytes())["earlier"])
    except (OSError, ValueError, LookupError, TypeError):
        return 0


def _files(store: Store, run: Run) -> Iterator[tuple[tuple[bytes, ...], Path]]:
    """Each file that a request for the run names, after all that reading it depends on."""
    if run.inputs is None:
        return
    folder = store.home(run)
    tables = [folder / upload.file for upload in run.inputs.uploads()]
    with suppress(OSError):  # The verdict then says which record's files were not found.
        for name, content in (derived := run.inputs.derived_files()).items():
            yield (content, *(table.read_bytes() for table in tables)), folder / name
        if not derived:
            yield from (((table.read_bytes(),), table) for table in tables)
