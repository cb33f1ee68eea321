"""The panels of `legacy`, in the order of their seating, for a bounded number of attempts."""

import itertools
from contextlib import closing
from typing import NamedTuple

import numpy as np

from bylot.core.arrays import IntArray
from bylot.core.errors import TimeLimitError
from bylot.core.messages import Message
from bylot.core.progress import Run
from bylot.procedure.greedy import Greedy, GreedyLaw

_PILOT_ATTEMPTS = 20_000
_FOR_ALL_PANELS = 200  # Successes among them: 1 attempt in 100.
_FOR_SOME_PANELS = 20  # 1 in 1,000.
_FEWEST_PANELS = 1_000


class Successes(NamedTuple):
    panels: IntArray
    acceptance: float
    """The share of attempts that gave a panel."""


def fewer_panels(count: int) -> int:
    """The size of a sample whose panels are very dear: a tenth of the usual, but not too few."""
    return max(count // 10, min(count, _FEWEST_PANELS))


def attempt_panels(law: GreedyLaw, count: int, seed: str, run: Run) -> Successes:
    """The law's first `count` panels, or `fewer_panels` if under 1 attempt in 100 succeeds.

    Raises
    ------
    TimeLimitError
        With the code "gave-up", if under 1 attempt in 1,000 succeeds.
    """
    greedy = Greedy(law.coded, law.precedence)
    pilot_chunks = -(-_PILOT_ATTEMPTS // greedy.chunk_length)
    batches = []
    found = 0
    chunks = run.map(lambda number: greedy.chunk("try", seed, number), itertools.count())
    with closing(chunks):
        for done, (_, panels) in enumerate(chunks, 1):
            law.coded.recheck(panels)
            batches.append(panels)
            found += len(panels)
            if done == pilot_chunks and found < _FOR_SOME_PANELS:
                raise TimeLimitError(Message("gave-up", attempts=_PILOT_ATTEMPTS))
            if done == pilot_chunks and found < _FOR_ALL_PANELS:
                count = fewer_panels(count)
            if found >= count:
                break
            run.report("attempting-panels", found, count)
    return Successes(np.concatenate(batches)[:count], found / (len(batches) * greedy.chunk_length))
