"""From a seed to random choices, with no step left to a library.

A stream is xoshiro256** (Blackman and Vigna), whose state is a SHA-256 digest. Every choice here
realises its probability to a small *relative* error, however small that probability is. An
absolute error would not do: it would be divided by the acceptance rate.
"""

import hashlib
import os

import numpy as np

from bylot.core.arrays import FloatArray, WordArray
from bylot.core.errors import InputError
from bylot.core.kernels import inner
from bylot.core.messages import Fault, Message

TICKETS = 2.0**52


def settle_seed(seed: str | int | None) -> str:
    """The seed as text, or 256 bits from the operating system when there is none."""
    if seed is None:
        return os.urandom(32).hex()
    if not isinstance(seed, str | int | np.integer):
        raise InputError(Fault.of(Message("bad-seed", seed=repr(seed))))
    return str(seed)


def stream(digest: bytes, purpose: str, seed: str, number: int) -> WordArray:
    """The state of the stream for one use: a plan's digest, a purpose, a seed and a number."""
    key = hashlib.sha256()
    text = seed.encode("utf-8", "surrogatepass")
    for field in (digest, purpose.encode(), text, str(number).encode()):
        key.update(len(field).to_bytes(8, "big") + field)
    return np.frombuffer(key.digest(), "<u8").astype(np.uint64)


Words = tuple[np.uint64, np.uint64, np.uint64, np.uint64]


@inner
def _advance(a: np.uint64, b: np.uint64, c: np.uint64, d: np.uint64) -> tuple[np.uint64, Words]:
    """The generator's next 64 bits, and its next state."""
    spread = b * np.uint64(5)
    bits = ((spread << np.uint64(7)) | (spread >> np.uint64(57))) * np.uint64(9)
    c ^= a
    d ^= b
    turned = (d << np.uint64(45)) | (d >> np.uint64(19))
    return bits, (a ^ d, b ^ c, c ^ (b << np.uint64(17)), turned)


@inner
def word(state: WordArray) -> np.uint64:
    """The next 64 bits."""
    bits, after = _advance(state[0], state[1], state[2], state[3])
    state[0], state[1], state[2], state[3] = after
    return bits


@inner
def ticket(state: WordArray) -> float:
    """A uniform whole number below `TICKETS`."""
    return float(np.int64(word(state) >> np.uint64(12)))


@inner
def fill_tickets(state: WordArray, tickets: FloatArray, count: int) -> None:
    """The next `count` tickets. It is quicker than `ticket`, since the state stays in registers."""
    words = state[0], state[1], state[2], state[3]
    for place in range(count):
        bits, words = _advance(words[0], words[1], words[2], words[3])
        tickets[place] = float(np.int64(bits >> np.uint64(12)))
    state[0], state[1], state[2], state[3] = words


@inner
def below(state: WordArray, bound: int) -> int:
    """A uniform whole number under `bound`, which is less than 2³² (Lemire's method)."""
    limit = np.uint64(bound)
    mask = np.uint64(0xFFFFFFFF)
    while True:
        product = (word(state) >> np.uint64(32)) * limit
        if product & mask >= limit or product & mask >= (mask + np.uint64(1)) % limit:
            return np.int64(product >> np.uint64(32))  # type: ignore[return-value]


@inner
def coin(state: WordArray, chance: float) -> bool:
    """True with probability `chance` exactly: a tie in 52 bits is settled by the next 52."""
    while True:
        drawn = ticket(state)
        share = chance * TICKETS
        whole = np.floor(share)
        if drawn != whole:
            return bool(drawn < whole)
        chance = share - whole


@inner
def choose(state: WordArray, weights: FloatArray, count: int, total: float) -> int:
    """An index below `count`, in proportion to `weights`, whose sum is the positive `total`.

    Each index owns whole tickets and one more that wins with the fraction left over. A ticket that
    wins nothing is drawn again, so no rounding error passes from one index to another.
    """
    while True:
        drawn = ticket(state)
        for index in range(count):
            share = weights[index] / total * (TICKETS - 2.0**30)
            whole = np.floor(share)
            if drawn < whole:
                return index
            if drawn == whole:
                if coin(state, share - whole):
                    return index
                break
            drawn -= whole + 1.0
