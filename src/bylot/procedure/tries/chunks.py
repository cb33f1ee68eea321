"""Numbered tries in chunks, whose successes are independent panels. Specification: "Chunks".

The engines of both procedures make their tries in this way.
"""

import itertools
import math
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Generator
from contextlib import closing
from functools import partial
from typing import Protocol

import numpy as np

from bylot.core.arrays import BoolArray, FloatArray, IntArray, WordArray
from bylot.core.canonical.coded import Coded
from bylot.core.canonical.randomness import choose
from bylot.core.kernels import kernel
from bylot.core.progress import Run

_PRIOR_PANELS = 2
"""Progress reports only. The expected acceptance counts for as much as this many successes."""


class ChunkedPlan(Protocol):
    """What the plans of both engines have."""

    @property
    def chunk(self) -> int:
        """Tries to a stream."""


class TryEngine(ABC):
    """Draws valid panels with probability proportional to Π μ, the product of the plan's weights.

    Attributes
    ----------
    digest : bytes
        The key of the streams.
    table_bytes : int
        The memory that the main table takes, or the branches' trees.
    """

    coded: Coded
    plan: ChunkedPlan
    digest: bytes
    table_bytes: int

    @abstractmethod
    def settled_values(self) -> tuple[BoolArray, BoolArray]:
        """For display: the values that are settled before the stages, and by their end."""

    @abstractmethod
    def chunk(self, purpose: str, seed: str, number: int) -> IntArray:
        """Return the panels of one chunk's successful tries, in the order of the tries."""

    def panels(
        self, count: int, purpose: str, seed: str, run: Run, acceptance: float
    ) -> Generator[IntArray, None, None]:
        """Yield the first `count` successes, in batches."""
        chunk = partial(self.chunk, purpose, seed)
        return first_successes(chunk, self.plan.chunk, count, run, acceptance)


def first_successes(
    chunk: Callable[[int], IntArray], length: int, count: int, run: Run, acceptance: float
) -> Generator[IntArray, None, None]:
    """Yield the first `count` panels of chunks 0, 1, 2…, each of `length` tries.

    Chunks are read in their numbered order, whichever thread finishes first. The clock and
    `acceptance`, the share of tries that is expected to succeed, serve progress reports alone.
    """
    started = time.monotonic()
    found = 0
    chunks = run.map(chunk, itertools.count())
    with closing(chunks):
        for done, panels in enumerate(chunks, 1):
            if len(panels):
                yield panels[: count - found]
                found += len(panels)
            if found >= count:
                return
            tries = done * length
            tries_each = (tries + _PRIOR_PANELS / acceptance) / (found + _PRIOR_PANELS)
            tries_left = (count - found) * tries_each
            seconds = tries_left * (time.monotonic() - started) / tries
            run.report("trying-panels", tries, tries + tries_left, seconds)


def choose_branches(masses: FloatArray, tries: int, rng: WordArray) -> IntArray:
    """Each try's branch, in proportion to mass."""
    branch_of = np.empty(tries, np.int64)
    _choose_branches(masses, math.fsum(masses), branch_of, rng)
    return branch_of


@kernel
def _choose_branches(masses: FloatArray, total: float, branch_of: IntArray, rng: WordArray) -> None:
    for number in range(len(branch_of)):
        branch_of[number] = choose(rng, masses, len(masses), total)
