"""`plan.json` and `record.json` as files. Whatever is read may have been written by anyone."""

import json
import os
from pathlib import Path
from typing import Any, NoReturn

from bylot.core.errors import InputError
from bylot.core.limits import MOST_RECORD_MEGABYTES, over_limit
from bylot.core.messages import Fault
from bylot.core.stored import FORMAT, PROCEDURE, DamagedError, Data, require
from bylot.files.formats.source import StrPath

PLAN = "plan.json"
RECORD = "record.json"

_DEEPEST = 12


def document_bytes(data: Data) -> bytes:
    """ASCII JSON with a line for each key, so that a person can find the seed and the members."""
    lines = (
        f" {json.dumps(key)}: {json.dumps(item, allow_nan=False, separators=(',', ':'))}"
        for key, item in data.items()
    )
    content = ("{\n" + ",\n".join(lines) + "\n}\n").encode()
    if len(content) > MOST_RECORD_MEGABYTES << 20:
        advice = "Nobody could verify it, so nothing was saved. Choose another method."
        raise InputError(_too_large(advice, None))
    return content


def find_document(path: StrPath, *names: str) -> Path:
    """The file itself, or the first of these names in the folder."""
    if not os.path.isdir(path):  # noqa: PTH112 (this one never raises)
        return Path(path)
    for name in names:
        if os.path.lexists(Path(path, name)):
            return Path(path, name)
    message = f"This folder has no {' or '.join(names)}. Name the folder that --out saved."
    raise InputError(Fault("not-a-result", message, os.fsdecode(path)))


def read_document(path: Path) -> Data:
    """Raises `DamagedError` if it is not a JSON object, and `InputError` if it cannot be judged."""
    try:
        if not path.is_file():
            raise FileNotFoundError(0, "there is no such file")
        with path.open("rb") as stream:
            content = stream.read((MOST_RECORD_MEGABYTES << 20) + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        message = f"This cannot be read ({reason}). Check its name and folder."
        raise InputError(Fault("unreadable-file", message, str(path))) from None
    if len(content) > MOST_RECORD_MEGABYTES << 20:
        raise InputError(_too_large("It is not a file that bylot wrote.", str(path)))
    try:
        data = json.loads(content, object_pairs_hook=_each_key_once, parse_constant=_no_number)
    except DamagedError:
        raise
    except (ValueError, RecursionError):
        raise DamagedError("It is not complete JSON.") from None
    require(isinstance(data, dict), "It is not a JSON object.")
    _refuse_newer(data, path)
    _check_plain(data, _DEEPEST)
    return dict(data)


def _refuse_newer(data: Data, path: Path) -> None:
    format_ = data.get("format")
    procedure = str(data.get("procedure"))
    family, number = PROCEDURE.rsplit("-", 1)
    later = procedure.removeprefix(f"{family}-")
    what = None
    if type(format_) in (int, float) and data["format"] > FORMAT:
        what = f"has a newer format than {FORMAT}"
    elif later.isdecimal() and len(later) < 9 and int(later) > int(number):
        what = f"follows a newer procedure than {PROCEDURE}"
    if what:
        message = f"This file {what}, the latest that is known here. Upgrade bylot, and try again."
        raise InputError(Fault("newer-format", message, str(path)))


def _check_plain(data: object, depth: int) -> None:
    """Refuse what has no digest of its own."""
    if isinstance(data, dict | list):
        require(depth > 0, "It is nested too deeply.")
        for item in data.values() if isinstance(data, dict) else data:
            if type(item) is not int or abs(item) > 2**53:
                _check_plain(item, depth - 1)
    elif isinstance(data, int | float):
        largest = 2**53 if isinstance(data, int) else 1.7e308
        require(abs(data) <= largest, "A number in it is too large.")


def _each_key_once(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    # Programs differ in which of two values they take, so a reader could be shown the other one.
    found = dict(pairs)
    require(len(found) == len(pairs), "An object in it has a key twice.")
    return found


def _no_number(name: str) -> NoReturn:
    raise DamagedError(f"It holds {name}, which is not a number.")


def _too_large(advice: str, file: str | None) -> Fault:
    unit = "MB a plan or record"
    return over_limit("The file is too large", MOST_RECORD_MEGABYTES, unit, advice, file)


def damaged(error: DamagedError, path: Path) -> Fault:
    """The fault for a document that breaks its format."""
    return Fault("damaged-record", f"This file is damaged. {error} Get a true copy.", str(path))
