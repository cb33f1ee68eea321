"""MaxEntropy: every valid panel has the same probability."""

from bylot.core.problem import Problem
from bylot.core.progress import Run
from bylot.core.stored import parse
from bylot.methods.base import Options
from bylot.methods.weighted import Weighted
from bylot.planning.existence import presolved
from bylot.procedure.plan import Nothing


class MaxEnt(Weighted):
    """The uniform law over valid panels. `tilt=False` is for measuring what the tilt gains."""

    method = "maxent"

    def __init__(self, problem: Problem, options: Options, run: Run, *, tilt: bool = True) -> None:
        if options.stored is not None:
            parse(Nothing, options.stored.law, "law")
        reduced = presolved(problem, options.stored, run)
        super().__init__(problem, reduced, None, options, run, tilt=tilt)
