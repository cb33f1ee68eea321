"""`plan.json` and `record.json` as files. Whatever is read may have been written by anyone."""

import json
import os
from pathlib import Path
from typing import Any, NoReturn

from bylot.core.errors import InputError
from bylot.core.limits import MOST_RECORD_MEGABYTES
from bylot.core.messages import Fault, Message
from bylot.core.stored import PROCEDURE, DamagedError, Data, latest_format, require
from bylot.files.formats.source import StrPath
from bylot.procedure.plan import StoredPlan
from bylot.records.record import Record

PLAN = "plan.json"
RECORD = "record.json"

_DEEPEST = 12
_LARGEST_WHOLE = 2**53  # Digests count numbers as doubles, which skip whole numbers above this.
_LARGEST_DOUBLE = 1.7e308


def document_bytes(data: Data) -> bytes:
    """ASCII JSON with a line for each key, so that a person can find the seed and the members."""
    lines = (
        f" {json.dumps(key)}: {json.dumps(item, allow_nan=False, separators=(',', ':'))}"
        for key, item in data.items()
    )
    content = ("{\n" + ",\n".join(lines) + "\n}\n").encode()
    if len(content) > MOST_RECORD_MEGABYTES << 20:
        raise InputError(Fault.of(Message("over-limit.to-write", limit=MOST_RECORD_MEGABYTES)))
    return content


def find_document(path: StrPath, name: str, other: str | None = None) -> Path:
    """The file itself, or in a folder the file `name`, or failing that the file `other`."""
    if not os.path.isdir(path):  # noqa: PTH112 (this one never raises)
        return Path(path)
    for candidate in filter(None, (name, other)):
        if os.path.lexists(Path(path, candidate)):
            return Path(path, candidate)
    if other is None:
        message = Message("not-a-result.no-document", name=name)
    else:
        message = Message("not-a-result.no-documents", name=name, other=other)
    raise InputError(Fault.of(message, os.fsdecode(path)))


def read_document(path: Path) -> Data:
    """Raises `DamagedError` if it is not a JSON object, and `InputError` if it cannot be judged."""
    try:
        if not path.is_file():
            raise InputError(Fault.of(Message("unreadable-file.no-document"), str(path)))
        with path.open("rb") as stream:
            content = stream.read((MOST_RECORD_MEGABYTES << 20) + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or str(error)
        message = Message("unreadable-file.document", reason=reason)
        raise InputError(Fault.of(message, str(path))) from None
    if len(content) > MOST_RECORD_MEGABYTES << 20:
        message = Message("over-limit.to-read", limit=MOST_RECORD_MEGABYTES)
        raise InputError(Fault.of(message, str(path)))
    try:
        data = json.loads(content, object_pairs_hook=_each_key_once, parse_constant=_no_number)
    except DamagedError:
        raise
    except (ValueError, RecursionError):
        raise DamagedError("It is not complete JSON.") from None
    require(isinstance(data, dict), "It is not a JSON object.")
    _refuse_newer(data, latest_format(Record if "kind" in data else StoredPlan), path)
    _check_plain(data, _DEEPEST)
    return dict(data)


def _refuse_newer(data: Data, latest: int, path: Path) -> None:
    family, number = PROCEDURE.rsplit("-", 1)
    stated = str(data.get("procedure")).removeprefix(f"{family}-")
    if type(data.get("format")) in (int, float) and data["format"] > latest:
        message = Message("newer-format.record", format=latest)
    elif stated.isdecimal() and len(stated) < 9 and int(stated) > int(number):
        message = Message("newer-format.procedure", procedure=PROCEDURE)
    else:
        return
    raise InputError(Fault.of(message, str(path)))


def _check_plain(data: object, depth: int) -> None:
    """Refuse what has no digest of its own."""
    if isinstance(data, dict | list):
        require(depth > 0, "It is nested too deeply.")
        for item in data.values() if isinstance(data, dict) else data:
            if type(item) is not int or abs(item) > _LARGEST_WHOLE:
                _check_plain(item, depth - 1)
    elif isinstance(data, int | float):
        largest = _LARGEST_WHOLE if isinstance(data, int) else _LARGEST_DOUBLE
        require(abs(data) <= largest, "A number in it is too large.")


def _each_key_once(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    # Programs differ in which of two values they take, so a reader could be shown the other one.
    found = dict(pairs)
    require(len(found) == len(pairs), "An object in it has a key twice.")
    return found


def _no_number(name: str) -> NoReturn:
    raise DamagedError(f"It holds {name}, which is not a number.")


def damaged(error: DamagedError, path: Path) -> Fault:
    """The fault for a document that breaks its format."""
    return Fault.of(Message("damaged-record", rule=str(error)), str(path))
