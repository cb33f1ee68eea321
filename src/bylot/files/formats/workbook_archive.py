"""The parts of a zipped workbook, as streams that never unpack beyond the limits.

The XML is searched with patterns and not parsed. That is several times quicker in Python, and
expands no entity. No pattern looks past the next tag but one, so each takes linear time.
"""

import copy
import html
import io
import math
import re
import zipfile
import zlib
from collections.abc import Iterable, Iterator

from bylot.core import limits
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message

_CHUNK = 1 << 21
_LONGEST_PIECE = 1 << 24
_ATTRIBUTE = re.compile(r"""\s(?:[\w.-]+:)?([\w.-]+)\s*=\s*(["'])(.*?)\2""", re.DOTALL)
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)


class Archive:
    """An xlsx or ods file. Each method raises `InputError` if it meets damage."""

    def __init__(self, file: str, data: bytes) -> None:
        self._file = file
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        except _ZIP_ERRORS:
            raise damaged(file) from None
        self._unchecked = set(self._zip.infolist())
        self._parts = {part.filename.replace("\\", "/").lower(): part for part in self._unchecked}
        unpacked = sum(part.file_size for part in self._unchecked)
        by_ratio = max(limits.MOST_MEGABYTES, limits.MOST_UNPACKING * len(data) >> 20)
        limit = min(by_ratio, limits.MOST_UNPACKED_MEGABYTES)
        if unpacked > limit << 20:
            megabytes = math.ceil(unpacked / 2**20)
            message = Message("over-limit.unpacked", megabytes=megabytes, limit=limit)
            raise InputError(Fault.of(message, file))
        if len(self._parts) < len(self._unchecked):  # The parser might take the other twin.
            raise damaged(file)

    def __contains__(self, name: str) -> bool:
        return name.lower() in self._parts

    def pieces(self, name: str, start: bytes = b"<") -> Iterator[bytes]:
        """A part in pieces of a few megabytes, each cut just before `start`, if it exists."""
        if name not in self:
            return
        rest = b""
        for chunk in self._chunks(self._parts[name.lower()]):
            rest += chunk
            cut = rest.rfind(start)
            if cut <= 0:
                cut = len(rest) if len(rest) > _LONGEST_PIECE else 0
            yield rest[:cut]
            rest = rest[cut:]
        yield rest

    def tags(self, name: str, wanted: str) -> Iterator[tuple[str, dict[str, str]]]:
        """The name and attributes of each tag of a part whose name fits this pattern."""
        for piece in self.pieces(name):
            yield from tags(piece, wanted)

    def check(self) -> None:
        """Unpack what has not been read yet, so that no part is larger than it declares."""
        for part in list(self._unchecked):
            for _ in self._chunks(part):
                pass

    def with_part(self, name: str, pieces: Iterable[bytes]) -> bytes:
        """A copy of the file in which this part has other contents."""
        content = io.BytesIO()
        with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            for other, part in self._parts.items():
                with archive.open(part.filename, "w") as stream:
                    stream.writelines(pieces if other == name else self._chunks(part))
        return content.getvalue()

    def _chunks(self, part: zipfile.ZipInfo) -> Iterator[bytes]:
        # Python unpacks other methods all at once, and no spreadsheet uses them.
        if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise damaged(self._file)
        # Python stops at the declared size, but the parser would not.
        longer = copy.copy(part)
        longer.file_size += 1
        size = 0
        try:
            with self._zip.open(longer) as stream:
                while chunk := stream.read(_CHUNK):
                    size += len(chunk)
                    yield chunk
        except _ZIP_ERRORS:
            raise damaged(self._file) from None
        if size > part.file_size:
            raise damaged(self._file)
        self._unchecked.discard(part)


def tags(xml: bytes, wanted: str) -> Iterator[tuple[str, dict[str, str]]]:
    """The name and attributes of each opening tag whose name fits, without their prefixes."""
    for tag in re.finditer(rb"<(?:[\w.-]+:)?(%b)(?=[\s/>])([^<]*)" % wanted.encode(), xml):
        yield tag[1].decode(), attributes(tag[2])


def attributes(tag: bytes) -> dict[str, str]:
    """A tag's attributes, by their names without prefixes."""
    found = _ATTRIBUTE.findall(tag.decode(errors="replace"))
    return {name: html.unescape(value) for name, _, value in found}


def whole(text: str | None, default: int) -> int:
    """An attribute that should be a whole number."""
    return int(text[:18]) if text and text.isdecimal() else default


def damaged(file: str) -> InputError:
    """The refusal of a file that is no sound workbook."""
    return InputError(Fault.of(Message("damaged-workbook"), file))
