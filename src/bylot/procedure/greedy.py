"""Attempts at a panel by the greedy procedure of Flanigan et al. (Nature, 2021)."""

import hashlib

import numpy as np

from bylot.core.arrays import BoolArray, IntArray, WordArray
from bylot.core.canonical.coded import Coded
from bylot.core.canonical.randomness import below, stream
from bylot.core.kernels import inner, kernel

_STEPS_A_CHUNK = 1_000_000
_LONGEST_CHUNK = 1024


class Greedy:
    """Numbered attempts in chunks. Their successes, in order, are independent panels.

    `precedence` lists the values; of two that are equally urgent, the earlier one is served.
    """

    def __init__(self, coded: Coded, precedence: IntArray) -> None:
        self._coded = coded
        self._precedence = precedence
        order = precedence.astype("<i8").tobytes()
        self._digest = hashlib.sha256(b"legacy" + coded.digest() + order).digest()
        steps = coded.codes.size + coded.size * coded.values
        self.chunk_length = max(1, min(_LONGEST_CHUNK, _STEPS_A_CHUNK // steps))
        self._entries = np.argsort(coded.codes.ravel(), kind="stable")
        self._slots = np.argsort(self._entries).reshape(coded.codes.shape)
        self._starts = np.append(0, np.cumsum(coded.counts()))
        self._residents = np.argsort(coded.households, kind="stable")
        self._doors = np.append(0, np.cumsum(np.bincount(coded.households)))

    def chunk(self, purpose: str, seed: str, number: int) -> tuple[IntArray, IntArray]:
        """Which of one chunk's attempts succeeded, and their panels."""
        coded = self._coded
        panels = np.empty((self.chunk_length, coded.size), np.int64)
        succeeded = np.empty(self.chunk_length, np.bool_)
        _attempts(
            (coded.codes, self._starts, self._entries // coded.features, self._slots.copy()),
            (coded.households, self._doors, self._residents),
            (coded.low, coded.high, self._precedence),
            np.empty((2, coded.values), np.int64),
            stream(self._digest, purpose, seed, number),
            panels,
            succeeded,
        )
        return np.flatnonzero(succeeded), panels[succeeded]


Queues = tuple[IntArray, IntArray, IntArray, IntArray]
"""`codes`, `starts`, `queue` and `slots`. A value's people fill `queue` from `starts[value]`, with
those who are left in front. `slots[person, feature]` is where the person stands. Removal is a swap
to the back, so a new attempt has only to reset the counts."""
Homes = tuple[IntArray, IntArray, IntArray]
"""`households`, `doors` and `residents`. A household fills `residents` from `doors[household]`."""
Quotas = tuple[IntArray, IntArray, IntArray]
"""`low`, `high` and `precedence`."""


@inner
def _remove(queues: Queues, left: IntArray, person: int) -> None:
    codes, starts, queue, slots = queues
    if slots[person, 0] >= starts[codes[person, 0]] + left[codes[person, 0]]:
        return
    for feature in range(codes.shape[1]):
        value = codes[person, feature]
        left[value] -= 1
        slot = slots[person, feature]
        back = starts[value] + left[value]
        other = queue[back]
        queue[slot] = other
        slots[other, feature] = slot
        queue[back] = person
        slots[person, feature] = back


@inner
def _most_urgent(quotas: Quotas, seated: IntArray, left: IntArray) -> int:
    """The value with the largest (minimum − seated) / people left, or −1 if the attempt is lost."""
    low, _, precedence = quotas
    best = -1
    best_need = 0
    best_left = 1
    for value in precedence:
        need = low[value] - seated[value]
        if need > left[value]:
            return -1
        if left[value] > 0 and (best < 0 or need * best_left > best_need * left[value]):
            best = value
            best_need = need
            best_left = left[value]
    return best


@inner
def _attempt(
    queues: Queues,
    homes: Homes,
    quotas: Quotas,
    counts: IntArray,
    state: WordArray,
    panel: IntArray,
) -> bool:
    codes, starts, queue, _ = queues
    households, doors, residents = homes
    low, high, _ = quotas
    seated = counts[0]
    left = counts[1]
    for value in range(len(low)):
        seated[value] = 0
        left[value] = starts[value + 1] - starts[value]
    for seat in range(len(panel)):
        for value in range(len(low)):
            while seated[value] == high[value] and left[value] > 0:
                _remove(queues, left, queue[starts[value] + left[value] - 1])
        urgent = _most_urgent(quotas, seated, left)
        if urgent < 0:
            return False
        person = panel[seat] = queue[starts[urgent] + below(state, left[urgent])]
        for feature in range(codes.shape[1]):
            seated[codes[person, feature]] += 1
        for place in range(doors[households[person]], doors[households[person] + 1]):
            _remove(queues, left, residents[place])
    short = False
    for value in range(len(low)):
        short |= seated[value] < low[value]
    return not short


@kernel
def _attempts(
    queues: Queues,
    homes: Homes,
    quotas: Quotas,
    counts: IntArray,
    state: WordArray,
    panels: IntArray,
    succeeded: BoolArray,
) -> None:
    for number in range(len(panels)):
        succeeded[number] = _attempt(queues, homes, quotas, counts, state, panels[number])
