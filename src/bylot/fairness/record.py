"""How near the optimum a search has proved itself to be."""

import math

from bylot.fairness.market import TASK
from bylot.progress import Run


class Record:
    """The gap that is wanted and the gap that is proved, which a time limit can then report."""

    def __init__(self, wanted: float, run: Run) -> None:
        self.wanted, self.gap, self._run = wanted, math.inf, run

    def report(self, gap: float, done: float = 0.0, total: float | None = None) -> bool:
        """Note a proved gap, and say whether it is small enough."""
        self.gap = max(gap, 0.0)
        self._run.report(TASK, done, total)
        return gap <= self.wanted
