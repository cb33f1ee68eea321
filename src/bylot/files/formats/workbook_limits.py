"""Refusing a zipped workbook that is far larger than it looks, before it is parsed."""

import io
import math
import re
import zipfile
import zlib
from typing import IO

from bylot.core import limits
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.files.formats.grid import too_large

_CHUNK = 1 << 22
_CLAIM = re.compile(rb'dimension ref="(?:[A-Z]+\d+:)?([A-Z]{1,3})(\d{1,10})"')
_FILLED_CELL = re.compile(rb'c r="([A-Z]{1,3})(\d{1,10})"[^<>]*(?<!/)><(?!/)')


def check_archive(file: str, data: bytes) -> None:
    """Raise if the archive is damaged, unpacks to too much, or has a cell absurdly far out."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            parts = archive.infolist()
            _check_size(file, len(data), sum(part.file_size for part in parts))
            # A part that is larger than it declares fails its checksum here.
            for part in parts:
                with archive.open(part) as stream:
                    _check_part(file, stream)
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError):
        raise InputError(Fault.of(Message("damaged-workbook"), file)) from None


def _check_size(file: str, packed: int, unpacked: int) -> None:
    by_ratio = max(limits.MOST_MEGABYTES, limits.MOST_UNPACKING * packed >> 20)
    limit = min(by_ratio, limits.MOST_UNPACKED_MEGABYTES)
    if unpacked > limit << 20:
        message = Message("over-limit.unpacked", megabytes=math.ceil(unpacked / 2**20), limit=limit)
        raise InputError(Fault.of(message, file))


def _check_part(file: str, stream: IO[bytes]) -> None:
    """Formatting alone can stretch the range that a sheet claims, so go by its filled cells."""
    chunk = stream.read(_CHUNK)
    claim = _CLAIM.search(chunk, 0, 4096)
    suspect = claim is not None and _column(claim[1]) * int(claim[2]) > limits.MOST_CELLS
    rows = 0
    columns = 0
    while chunk:
        if suspect and (cells := _FILLED_CELL.findall(chunk)):
            rows = max(rows, *(int(number) for _, number in cells))
            columns = max(columns, *map(_column, {letters for letters, _ in cells}))
            if rows * columns > limits.MOST_CELLS:
                raise InputError(too_large(file, rows, columns))
        chunk = stream.read(_CHUNK)


def _column(letters: bytes) -> int:
    return sum((letter - ord("@")) * 26**place for place, letter in enumerate(reversed(letters)))
