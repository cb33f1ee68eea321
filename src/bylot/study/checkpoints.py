"""A study's folder. Each file appears whole, so a study can be killed at any moment."""

import json
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

from bylot.core.atomic import replace_file
from bylot.core.canonical.digests import digest_of
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.files.atomic import publish_file, require_empty
from bylot.study.jobs import Job, Result, Settings

FORMAT = 2
_SINCE_FORMAT_2: dict[str, object] = {"held_out_methods": [], "rough_fits": False}
"""The options that format 1 lacks. It is otherwise the same."""

_HEAD = "study.json"


class CheckpointStore:
    """What a study is of, and the results of the jobs that are over."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._head = _read_head(folder / _HEAD)
        if self._head is None:
            require_empty(folder)

    @property
    def seed(self) -> str | None:
        """The seed of the study that is already here."""
        return None if self._head is None else str(self._head["options"].get("seed"))

    def begin(self, settings: Settings, digests: Mapping[str, str]) -> None:
        """Start a study, or make sure that this is the one which was started."""
        options = json.loads(json.dumps(asdict(settings)))
        if self._head is None:
            head = {"format": FORMAT, "options": options, "instances": dict(digests)}
            publish_file(self._folder / _HEAD, json.dumps(head, indent=1).encode())
            return
        changes = _changed_options(_SINCE_FORMAT_2 | self._head["options"], options)
        changes += _changed_instances(self._head["instances"], digests)
        if changes:
            raise InputError(Fault.of(Message("other-study", changes=changes), str(self._folder)))

    def result(self, name: str, job: Job) -> Result | None:
        """What was saved for this job, unless it is missing or damaged."""
        try:
            saved = json.loads(self._path(name, job).read_bytes())
            result: Result = saved["result"]
            return result if saved["digest"] == _digest(job, result) else None
        except (FileNotFoundError, ValueError, KeyError, TypeError):
            return None

    def save(self, name: str, job: Job, result: Result) -> None:
        saved = {"digest": _digest(job, result), "result": result}
        _replace(self._path(name, job), json.dumps(saved, allow_nan=False).encode())

    def write(self, name: str, content: bytes) -> None:
        """Put a table or the report in place of its earlier version."""
        _replace(self._folder / name, content)

    def _path(self, name: str, job: Job) -> Path:
        return self._folder / "jobs" / name / f"{job.key}.json"


def _changed_options(before: Mapping[str, object], now: Mapping[str, object]) -> list[Message]:
    return [
        Message(
            f"study-change.{name.replace('_', '-')}",
            before=json.dumps(before.get(name)),
            now=json.dumps(value),
        )
        for name, value in now.items()
        if before.get(name) != value
    ]


def _changed_instances(before: Mapping[str, str], now: Mapping[str, str]) -> list[Message]:
    """Each mapping has the digest of each instance, by its name."""
    changes = {
        "study-change.removed": before.keys() - now.keys(),
        "study-change.added": now.keys() - before.keys(),
        "study-change.altered": {name for name in now.keys() & before if before[name] != now[name]},
    }
    return [Message(key, names=sorted(names)) for key, names in changes.items() if names]


def _digest(job: Job, result: Result) -> str:
    options = asdict(job.settings).items()
    settings = {name: value for name, value in options if value or name not in _SINCE_FORMAT_2}
    about = [job.pool.digest(), job.key, settings]
    return digest_of([about, json.dumps(result, sort_keys=True)]).hex()


def _read_head(path: Path) -> dict[str, Any] | None:
    if not path.is_file():
        return None
    try:
        head: dict[str, Any] = json.loads(path.read_bytes())
        if head["format"] > FORMAT:
            raise InputError(Fault.of(Message("newer-format.study"), str(path)))
        if isinstance(head["options"], dict) and isinstance(head["instances"], dict):
            return head
    except (ValueError, KeyError, TypeError):
        pass
    raise InputError(Fault.of(Message("damaged-study"), str(path)))


def _replace(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    replace_file(path, content)
