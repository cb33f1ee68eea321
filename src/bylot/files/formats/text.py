"""From the bytes of a text file to its text."""

import codecs
from collections.abc import Callable
from contextlib import suppress

from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message

# UTF-32's little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)


def decode(
    file: str, data: bytes, encoding: str | None, companion: Callable[[], str]
) -> tuple[str, tuple[Fault, ...]]:
    """The file's text, with a note if its encoding had to be inferred."""
    name, notes = find_encoding(file, data, encoding, companion)
    text = _strictly(file, data, name)
    # Old programs end a file with Ctrl-Z or pad it with zeros.
    text = text.lstrip("\ufeff").rstrip("\0\x1a")
    if "\0" in text:
        raise InputError(_not_text(file, text))
    return text, notes


def find_encoding(
    file: str, data: bytes, encoding: str | None, companion: Callable[[], str]
) -> tuple[str, tuple[Fault, ...]]:
    """The file's encoding, with a note if it had to be inferred.

    What the file shows about itself comes before `encoding`, so that one option serves two files
    of which only one needs it. `companion` gives text that this file should share words with.
    """
    if marked := unicode_form(data):
        return marked, ()
    if b"\0" in data.rstrip(b"\0"):
        raise InputError(_not_text(file, data.decode("ascii", "replace")))
    with suppress(UnicodeDecodeError):
        data.decode("utf-8")
        return "utf-8", ()
    if encoding is not None:
        return encoding, ()
    from bylot.files.formats.code_pages import infer_code_page

    _refuse_broken_utf8(file, data)
    page, note = infer_code_page(file, data, companion())
    return page, (note,)


def check_encoding(encoding: str | None) -> None:
    """Refuse the name of an encoding that Python does not know."""
    try:
        "a".encode("utf-8" if encoding is None else encoding)
    except (LookupError, ValueError):
        raise InputError(Fault.of(Message("bad-encoding", encoding=str(encoding)))) from None


def unicode_form(data: bytes) -> str | None:
    """The encoding that a byte-order mark names, or that the zero bytes of UTF-16 betray."""
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    start = data.rstrip(b"\0")[:4096]
    even = start[::2].count(0)
    odd = start[1::2].count(0)
    if max(even, odd) > max(len(start) // 40, 4 * min(even, odd), 1):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _strictly(file: str, data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeError as error:
        before = data[: getattr(error, "start", 0)].decode(encoding, "replace")
        message = Message("bad-encoding.text", encoding=encoding)
        row = len((before + ".").splitlines())
        raise InputError(Fault.of(message, file, row)) from None


def _refuse_broken_utf8(file: str, data: bytes) -> None:
    """Any code page would garble a file that is partly UTF-8, as one pasted together may be."""
    text = data.decode("utf-8", "replace")
    broken = text.count("\ufffd")
    if len(text) - len(text.encode("ascii", "ignore")) >= 2 * broken:
        _strictly(file, data, "utf-8")


def _not_text(file: str, text: str) -> Fault:
    row = text.count("\n", 0, text.index("\0")) + 1
    return Fault.of(Message("not-a-table.zero-byte"), file, row)
