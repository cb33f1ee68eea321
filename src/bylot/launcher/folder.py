"""Where the launcher keeps its data."""

from contextlib import suppress
from pathlib import Path

from platformdirs import user_documents_path

import bylot
from bylot.core.messages import Fault, Message
from bylot.web.store import MARKER, can_use

# The program itself may have been unpacked or cloned under the first name.
_NAMES = ("bylot", "bylot-data")


def data_folder() -> Path:
    """The first folder that has bylot's data, or else the first that can be made for it.

    The documents folder comes before the home folder. So data that is moved to the home folder,
    out of a cloud's reach, is found there.
    """
    folders = [place / name for place in _places() for name in _NAMES]
    for folder in folders:
        if (folder / MARKER).exists():
            return folder
    for folder in filter(can_use, folders):
        with suppress(OSError):
            folder.mkdir(0o700, exist_ok=True)
            return folder
    if not folders:
        raise bylot.InputError(Fault.of(Message("no-data-folder.no-home")))
    raise bylot.InputError(Fault.of(Message("no-data-folder", folder=str(folders[0]))))


def _places() -> list[Path]:
    places = []
    for find in (user_documents_path, Path.home):
        with suppress(OSError, RuntimeError, ValueError):  # The system knows of no such folder.
            places.append(find())
    return [place for place in places if place.is_absolute() and place.is_dir()]
