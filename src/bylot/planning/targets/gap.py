"""How near the optimum a search has proved itself to be."""

import math

from bylot.core.progress import Run
from bylot.planning.targets.pricing_oracle import TASK


class Record:
    """The gap that is wanted and the gap that is proved, which a time limit can then report."""

    def __init__(self, wanted: float, run: Run) -> None:
        self.wanted = wanted
        self._run = run
        self.gap = self.least_gap = math.inf
        self.lowest_gap = math.inf
        """LexiMin's gap for the lowest chance alone."""

    def report(self, gap: float, done: float = 0.0, total: float | None = None) -> bool:
        """Note a proved gap, and say whether it is small enough."""
        self.gap = max(gap, 0.0)
        self.least_gap = min(self.least_gap, self.gap)
        self._run.report(TASK, done, total)
        return gap <= self.wanted

    def advice(self) -> str:
        """What was proved when time ran out, and what the user can do."""
        if not self.least_gap < 1:
            return "No useful gap to the optimum was proved yet. Allow more time."
        proved = f"The proved gap to the optimum was {self.least_gap:.2g}"
        if self.lowest_gap < self.least_gap:
            proved += f", and {self.lowest_gap:.2g} for the lowest chance"
        option = f"--gap {1.1 * self.least_gap + 1e-9:.2g}"
        return f"{proved}. Allow more time, or accept a plan that is less fair with {option}."
