"""Receiving a form. Limits apply as the bytes arrive, and no upload touches a temporary folder."""

import json
import re
from dataclasses import dataclass, field
from typing import Annotated
from urllib.parse import parse_qsl

from fastapi import Depends, HTTPException, Request
from python_multipart.multipart import MultipartParser, parse_options_header
from starlette.requests import ClientDisconnect

import bylot
from bylot.core.limits import MOST_MEGABYTES
from bylot.core.messages import Fault, Message
from bylot.core.messages.labels import gettext

MOST_FILES = 8
MOST_TEXT = 1 << 20
"""Bytes of all that is not a file."""

_MOST_LOOKUP_MEGABYTES = 500  # A country's postcodes.
_MOST_FIELDS = 50_000  # A survey's export has thousands of values, each with three fields.


@dataclass(frozen=True)
class Sent:
    """A file. Its name is for showing, and is never part of a path."""

    name: str
    content: bytes


@dataclass
class Fields:
    texts: dict[str, list[str]] = field(default_factory=dict)
    files: dict[str, Sent] = field(default_factory=dict)

    def text(self, name: str) -> str:
        return self.texts.get(name, [""])[0].strip()

    def typed(self) -> dict[str, str]:
        """What each box holds, for showing the form again."""
        return {name: self.text(name) for name in self.texts}

    def chosen(self, name: str) -> tuple[str, ...]:
        """The columns or ids that were chosen."""
        return tuple(dict.fromkeys(_words(text) for text in self.texts.get(name, []) if text))

    def rows(self, *words: str, texts: tuple[str, ...]) -> list[tuple[str, ...]]:
        """A table with a field of each name in every row: the pool's words, then typed texts."""
        columns = [list(map(_words, self.texts.get(name, []))) for name in words]
        columns += [list(map(str.strip, self.texts.get(name, []))) for name in texts]
        if len(set(map(len, columns))) > 1:
            raise garbled()
        return list(zip(*columns, strict=True))

    def whole(self, name: str, low: int, high: int, key: str, **fields: object) -> int:
        """The number in a box. If it is not in this range, the message `key` refuses it."""
        text = self.text(name)
        if re.fullmatch("[0-9]{1,9}", text) and low <= int(text) <= high:
            return int(text)
        raise bylot.InputError(Fault.of(Message(key, low=low, high=high, **fields)))

    @property
    def ticket(self) -> str:
        """What tells a form that is sent twice from two forms."""
        if not re.fullmatch("[0-9a-z]{1,64}", self.text("ticket")):
            raise garbled()
        return self.text("ticket")


def garbled() -> HTTPException:
    return HTTPException(
        400, gettext("The form did not arrive whole. Go back, reload, and try again.")
    )


def _words(text: str) -> str:
    """Words from a user's file travel as JSON, since a browser would alter their line breaks."""
    try:
        return str(json.loads(text).encode().decode())
    except (ValueError, AttributeError, RecursionError):
        raise garbled() from None


async def _receive(request: Request) -> Fields:
    kind, options = parse_options_header(request.headers.get("content-type"))
    try:
        if kind == b"multipart/form-data":
            return await _Parts().read(request, options[b"boundary"])
        body = bytearray()
        async for chunk in request.stream():
            body += chunk
            _limit_text(len(body))
        fields = Fields()
        for name, text in parse_qsl(body.decode(), True, max_num_fields=_MOST_FIELDS):
            fields.texts.setdefault(name, []).append(text)
    except (ValueError, KeyError, ClientDisconnect):
        raise garbled() from None
    return fields


Form = Annotated[Fields, Depends(_receive)]


def _limit_text(length: int) -> None:
    if length > MOST_TEXT:
        raise HTTPException(413, gettext("The form holds too much text. Go back and shorten it."))


class _Parts:
    """The state of one multipart body."""

    def __init__(self) -> None:
        self._fields = Fields()
        self._headers = bytearray()
        self._content = bytearray()
        self._name = ""
        self._file = ""
        self._files = 0
        self._file_bytes = 0
        self._ended = False

    async def read(self, request: Request, boundary: bytes) -> Fields:
        parser = MultipartParser(
            boundary,
            {
                "on_header_value": self._header_text,
                "on_header_end": self._header_end,
                "on_part_data": self._data,
                "on_part_end": self._part_end,
                "on_end": lambda: setattr(self, "_ended", True),
            },
        )
        received = 0
        async for chunk in request.stream():
            parser.write(chunk)
            received += len(chunk)
            _limit_text(received - self._file_bytes)
        if not self._ended:
            raise garbled()
        return self._fields

    def _header_text(self, data: bytes, start: int, end: int) -> None:
        self._headers += data[start:end]

    def _header_end(self) -> None:
        """Only Content-Disposition matters, and its text is enough to tell it by."""
        kind, options = parse_options_header(bytes(self._headers))
        self._headers.clear()
        if kind == b"form-data":
            self._name = options[b"name"].decode(errors="replace")
            self._file = options.get(b"filename", b"").decode(errors="replace")[-200:]
            self._files += bool(self._file)
            if self._files > MOST_FILES:
                raise HTTPException(
                    413, gettext("A form may hold at most %(most)s files.", most=MOST_FILES)
                )

    def _data(self, data: bytes, start: int, end: int) -> None:
        self._content += data[start:end]
        if self._file:
            self._file_bytes += end - start
            most = _MOST_LOOKUP_MEGABYTES if self._name == "lookup" else MOST_MEGABYTES
            if len(self._content) > most << 20:
                refusal = gettext(
                    "%(file)s is too large: the limit is %(most)s MB a file. "
                    "Remove the columns that are not needed.",
                    file=self._file,
                    most=most,
                )
                raise HTTPException(413, refusal)

    def _part_end(self) -> None:
        if self._file:
            self._fields.files[self._name] = Sent(self._file, bytes(self._content))
        else:
            text = self._content.decode(errors="replace")
            self._fields.texts.setdefault(self._name, []).append(text)
        self._content = bytearray()
        self._name = ""
        self._file = ""
