"""The cheapest widening of the quotas that lets a panel exist."""

from dataclasses import dataclass

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.canonical.coded import Coded
from bylot.core.progress import Run
from bylot.solver.highs import Program, improve, solve
from bylot.solver.model import PanelModel

_TASK = "looking-for-a-repair"
_NODES = 500
_TOLERANCE = 1e-5


@dataclass(frozen=True, slots=True, eq=False)
class Nearest:
    """A panel that misses the quotas by little."""

    panel: IntArray
    proved: bool
    """Whether no panel misses them at less cost."""


def nearest_panel(
    coded: Coded, floor: IntArray, ceiling: IntArray, prices: FloatArray, run: Run
) -> Nearest | None:
    """The panel within `floor` and `ceiling` that misses the quotas at least cost, if any.

    A seat short of a value's minimum costs its price, and a seat over a maximum costs 1. The
    number of seats and the households always hold. Raises `UndecidedError` if the solver finds
    neither a panel nor a proof that there is none.
    """
    model = PanelModel(coded)
    base = model.program
    values = np.arange(coded.values)
    profiles = len(base.most)
    ones = np.ones(coded.values, np.int64)
    program = Program(
        costs=np.concatenate([base.costs, prices, ones]),
        most=np.concatenate([base.most, coded.low - floor, ceiling - coded.high]),
        rows=np.concatenate([base.rows, values, values]),
        columns=np.concatenate([base.columns, profiles + np.arange(2 * coded.values)]),
        factors=np.concatenate([base.factors, ones, -ones]),
        low=base.low,
        high=base.high,
    )
    if (program.most < 0).any():
        return None

    def cost(numbers: IntArray) -> float:
        return float((program.costs * numbers).sum())

    above_all = cost(program.most) + 1
    found, bound = improve(program, above_all, run, _TASK, _NODES)[:2]
    if found:
        best = min(found, key=cost)
        proved = cost(best) <= bound + _TOLERANCE
    elif bound >= above_all or (some := solve(program, run, _TASK, 20 * _NODES, 1.0)) is None:
        return None
    else:
        best = some
        proved = False
    panel = model.members(best[:profiles])
    Coded(coded.codes, coded.feature_of, floor, ceiling, coded.size, coded.households).recheck(
        panel[None, :]
    )
    return Nearest(panel, proved)
