"""The data folder. The manual's reference describes its layout."""

import hashlib
import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

from filelock import FileLock, Timeout
from pydantic import TypeAdapter

import bylot
from bylot.core import system
from bylot.core.atomic import delete, draft_in, patiently
from bylot.core.messages import Fault, Message
from bylot.web import format_1
from bylot.web.private_files import DRAFT, save, save_json
from bylot.web.schema.assembly import Assembly
from bylot.web.schema.erased import Erased
from bylot.web.schema.inputs import Upload
from bylot.web.schema.outcome import Outcome
from bylot.web.schema.run import Run

FORMAT = 3
MARKER = "bylot-data.json"

_INDEXES = {"assemblies": "assembly.json", "draws": "draw.json", "erased": "erased.json"}

Entry = Assembly | Run | Erased
Stored = TypeVar("Stored")


class Missing(Exception):
    """What was asked for is not in the folder."""


class Store:
    """One data folder, which no other server can open until this one is closed or has died."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder.absolute()
        found = self._format()
        self.folder.mkdir(0o700, parents=True, exist_ok=True)
        self._lock = FileLock(self.folder / ".lock", thread_local=False)
        try:
            self._lock.acquire(timeout=0)
        except Timeout:
            raise self._refusal(Message("in-use")) from None
        with suppress(OSError):  # A memory stick may have no permissions.
            self.folder.chmod(0o700)
        if found != FORMAT:  # An earlier release could not read the entries that this one adds.
            save_json(self.folder / MARKER, {"format": FORMAT})
        if found is None:
            save(self.folder / ".gitignore", b"*\n")
        self._sweep()

    def close(self) -> None:
        self._lock.release()

    def home(self, entry: Entry) -> Path:
        return self.folder / _section(entry) / str(entry.number)

    def assembly(self, number: int) -> Assembly:
        return self._entry(Assembly, "assemblies", number)

    def run(self, number: int) -> Run:
        return self._entry(Run, "draws", number)

    def assemblies(self) -> list[Assembly]:
        return self._entries(Assembly, "assemblies")

    def runs(self) -> list[Run]:
        return self._entries(Run, "draws")

    def erased(self) -> list[Erased]:
        return self._entries(Erased, "erased")

    def damaged(self) -> list[str]:
        """The folders whose entries cannot be read, and so are in no list."""
        entries: list[Entry] = [*self.assemblies(), *self.runs(), *self.erased()]
        known = set(map(self.home, entries))
        names = (f"{section}/{number}" for section in _INDEXES for number in self._numbers(section))
        return [name for name in names if self.folder / name not in known]

    def next_assembly(self) -> int:
        """A number that no assembly has, nor had when it was drawn from or erased."""
        taken = [*self._numbers("assemblies"), *self._numbers("erased")]
        return max([0, *taken, *(run.assembly for run in self.runs())]) + 1

    def next_run(self) -> int:
        return max([0, *self._numbers("draws")]) + 1

    def add(self, entry: Entry, files: Mapping[str, bytes]) -> None:
        """Make the entry's folder, with these files in it."""
        with self.scratch() as scratch:
            draft = scratch / "entry"
            draft.mkdir(0o700)
            for name, content in files.items():
                save(draft / name, content)
            save_json(draft / _INDEXES[_section(entry)], entry)
            self.home(entry).parent.mkdir(0o700, exist_ok=True)
            patiently(draft.rename, self.home(entry))

    def update(self, entry: Entry) -> None:
        save_json(self.home(entry) / _INDEXES[_section(entry)], entry)

    def prune(self, entry: Entry, *kept: str) -> None:
        """Delete everything in the entry's folder but the entry itself and these names."""
        for path in self.home(entry).iterdir():
            if path.name not in (_INDEXES[_section(entry)], *kept):
                delete(path)

    def remove(self, entry: Entry) -> None:
        self._remove(self.home(entry))

    def complete(self, erased: Erased) -> None:
        """Delete all that is left of the assembly, but for a bare note of each real run."""
        for run in self.runs():
            if run.assembly == erased.number and run.rehearsal:
                self.remove(run)
            elif run.assembly == erased.number:
                if (note := self._bare(run, erased)) != run:
                    self.update(note)
                self.prune(note)
        if (home := self.folder / "assemblies" / str(erased.number)).exists():
            self._remove(home)

    def new_scratch(self) -> Path:
        """An empty folder. If its user does not delete it, the next start does."""
        scratch = draft_in(self.folder)
        scratch.mkdir(0o700)
        return scratch

    @contextmanager
    def scratch(self) -> Iterator[Path]:
        scratch = self.new_scratch()
        try:
            yield scratch
        finally:
            delete(scratch)

    def _format(self) -> int | None:
        """The folder's format, or None if it is new. Raises `InputError` if it cannot be used."""
        if not can_use(self.folder):
            raise self._refusal(Message("not-a-data-folder"))
        if not (self.folder / MARKER).exists():
            return None
        try:
            found: int = json.loads((self.folder / MARKER).read_bytes())["format"]
            newer = found > FORMAT
        except (ValueError, LookupError, TypeError):
            raise self._refusal(Message("damaged-data-folder", marker=MARKER)) from None
        if newer:
            raise self._refusal(Message("newer-format.data-folder"))
        return found

    def _refusal(self, message: Message) -> bylot.InputError:
        return bylot.InputError(Fault.of(message, str(self.folder)))

    def _sweep(self) -> None:
        """Finish what a server that was cut off had begun to write or to delete."""
        for pattern in (f"{DRAFT}*", *(f"{section}/*/{DRAFT}*" for section in _INDEXES)):
            for path in list(self.folder.glob(pattern)):
                delete(path)
        for run in self.runs():
            if run.deleted:
                self.prune(run)
        for erased in self.erased():
            self.complete(erased)

    def _remove(self, folder: Path) -> None:
        with self.scratch() as scratch:
            patiently(folder.rename, scratch / "entry")

    def _bare(self, run: Run, erased: Erased) -> Run:
        """Only the fields named here are kept, so a field that is added later is erased."""
        ending = run.ending or ("abandoned" if run.seed is None else "interrupted")
        return Run(
            run.number,
            run.assembly,
            run.kind,
            run.started,
            run.ticket,
            run.method,
            people="",
            parent=run.parent,
            line=run.line,
            ending="done" if (self.home(run) / "result").is_dir() else ending,
            deleted=run.deleted or erased.erased,
            serial=run.serial,
            approximate=run.approximate,
        )

    def _numbers(self, section: str) -> list[int]:
        names = (path.name for path in self.folder.glob(f"{section}/*"))
        return sorted(int(name) for name in names if name.isascii() and name.isdigit())

    def _entry(self, kind: type[Stored], section: str, number: int) -> Stored:
        entry = load(kind, self.folder / section / str(number) / _INDEXES[section])
        if entry is None or getattr(entry, "number", None) != number:
            raise Missing
        return entry

    def _entries(self, kind: type[Stored], section: str) -> list[Stored]:
        entries = []
        for number in self._numbers(section):
            with suppress(Missing):
                entries.append(self._entry(kind, section, number))
        return entries


def can_use(folder: Path) -> bool:
    """Whether the folder is bylot's, or could become it since it is missing or seems empty."""
    if not folder.is_dir():
        return not folder.exists()
    names = [path.name for path in folder.iterdir()]  # Just once: another launch may be filling it.
    return MARKER in names or all(name[0] == "." or system.is_clutter(name) for name in names)


def load(kind: type[Stored], path: Path) -> Stored | None:
    """What a JSON file holds, or None if it is missing or damaged."""
    try:
        content = patiently(path.read_bytes)
        if kind is Run or kind is Outcome:
            content = json.dumps(format_1.upgrade(json.loads(content))).encode()
        return cast(Stored, _adapter(kind).validate_json(content))  # type: ignore[arg-type]
    except (OSError, ValueError, LookupError, TypeError, RecursionError):
        return None


def upload_of(role: str, name: str, content: bytes) -> Upload:
    """A name for a copy of this table. The contents alone decide it."""
    ending = "csv"
    if content.startswith(b"PK\x03\x04"):
        ending = "ods" if b"opendocument" in content[:200] else "xlsx"
    elif content.startswith(b"\xd0\xcf\x11\xe0"):
        ending = "xls"
    return Upload(f"{role}-{hashlib.sha256(content).hexdigest()[:16]}.{ending}", name)


@cache
def _adapter(kind: type) -> TypeAdapter[Any]:
    return TypeAdapter(kind)


def _section(entry: Entry) -> str:
    return {Assembly: "assemblies", Run: "draws", Erased: "erased"}[type(entry)]
