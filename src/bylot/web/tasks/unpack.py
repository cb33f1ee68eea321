"""Taking the results out of an exported assembly's zip file, which anyone may have made."""

import json
import re
import tomllib
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import bylot
from bylot.core import system
from bylot.core.limits import MOST_UNPACKED_MEGABYTES
from bylot.core.messages import Fault, Message
from bylot.web.private_files import save

_NAME = r"\w[\w-]{0,60}(?:\.[a-z]{1,5})?"
_ENTRY = re.compile(rf"(?:[^/]+/)?((?!result/)\w[\w-]{{0,60}}/(?:result/)?{_NAME})", re.ASCII)
_MOST_ENTRIES = 5_000
_PLAIN = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)  # Reading the others has no bound on memory.
_UNREADABLE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)


def unpack(archive: Path, folder: Path) -> dict[Path, list[Path]]:
    """Each result's folder, latest last, with its assembly's file or its pool and quotas.

    Nothing is written outside `folder`, and no file that is returned names one outside it.
    """
    try:
        _extract(archive, folder)
    except _UNREADABLE:
        raise _refusal("bad-export.unread") from None
    records = sorted(folder.glob("*/result/record.json"), key=_age)
    if not records:
        raise _refusal("bad-export.no-result")
    return {record.parent: _tables(record.parents[1]) for record in records}


def _extract(archive: Path, folder: Path) -> None:
    with zipfile.ZipFile(archive) as opened:
        entries = opened.infolist()
        # No entry gives more bytes than it states.
        size = sum(entry.file_size for entry in entries)
        if len(entries) > _MOST_ENTRIES or size > MOST_UNPACKED_MEGABYTES << 20:
            raise _refusal("bad-export.large", megabytes=MOST_UNPACKED_MEGABYTES)
        for entry in entries:
            # Some programs on Windows part the names in a zip file with backslashes.
            found = _ENTRY.fullmatch(entry.filename.replace("\\", "/"))
            if found and all(map(system.is_portable, found[1].split("/"))):
                path = folder / found[1]
                if path.exists() or entry.compress_type not in _PLAIN:
                    raise zipfile.BadZipFile
                path.parent.mkdir(0o700, parents=True, exist_ok=True)
                with opened.open(entry) as stream:
                    save(path, stream.read(entry.file_size + 1))


def _age(record: Path) -> tuple[int, int, str]:
    """A longer chain is later, and so is a higher number."""
    name = record.parents[1].name
    try:
        steps = len(json.loads(record.read_bytes())["earlier"])
    except (OSError, ValueError, LookupError, TypeError, RecursionError):
        steps = 0  # Verifying it will say what is wrong.
    return steps, len(name), name


def _tables(run: Path) -> list[Path]:
    if (assembly := run / "assembly.toml").is_file():
        try:
            named = set(_named_files(tomllib.loads(assembly.read_text("utf-8"))))
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
            named = set()
        if named and named <= {path.name for path in run.iterdir()}:
            return [assembly]
    else:
        pools = list(run.glob("pool*.*"))
        quotas = [*run.glob("quotas*.*"), *run.glob("repaired*.*")]
        if len(pools) == len(quotas) == 1 and ".toml" not in (pools[0].suffix, quotas[0].suffix):
            return pools + quotas
    raise _refusal("bad-export.tables", folder=run.name)


def _named_files(settings: dict[str, Any]) -> Iterator[str]:
    yield settings["quotas"]
    pools = settings["pool"] if isinstance(settings["pool"], list) else [settings["pool"]]
    yield from (pool if isinstance(pool, str) else pool["file"] for pool in pools)
    yield from (own["lookup"] for own in settings.get("features", {}).values() if "lookup" in own)


def _refusal(key: str, **fields: object) -> bylot.InputError:
    return bylot.InputError(Fault.of(Message(key, **fields)))
