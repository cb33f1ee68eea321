"""The valid panel that is worth most at given prices."""

from dataclasses import dataclass, replace

import numpy as np

from bylot.arrays import FloatArray, IntArray
from bylot.feasibility.model import PanelModel
from bylot.feasibility.solver import improve
from bylot.progress import Run


@dataclass(frozen=True, slots=True)
class Offer:
    """Valid panels worth more than was asked, and a proved bound on the worth of any."""

    panels: IntArray
    bound: float
    nodes: int = 0


def best_panels(
    model: PanelModel,
    prices: FloatArray,
    least: float,
    run: Run,
    task: str,
    nodes: int | None = None,
) -> Offer:
    """Panels worth over `least`, where a seat is worth its profile's price.

    With no limit on `nodes`, an empty offer proves that there is none.
    """
    # The solver's tolerances are absolute, so the prices are centred and spread out.
    centre = float(np.median(prices))
    scale = 1e3 / max(float(np.abs(prices - centre).max()), 1e-12)
    shift = centre * model.coded.size
    program = replace(model.program, costs=(centre - prices) * scale)
    found, bound, used = improve(program, (shift - least) * scale, run, task, nodes)
    panels = np.array([model.panel(seats) for seats in found], np.int64)
    return Offer(panels.reshape(len(found), model.coded.size), shift - bound / scale, used)
