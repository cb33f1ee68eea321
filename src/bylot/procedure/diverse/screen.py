"""From candidates to panels. Specification: "The screen"."""

from typing import NamedTuple

import numpy as np

from bylot.core.arrays import BoolArray, IntArray, WordArray
from bylot.core.canonical.randomness import below, coin
from bylot.core.kernels import inner, kernel
from bylot.procedure.diverse.proposal import UNIT, Pooling


class Screen(NamedTuple):
    """What the screen knows of a problem."""

    least: int
    vectors: IntArray
    households: IntArray
    repeat_weights: IntArray
    """W of each vector, or 0 if it is not pooled."""
    people: IntArray
    """Everyone, by vector and then rising."""
    starts: IntArray
    """Where each vector begins in `people`, and then their number."""

    @classmethod
    def of(cls, pooling: Pooling) -> "Screen":
        return cls(
            least=pooling.least,
            vectors=np.ascontiguousarray(pooling.vectors),
            households=np.array(pooling.coded.households, np.int64),
            repeat_weights=pooling.repeat_weights * pooling.pooled,
            people=np.argsort(pooling.vectors, kind="stable"),
            starts=np.append(0, np.cumsum(pooling.sizes)),
        )


def screened(screen: Screen, candidates: IntArray, rng: WordArray) -> tuple[BoolArray, IntArray]:
    """Which of these sorted candidates are kept, and the sorted panels that those give."""
    panels = np.array(candidates, np.int64, order="C")
    kept = np.zeros(len(panels), np.bool_)
    seats = np.zeros(len(screen.repeat_weights), np.int64)
    dealt_in = np.full(len(screen.vectors), -1, np.int64)
    housed_in = np.full(len(screen.vectors), -1, np.int64)
    _screen(screen, panels, kept, seats, dealt_in, housed_in, rng)
    return kept, np.sort(panels[kept], axis=1)


@kernel
def _screen(
    screen: Screen,
    panels: IntArray,
    kept: BoolArray,
    seats: IntArray,
    dealt_in: IntArray,
    housed_in: IntArray,
    rng: WordArray,
) -> None:
    """`dealt_in` and `housed_in` hold the last row that seated each person and each household."""
    for row in range(len(panels)):
        panel = panels[row]
        if _counts_suffice(screen, panel, seats) and _wins_coins(screen, panel, seats, rng):
            _deal(screen, panel, row, dealt_in, rng)
            kept[row] = _lives_apart(screen, panel, row, housed_in)
        for person in panel:
            seats[screen.vectors[person]] = 0


@inner
def _counts_suffice(screen: Screen, panel: IntArray, seats: IntArray) -> bool:
    """Count each vector's seats, and say whether there are enough vectors, all with their leads."""
    vector_count = 0
    for person in panel:
        vector = screen.vectors[person]
        if seats[vector] == 0:
            if screen.repeat_weights[vector] and person != screen.people[screen.starts[vector]]:
                return False
            vector_count += 1
        seats[vector] += 1
    return vector_count >= screen.least


@inner
def _wins_coins(screen: Screen, panel: IntArray, seats: IntArray, rng: WordArray) -> bool:
    for person in panel:
        vector = screen.vectors[person]
        weight = screen.repeat_weights[vector]
        if weight and seats[vector] > 1 and person == screen.people[screen.starts[vector]]:
            power = 1.0
            for _ in range(seats[vector] - 1):
                power *= weight / UNIT
            if not coin(rng, 1.0 / (seats[vector] * power)):
                return False
    return True


@inner
def _deal(screen: Screen, panel: IntArray, row: int, dealt_in: IntArray, rng: WordArray) -> None:
    """Give each pooled seat to any person of its vector who has none yet."""
    for place in range(len(panel)):
        vector = screen.vectors[panel[place]]
        if screen.repeat_weights[vector]:
            start = screen.starts[vector]
            while True:
                person = screen.people[start + below(rng, screen.starts[vector + 1] - start)]
                if dealt_in[person] != row:
                    break
            dealt_in[person] = row
            panel[place] = person


@inner
def _lives_apart(screen: Screen, panel: IntArray, row: int, housed_in: IntArray) -> bool:
    for person in panel:
        household = screen.households[person]
        if housed_in[household] == row:
            return False
        housed_in[household] = row
    return True
