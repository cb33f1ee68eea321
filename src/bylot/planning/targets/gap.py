"""How near the optimum a search has proved itself to be."""

import math

import numpy as np

from bylot.core.arrays import FloatArray
from bylot.core.messages import Message
from bylot.core.progress import Run
from bylot.planning.targets.pricing_oracle import TASK


class GapTracker:
    """The optimality gap that is wanted and those that are proved, for a time limit to report.

    Attributes
    ----------
    wanted : float
        The gap at which the search may end.
    gap, least_gap : float
        The latest gap that was proved, and the least so far.
    lowest_gap : float
        LexiMin's gap for the lowest chance alone.
    witness : ndarray of float
        What gave the best bound so far: each profile's price for the lowest chance, or its chance
        where a smooth objective's tangent was taken.
    """

    def __init__(self, wanted: float, run: Run) -> None:
        self.wanted = wanted
        self.gap = math.inf
        self.least_gap = math.inf
        self.lowest_gap = math.inf
        self.witness: FloatArray = np.empty(0)
        self._run = run

    def report(self, gap: float, done: float = 0.0, total: float | None = None) -> bool:
        """Note a proved gap, and say whether it is small enough."""
        self.gap = max(gap, 0.0)
        self.least_gap = min(self.least_gap, self.gap)
        self._run.report(TASK, done, total)
        return gap <= self.wanted

    def out_of_time(self) -> Message:
        """What was proved when time ran out, and a gap that would have been accepted by then."""
        gap = self.least_gap
        if not gap < 1:
            return Message("time-limit.no-gap")
        advised = 1.1 * gap + 1e-9
        if self.lowest_gap < gap:
            lowest = self.lowest_gap
            return Message("time-limit.gap-and-lowest", gap=gap, lowest=lowest, advised=advised)
        return Message("time-limit.gap", gap=gap, advised=advised)
