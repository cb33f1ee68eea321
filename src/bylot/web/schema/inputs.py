"""The user's files, and their decisions on how to read them."""

from __future__ import annotations

import hashlib
import re
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

import tomli_w

import bylot
from bylot.application.request import Request, read
from bylot.application.shell import Shell
from bylot.core.messages import Fault, Message
from bylot.core.messages.labels import Label

NOTED = "noted"
"""Starts the key of a decision that sets nothing, such as that two rows are different people."""

_OWN_NAMES = (Label("Quotas from percentages"), Label("Edited quotas"), Label("Repaired quotas"))


@dataclass(frozen=True)
class Upload:
    """One of the user's tables."""

    file: str
    """What bylot called its copy."""
    name: str
    """What the user called it. This is only ever shown."""
    sheet: str | None = None
    id_prefix: str = ""
    """For sign-ups: what keeps their ids apart from those of an earlier file."""
    columns: tuple[tuple[str, str], ...] = ()
    """For sign-ups: each earlier heading that they lack, and their own for it or else ""."""
    spare: tuple[str, ...] = ()
    """For sign-ups: their headings that were new."""
    new_people: int | None = None
    """For sign-ups that came later: how many of their rows no earlier file had."""
    gone_people: int = 0
    """For sign-ups that took another file's place: how many of its rows they lack."""

    def __post_init__(self) -> None:
        if not re.fullmatch(r"[a-z0-9-]+\.[a-z]+", self.file):
            raise ValueError(f"{self.file!r} is not a name that bylot gives")

    @property
    def title(self) -> str:
        """Its name, which is translated if bylot gave it."""
        return next((own for own in _OWN_NAMES if own == self.name), self.name)


@dataclass(frozen=True)
class Decision:
    """One setting of the assembly's file. A later one overrides it, and any can be undone."""

    number: int
    made: datetime
    key: tuple[str, ...]
    """The way to it in that file, such as `("features", "age", "on")`."""
    value: Any
    """Plain data. None removes the key."""
    adds: bool = False
    """Whether `value` is a list to add to the key's list."""


@dataclass(frozen=True)
class Inputs:
    """The files in a folder, and how to read them."""

    pool: Upload
    quotas: Upload | None = None
    size: int | None = None
    id_column: str | None = None
    household: tuple[str, ...] = ()
    encoding: str | None = None
    later: tuple[Upload, ...] = ()
    """Further files of sign-ups, in the order in which they came."""
    lookups: tuple[Upload, ...] = ()
    """Decisions name these by their `file`."""
    decisions: tuple[Decision, ...] = ()

    def uploads(self) -> list[Upload]:
        """Every table that is read."""
        return list(filter(None, (self.pool, self.quotas, *self.later, *self.lookups)))

    def rules(self) -> list[Decision]:
        """The decisions that change how the files are read."""
        return [decision for decision in self.decisions if decision.key[0] != NOTED]

    def settings(self) -> dict[str, Any]:
        """The keys of the assembly's file that reads these inputs."""
        settings: dict[str, Any] = {
            "seats": self.size,
            "pool": [_pool_file(upload) for upload in (self.pool, *self.later)],
            "quotas": self.quotas and self.quotas.file,
            "quota_sheet": self.quotas and self.quotas.sheet,
            "id": self.id_column,
            "household": list(self.household),
            "encoding": self.encoding,
        }
        for decision in self.rules():
            *tables, last = decision.key
            table = settings
            for name in tables:
                table[name] = dict(table.get(name) or {})  # A decision's own value must not change.
                table = table[name]
            earlier = table.get(last) or []
            table[last] = [*earlier, *decision.value] if decision.adds else decision.value
        for rule in settings.get("features", {}).values():
            if rule and "unknown" in rule:  # A choice about blanks must not swallow a later typo.
                rule.setdefault("unmatched", "refuse")
        return _without_blanks(settings)

    def assembly_file(self, **further: object) -> bytes:
        """That file, with any further keys such as `name`."""
        return tomli_w.dumps(_without_blanks(further) | self.settings()).encode()

    def derived_files(self) -> dict[str, bytes]:
        """What must lie beside the tables for `request`. A tidy pool in one file needs nothing."""
        is_renamed = self.pool.id_prefix or any(own for _, own in self.pool.columns)
        if self.quotas is None or not (self.rules() or self.later or is_renamed):
            return {}
        content = self.assembly_file()
        return {f"assembly-{hashlib.sha256(content).hexdigest()[:16]}.toml": content}

    def request(self, folder: Path) -> Request:
        if self.quotas is None:
            raise bylot.InputError(Fault.of(Message("no-quotas.yet")))
        for name in self.derived_files():
            return Request(pool=folder / name, panel=folder / "result")
        return Request(
            pool=folder / self.pool.file,
            quotas=folder / self.quotas.file,
            size=self.size,
            id_column=self.id_column,
            household=self.household,
            pool_sheet=self.pool.sheet,
            quota_sheet=self.quotas.sheet,
            encoding=self.encoding,
            panel=folder / "result",
        )

    def read(self, folder: Path) -> bylot.Problem:
        return read(self.request(folder), Shell()).problem


def _pool_file(upload: Upload) -> object:
    columns = {heading: own for heading, own in upload.columns if own}
    keys = {"sheet": upload.sheet, "id_prefix": upload.id_prefix, "columns": columns or None}
    keys = _without_blanks(keys)
    return {"file": upload.file, **keys} if keys else upload.file


def _without_blanks(table: dict[str, Any]) -> dict[str, Any]:
    return {
        key: _without_blanks(item) if isinstance(item, dict) else item
        for key, item in table.items()
        if item not in (None, [], "")
    }
