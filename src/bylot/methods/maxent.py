"""MaxEntropy: every valid panel has the same probability."""

from bylot.methods.base import Options
from bylot.methods.existence import reduced_or_raise
from bylot.methods.weighted import Weighted
from bylot.problem import Problem
from bylot.progress import Run


class MaxEnt(Weighted):
    """The uniform law over valid panels. `tilt=False` is for measuring what the tilt gains."""

    method = "maxent"

    def __init__(self, problem: Problem, options: Options, run: Run, *, tilt: bool = True) -> None:
        reduced = reduced_or_raise(problem, problem._coded, run)
        super().__init__(problem, reduced, None, options.approximate, run, tilt=tilt)
