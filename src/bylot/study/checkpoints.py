"""A study's folder. Each file appears whole, so a study can be killed at any moment."""

import json
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

from bylot.core.atomic import replace_file
from bylot.core.canonical.digests import digest_of
from bylot.core.errors import InputError
from bylot.core.messages import Fault
from bylot.core.messages.quoting import listed, quoted
from bylot.files.atomic import publish_file, require_empty
from bylot.study.jobs import Job, Result, Settings

FORMAT = 1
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
        options = asdict(settings) | {"methods": list(settings.methods)}
        if self._head is None:
            head = {"format": FORMAT, "options": options, "instances": dict(digests)}
            publish_file(self._folder / _HEAD, json.dumps(head, indent=1).encode())
            return
        before = self._head["options"]
        changes = [
            f"Its --{name.replace('_', '-')} was {json.dumps(before.get(name))}, "
            f"not {json.dumps(now)}."
            for name, now in options.items()
            if before.get(name) != now
        ]
        earlier = self._head["instances"]
        kinds = {
            "It also had {}.": earlier.keys() - digests.keys(),
            "It did not have {}.": digests.keys() - earlier.keys(),
            "The people, quotas or households of {} were different.": {
                name for name in digests if earlier.get(name, digests[name]) != digests[name]
            },
        }
        for sentence, names in kinds.items():
            if names:
                changes.append(sentence.format(listed([quoted(name) for name in sorted(names)])))
        if changes:
            advice = "Resume it as it was begun, or choose a new folder."
            message = " ".join(["Another study is here.", *changes, advice])
            raise InputError(Fault("other-study", message, str(self._folder)))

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


def _digest(job: Job, result: Result) -> str:
    about = [job.pool.digest(), job.key, asdict(job.settings)]
    return digest_of([about, json.dumps(result, sort_keys=True)]).hex()


def _read_head(path: Path) -> dict[str, Any] | None:
    if not path.is_file():
        return None
    try:
        head: dict[str, Any] = json.loads(path.read_bytes())
        if head["format"] > FORMAT:
            message = "A newer version of bylot began this study. Upgrade bylot to resume it."
            raise InputError(Fault("newer-format", message, str(path)))
        if isinstance(head["options"], dict) and isinstance(head["instances"], dict):
            return head
    except (ValueError, KeyError, TypeError):
        pass
    message = "This file is damaged, so the study cannot be resumed. Choose a new folder."
    raise InputError(Fault("damaged-study", message, str(path)))


def _replace(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    replace_file(path, content)
