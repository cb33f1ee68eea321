"""One digest for plain data, which no way of laying out its JSON can change."""

import hashlib
import struct
from collections.abc import Iterator, Mapping

_number = struct.Struct(">cd").pack


def digest_of(data: object) -> bytes:
    """SHA-256 of nested lists, objects, texts, numbers, booleans and None.

    Every number counts as the double that it equals, so 1 and 1.0 are one.
    """
    return hashlib.sha256(b"".join(_pieces(data))).digest()


def _pieces(data: object) -> Iterator[bytes]:
    if data is None:
        yield b"n"
    elif isinstance(data, bool):
        yield b"t" if data else b"f"
    elif isinstance(data, int | float):
        yield _number(b"d", data + 0.0)  # Adding 0 turns −0 into 0.
    elif isinstance(data, str):
        text = data.encode("utf-8", "surrogatepass")
        yield b"s" + len(text).to_bytes(8, "big") + text
    elif isinstance(data, list | tuple):
        yield b"l" + len(data).to_bytes(8, "big")
        for item in data:
            if type(item) is int:  # Most of a large plan, so it is spared a call.
                yield _number(b"d", item)
            else:
                yield from _pieces(item)
    elif isinstance(data, Mapping):
        yield b"o" + len(data).to_bytes(8, "big")
        for key in sorted(data):
            yield from _pieces(key)
            yield from _pieces(data[key])
    else:
        raise TypeError(f"{type(data).__name__} is not plain data.")
