import itertools
import math
import random
from collections import Counter

import numpy as np
import pytest
from procedure.tries.handmade import SIGNIFICANCE
from scipy.special import chdtrc

from bylot.core.canonical.randomness import stream
from bylot.procedure.tree.convolution import choose_count, convolve, empty_convolution

GUARD = 64


def partial_sums(laws):
    """Each Pᵢ, summed in the order that the specification gives."""
    rows = [[1.0]]
    for law in laws:
        row = [0.0] * (len(rows[-1]) + len(law) - 1)
        for way, chance in enumerate(law):
            for place, before in enumerate(rows[-1]):
                row[way + place] += chance * before
        rows.append(row)
    return rows


def guarded(size, laws):
    """Room for `size` seats that holds these laws, and the longer array in which its Pᵢ lie.

    All the rest is NaN, which spoils any result that rests on an entry that was never set.
    """
    work = empty_convolution(size)
    whole = np.full(len(work.partial) + 2 * GUARD, np.nan)
    flat = list(itertools.chain(*laws))
    work.laws[:] = np.nan
    work.laws[: len(flat)] = flat
    work.starts[1 : len(laws) + 1] = np.cumsum([len(law) for law in laws])
    # Lanes beyond a window turn NaN into NaN, so the guards need a value of their own.
    whole[:GUARD] = whole[-GUARD:] = -7.0
    return work._replace(partial=whole[GUARD:-GUARD]), whole


def check_window(size, laws, rows, lowest, highest):
    work, whole = guarded(size, laws)
    stride, last = convolve(work, len(laws), max(map(len, laws), default=1), lowest, highest)
    assert (whole[:GUARD] == -7).all()
    assert (whole[-GUARD:] == -7).all()
    # A draw may read any x from which the window can be reached, even where Pᵢ does not exist.
    for later, row in enumerate(reversed(rows)):
        start = last - later * stride
        wanted = [row[x] if 0 <= x < len(row) else 0.0 for x in range(lowest, highest + 1)]
        assert work.partial[start + lowest : start + highest + 1].tolist() == wanted
        if later < len(laws):
            lowest = max(lowest, 0) - len(laws[-1 - later]) + 1
            highest = min(highest, len(row) - 1)


def random_laws(rng, ways):
    return [[rng.random() * rng.choice([1, 1, 1, 1e-9, 0]) for _ in range(n)] for n in ways]


@pytest.mark.parametrize(
    "ways",
    [
        [],
        [1],
        [2],
        [20],
        [1] * 5,
        [2] * 19,
        [3] * 9,
        [2, 11, 1, 2, 4, 2],
        [10, 2, 2],
        [2, 2, 1, 17],
    ],
    ids=str,
)
def test_every_window_is_the_plain_convolution_to_the_bit(ways):
    laws = random_laws(random.Random(1), ways)
    rows = partial_sums(laws)
    size = max(sum(max(n - 1, 1) for n in ways), 1)  # The fewest seats that can have these ways.
    for window in itertools.combinations_with_replacement(range(len(rows[-1])), 2):
        check_window(size, laws, rows, *window)


@pytest.mark.parametrize("size", [1, 2, 3, 7, 8, 9, 16, 33, 100])
def test_the_room_holds_the_longest_rows_together_with_the_most_of_them(size):
    rng = random.Random(size)
    for seats in range(1, size + 1, 1 + size // 20):
        ways = [seats + 1] + [2] * (size - seats)
        for laws in (random_laws(rng, ways), random_laws(rng, ways[::-1])):
            check_window(size, laws, partial_sums(laws), rng.choice([0, size]), size)


def test_counts_that_are_drawn_given_their_sum_have_the_conditional_law():
    laws = [[0.2, 0.8], [0.1, 0.5, 0.4], [1.0], [0.7, 0.3], [0.3, 0.0, 0.3, 0.4], [0.5, 0.5]]
    work, _ = guarded(9, laws)
    stride, last = convolve(work, len(laws), 4, 4, 4)
    rng = stream(b"", "test", "1", 0)
    seen = Counter()
    for _ in range(4000):
        counts = []
        for later, index in enumerate(reversed(range(len(laws))), 1):
            counts.append(choose_count(work, index, last - later * stride, 4 - sum(counts), rng))
        seen[tuple(reversed(counts))] += 1
    odds = {
        counts: math.prod(law[count] for law, count in zip(laws, counts, strict=True))
        for counts in itertools.product(*(range(len(law)) for law in laws))
        if sum(counts) == 4
    }
    due = {counts: 4000 * one / sum(odds.values()) for counts, one in odds.items() if one}
    assert seen.keys() <= due.keys()
    statistic = sum((seen[counts] - mean) ** 2 / mean for counts, mean in due.items())
    assert chdtrc(len(due) - 1, statistic) > SIGNIFICANCE
