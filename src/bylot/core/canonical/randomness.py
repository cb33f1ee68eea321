"""From a seed to random choices, with no step left to a library (procedure.md, "Streams").

The one assumption is that a stream's words are independent and uniform. Given that, `below` and
`coin` are exact, and `choose` is exact for its shares, which are two roundings from its weights. So
every error is *relative*, however small the probability. An absolute error would not do: rejection
sampling would divide it by the acceptance rate.
"""

import hashlib
import os

import numpy as np

from bylot.core.arrays import FloatArray, WordArray
from bylot.core.canonical.digests import length_prefixed, utf8
from bylot.core.errors import InputError
from bylot.core.kernels import inner
from bylot.core.messages import Fault, Message

_SEED_BYTES = 32  # As many as a stream's state holds.

_WORD_BITS = 64
_HALF_WORD_BITS = np.uint64(32)
_HALF_WORD_VALUES = np.uint64(2**32)
_LOW_HALF = np.uint64(2**32 - 1)

# The parameters of xoshiro256**, as its authors, Blackman and Vigna, published them. The first
# three scramble one word of the state into the output. The last two step the state, with a period
# of 2²⁵⁶ − 1.
_FIRST_MULTIPLIER = np.uint64(5)
_OUTPUT_ROTATION = 7
_SECOND_MULTIPLIER = np.uint64(9)
_STATE_SHIFT = np.uint64(17)
_STATE_ROTATION = 45

# A double holds every whole number up to 2⁵³, so arithmetic on tickets of 52 bits is exact.
_TICKET_BITS = 52
_TICKET_SHIFT = np.uint64(_WORD_BITS - _TICKET_BITS)
TICKETS = 2.0**_TICKET_BITS
"""The number of different tickets."""

_SPARE_TICKETS = 2.0**30  # Those that `choose` does not share out. Its notes say why.

Words = tuple[np.uint64, np.uint64, np.uint64, np.uint64]


def settle_seed(seed: str | int | None) -> str:
    """The seed as text, or 256 bits from the operating system when there is none."""
    if seed is None:
        return os.urandom(_SEED_BYTES).hex()
    if not isinstance(seed, str | int | np.integer):
        raise InputError(Fault.of(Message("bad-seed", seed=repr(seed))))
    return str(seed)


def stream(key: bytes, purpose: str, seed: str, number: int) -> WordArray:
    """Return the first state of the stream for one use.

    Parameters
    ----------
    key : bytes
        A digest of the problem and of whatever else decides how the stream is used.
    purpose : str
        The kind of use, such as "try" or "walk".
    seed : str
        The draw's seed, exactly as given.
    number : int
        Which chunk of tries, or which chain.

    Returns
    -------
    WordArray
        The SHA-256 of the four fields, as four little-endian words. Each choice below changes it
        in place.

    Notes
    -----
    Each field follows its length, so different uses never hash the same bytes. Work that has its
    own stream gives the same result on any thread and in any order.
    """
    fields = [key, utf8(purpose), utf8(seed), utf8(str(number))]
    digest = hashlib.sha256(b"".join(map(length_prefixed, fields))).digest()
    return np.frombuffer(digest, "<u8").astype(np.uint64)


@inner
def _rotate_left(bits: np.uint64, places: int) -> np.uint64:
    return (bits << np.uint64(places)) | (bits >> np.uint64(_WORD_BITS - places))


@inner
def _xoshiro(a: np.uint64, b: np.uint64, c: np.uint64, d: np.uint64) -> tuple[np.uint64, Words]:
    """One step of xoshiro256**: its output and its next state, all modulo 2⁶⁴."""
    bits = _rotate_left(b * _FIRST_MULTIPLIER, _OUTPUT_ROTATION) * _SECOND_MULTIPLIER
    c ^= a
    d ^= b
    return bits, (a ^ d, b ^ c, c ^ (b << _STATE_SHIFT), _rotate_left(d, _STATE_ROTATION))


@inner
def word(state: WordArray) -> np.uint64:
    """The next 64 bits."""
    bits, after = _xoshiro(state[0], state[1], state[2], state[3])
    state[0], state[1], state[2], state[3] = after
    return bits


@inner
def ticket(state: WordArray) -> float:
    """A uniform whole number below `TICKETS`: the top 52 bits of a word."""
    return float(np.int64(word(state) >> _TICKET_SHIFT))


@inner
def fill_tickets(state: WordArray, tickets: FloatArray, count: int) -> None:
    """The same as `count` calls of `ticket`, but quicker, since the state stays in registers."""
    words = (state[0], state[1], state[2], state[3])
    for place in range(count):
        bits, words = _xoshiro(words[0], words[1], words[2], words[3])
        tickets[place] = float(np.int64(bits >> _TICKET_SHIFT))
    state[0], state[1], state[2], state[3] = words


@inner
def below(state: WordArray, bound: int) -> int:
    """Return a uniform whole number under `bound`, by Lemire's method.

    Parameters
    ----------
    state : WordArray
        The stream.
    bound : int
        m, from 1 to 2³² − 1.

    Notes
    -----
    With x uniform under 2³², the product x × m is uniform over the multiples of m under m × 2³².
    The result is r when it lies in [r × 2³², (r + 1) × 2³²). Those intervals hold unequal numbers
    of multiples, so a product among the first 2³² mod m numbers of its interval is drawn again. The
    length of what is left is divisible by m, so every r has exactly ⌊2³² ÷ m⌋ products.
    """
    limit = np.uint64(bound)
    while True:
        product = (word(state) >> _HALF_WORD_BITS) * limit
        offset = product & _LOW_HALF
        # The first test implies the second, and nearly always spares its division.
        if offset >= limit or offset >= _HALF_WORD_VALUES % limit:
            return np.int64(product >> _HALF_WORD_BITS)  # type: ignore[return-value]


@inner
def coin(state: WordArray, chance: float) -> bool:
    """Return True with probability `chance` exactly, however small that is.

    Parameters
    ----------
    state : WordArray
        The stream.
    chance : float
        p. From 1 upwards the result is always True. For NaN it is False.

    Notes
    -----
    Successive tickets are the digits, in base 2⁵², of a real number U that is uniform in [0, 1).
    The result is whether U < p, which the first digit in which they differ decides. Scaling by a
    power of two, taking the floor and subtracting it are all exact, so p's digits are its own.
    """
    while True:
        drawn = ticket(state)
        share = chance * TICKETS
        whole = np.floor(share)
        if drawn != whole:
            return bool(drawn < whole)
        chance = share - whole


@inner
def choose(state: WordArray, weights: FloatArray, count: int, total: float) -> int:
    """Return an index under `count`, with a probability in proportion to its weight.

    Parameters
    ----------
    state : WordArray
        The stream.
    weights : FloatArray
        None is negative. Only the first `count` are read.
    count : int
        The number of indices.
    total : float
        The weights' sum, which is positive. It may be off by rounding.

    Notes
    -----
    Index i has the share sᵢ = weightᵢ ÷ total × (2⁵² − 2³⁰). It owns ⌊sᵢ⌋ tickets that win, and one
    more that wins by ``coin(sᵢ − ⌊sᵢ⌋)``. So one ticket gives i with probability sᵢ ÷ 2⁵² exactly.
    A ticket that wins nothing is drawn again, which makes the law sᵢ ÷ Σ s. An error in `total`
    cancels there, and no index's rounding passes to another.

    That needs every owned ticket to exist: Σ (⌊sᵢ⌋ + 1) ≤ 2⁵². The 2³⁰ spare tickets see to it.
    They cover the extra ticket of up to 2²⁹ indices, and a `total` that is too small by up to 10⁻⁷
    of itself. They cost a second ticket about once in 2²² choices.
    """
    while True:
        drawn = ticket(state)
        for index in range(count):
            share = weights[index] / total * (TICKETS - _SPARE_TICKETS)
            whole = np.floor(share)
            if drawn < whole:
                return index
            if drawn == whole:
                if coin(state, share - whole):
                    return index
                break
            drawn -= whole + 1.0
