"""Whether any panel exists, and why not. This is the only door to HiGHS, which loads on use."""

from bylot.feasibility.certainty import prove_certain
from bylot.feasibility.model import find_panel
from bylot.feasibility.reasons import plain_reasons
from bylot.feasibility.solver import UndecidedError

__all__ = ["UndecidedError", "find_panel", "plain_reasons", "prove_certain"]
