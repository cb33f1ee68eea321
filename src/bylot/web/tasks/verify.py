"""The tasks that replay records."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import bylot
from bylot.application.request import Request
from bylot.web.schema.inputs import Upload
from bylot.web.tasks import Tell
from bylot.web.tasks.listener import Listener
from bylot.web.tasks.unpack import unpack


@dataclass(frozen=True)
class Claim:
    """A result, the files that it is said to come from, and what was published of it."""

    result: Path
    files: Request
    earlier: Sequence[Path] = ()
    digests: Sequence[str] = ()
    seeds: Sequence[str] = ()
    uploads: Sequence[Upload] = ()
    """What the user calls the files."""


def verify(tell: Tell, claim: Claim) -> None:
    """Tell the "verification" of one result, with all that led up to it."""
    tell(verification=_verification(tell, claim))


def verify_export(tell: Tell, typed: Claim, archive: Path) -> None:
    """The same for all the "results" of an exported assembly, of which the last is the latest.

    What was `typed` is held against the latest, whose chain has the earlier ones' plans.
    """
    results = unpack(archive, archive.parent)
    # Equal tables are tried once. Equal assemblies' files may name tables that differ.
    tables = {
        path if path.suffix == ".toml" else path.read_bytes(): path
        for paths in results.values()
        for path in paths
    }
    found: list[bylot.Verification] = []
    for result, (pool, *quotas) in results.items():
        files = replace(typed.files, pool=pool, quotas=next(iter(quotas), None))
        claim = Claim(result, files, list(tables.values()))
        if len(found) + 1 == len(results):
            claim = replace(claim, digests=typed.digests, seeds=typed.seeds)
        found.append(_verification(tell, claim))
    faults = tuple(fault for each in found for fault in each.faults)
    tell(
        results=[result.parent.name for result in results],
        verification=replace(found[-1], verified=not faults, faults=faults),
    )


def _verification(tell: Tell, claim: Claim) -> bylot.Verification:
    files = claim.files
    return bylot.verify(
        claim.result,
        files.pool,
        files.quotas,
        digest=claim.digests,
        seed=claim.seeds,
        earlier=claim.earlier,
        pool_sheet=files.pool_sheet,
        quota_sheet=files.quota_sheet,
        encoding=files.encoding,
        progress=Listener(tell),
    )
