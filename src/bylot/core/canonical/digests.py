"""One digest for plain data, whatever the layout of its JSON (record-format.md, "Digests").

Each item is encoded as a letter for its type, and then a fixed number of bytes or a length. So the
bytes can be read back in only one way, and different data have different encodings.
"""

import hashlib
import struct
from collections.abc import Iterator, Mapping, Sized

from bylot.core.arrays import IntArray

_LENGTH_BYTES = 8

_tagged_double = struct.Struct(">cd").pack  # One letter, then a big-endian IEEE 754 double.


def digest_of(data: object) -> bytes:
    """SHA-256 of nested lists, objects, texts, numbers, booleans and None.

    Every number counts as the double that it equals, so 1 and 1.0 are one.
    """
    return hashlib.sha256(b"".join(_encode(data))).digest()


def digest_of_integers(*arrays: IntArray) -> bytes:
    """SHA-256 of these arrays' integers, row by row, each as 8 bytes, little-endian."""
    digest = hashlib.sha256()
    for array in arrays:
        digest.update(array.astype("<i8").tobytes())
    return digest.digest()


def utf8(text: str) -> bytes:
    """The text in UTF-8, with three bytes for a lone surrogate."""
    return text.encode("utf-8", "surrogatepass")


def length_prefixed(field: bytes) -> bytes:
    """The field after its length."""
    return _length(field) + field


def _length(items: Sized) -> bytes:
    return len(items).to_bytes(_LENGTH_BYTES, "big")


def _encode(data: object) -> Iterator[bytes]:
    if data is None:
        yield b"n"
    elif isinstance(data, bool):
        yield b"t" if data else b"f"
    elif isinstance(data, int | float):
        yield _tagged_double(b"d", data + 0.0)  # Adding 0 turns −0 into 0.
    elif isinstance(data, str):
        yield b"s" + length_prefixed(utf8(data))
    elif isinstance(data, list | tuple):
        yield b"l" + _length(data)
        for item in data:
            if type(item) is int:  # Most of a large plan, so it is spared a call.
                yield _tagged_double(b"d", item)
            else:
                yield from _encode(item)
    elif isinstance(data, Mapping):
        yield b"o" + _length(data)
        for key in sorted(data):
            yield from _encode(key)
            yield from _encode(data[key])
    else:
        raise TypeError(f"{type(data).__name__} is not plain data.")
