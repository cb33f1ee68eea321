"""Digests, streams, choices, and sums in a fixed order.

See "Digests" in record-format.md, and "Conventions" and "Streams" in procedure.md.
"""

import hashlib
import math
import struct
from collections.abc import Iterable, Sequence, Sized
from typing import Any

TICKETS = 2.0**52
MASK = 2**64 - 1


def add(terms: Iterable[float]) -> float:
    """Python's own `sum` compensates for rounding, from version 3.12."""
    total = 0.0
    for term in terms:
        total += term
    return total


def sha256(content: bytes) -> bytes:
    return hashlib.sha256(content).digest()


def integers(numbers: Iterable[int]) -> bytes:
    return b"".join(struct.pack("<q", number) for number in numbers)


def utf8(text: str) -> bytes:
    return text.encode("utf-8", "surrogatepass")


def _length(items: Sized) -> bytes:
    return struct.pack(">Q", len(items))


def encode(data: Any) -> bytes:
    """JSON data as bytes that no spacing or order of keys can change."""
    if data is None:
        return b"n"
    if isinstance(data, bool):
        return b"t" if data else b"f"
    if isinstance(data, int | float):
        return b"d" + struct.pack(">d", data or 0)
    if isinstance(data, str):
        return b"s" + _length(utf8(data)) + utf8(data)
    if isinstance(data, list):
        return b"l" + _length(data) + b"".join(map(encode, data))
    return b"o" + _length(data) + b"".join(encode(key) + encode(data[key]) for key in sorted(data))


def digest(data: object) -> bytes:
    return sha256(encode(data))


def stream_digest(key: bytes, purpose: str, seed: str, number: int) -> bytes:
    fields = (key, utf8(purpose), utf8(seed), utf8(str(number)))
    return sha256(b"".join(_length(field) + field for field in fields))


class Stream:
    """The generator xoshiro256**, started from a SHA-256 digest."""

    def __init__(self, key: bytes, purpose: str, seed: str, number: int) -> None:
        self.state: tuple[int, ...] = struct.unpack(
            "<4Q", stream_digest(key, purpose, seed, number)
        )

    def word(self) -> int:
        """The next 64 bits."""
        a, b, c, d = self.state
        five = b * 5 & MASK
        c ^= a
        d ^= b
        self.state = (a ^ d, b ^ c, c ^ (b << 17 & MASK), (d << 45 | d >> 19) & MASK)
        return (five << 7 | five >> 57) * 9 & MASK

    def ticket(self) -> int:
        """A uniform number below 2⁵²."""
        return self.word() >> 12

    def below(self, bound: int) -> int:
        """A uniform number below the bound, by rejection."""
        while True:
            product = (self.word() >> 32) * bound
            if product % 2**32 >= 2**32 % bound:
                return product >> 32

    def coin(self, chance: float) -> bool:
        """True with exactly this probability. A tie on the first 52 bits takes more."""
        ticket = self.ticket()
        share = chance * TICKETS
        if not math.isfinite(share):
            return share > 0
        whole = math.floor(share)
        return ticket < whole if ticket != whole else self.coin(share - whole)

    def offer(self, ticket: int, share: float) -> tuple[bool, int | None]:
        """Whether the share wins, and the ticket if it goes on to the next."""
        whole = math.floor(share)
        if ticket > whole:
            return False, ticket - whole - 1
        return ticket < whole or self.coin(share - whole), None

    def choose(self, weights: Sequence[float], total: float) -> int:
        """A place, with probability proportional to its weight. `total` is about their sum."""
        while True:
            ticket = self.ticket()
            for place, weight in enumerate(weights):
                won, rest = self.offer(ticket, weight / total * (TICKETS - 2.0**30))
                if won:
                    return place
                if rest is None:
                    break
                ticket = rest
