"""LexiMin by plain column generation, as Flanigan et al. (Nature, 2021) describe it.

It is a control for `column_sources.py` and `hidden_quotas.py`. Unlike in bylot's own search, a
column names people and not profiles, and each is an integer program's best panel at some prices.
"""

import highspy
import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.canonical.coded import Coded
from bylot.core.progress import Run
from bylot.planning.targets.columns import Mixture
from bylot.solver.model import PanelModel
from bylot.solver.pricing import best_panels

# These three are the published method's.
_OPENING_ROUNDS = 3  # For each person.
_DISCOUNT = 0.8
_TOLERANCE = 5e-4

_SLACK = 1e-6  # Fixed chances give way by so much, so that rounding leaves a solution.


def textbook_leximin(coded: Coded, *, interior: bool = True) -> Mixture:
    """A LexiMin distribution over panels of people.

    The prices are `interior` duals, as published, or else the simplex method's.
    """
    model = PanelModel(coded, marks=np.arange(coded.people))
    master = _Master(coded.people, interior)
    for panel in _opening_panels(model):
        master.add(panel)
    while master.free.any():
        level, prices, threshold = master.solve()
        panel = _best_panel(model, prices, threshold + _TOLERANCE)
        if panel is None:
            master.fix(master.free & (prices > _TOLERANCE), level)
        else:
            master.add(panel)
    return master.mixture()


def _opening_panels(model: PanelModel) -> list[IntArray]:
    """The best panels under multiplicative weights, which fall each time a person is seated."""
    people = model.coded.people
    weights = np.random.default_rng(1).uniform(0.99, 1, people)
    panels = {}
    for _ in range(_OPENING_ROUNDS * people):
        panel = _best_panel(model, weights, 0.0)
        if panel.tobytes() in panels:
            weights = (weights + 1) / 2
        panels[panel.tobytes()] = panel
        weights[panel] *= _DISCOUNT
        weights /= weights.mean()
    return list(panels.values())


def _best_panel(model: PanelModel, prices: FloatArray, threshold: float) -> IntArray | None:
    """The valid panel that is worth most, to a part in 10,000, if it beats the threshold."""
    by_profile = np.bincount(model.profile_of, prices)
    best = None
    while True:
        found = best_panels(model, by_profile, threshold, Run(1), "pricing")
        if len(found.panels) == 0:
            return best
        worth = prices[found.panels].sum(axis=1)
        best = found.panels[worth.argmax()]
        threshold = worth.max() * (1 + 1e-4)
        if found.bound <= threshold:
            return best


class _Master:
    """Maximise the lowest chance that is not yet fixed, over the shares of the known panels.

    The first variable is that level. There is a row for each person, and a last one for the shares.
    """

    def __init__(self, people: int, interior: bool) -> None:
        self.free = np.ones(people, np.bool_)
        self._panels: list[IntArray] = []
        self._highs = highspy.Highs()
        self._set(output_flag=False, threads=1, presolve="off")
        if interior:
            self._set(solver="ipm", run_crossover="off")
        for _ in range(people):
            self._highs.addRow(0, np.inf, 0, [], [])
        self._highs.addRow(1, 1, 0, [], [])
        self._highs.addCol(-1, 0, np.inf, people, np.arange(people), -np.ones(people))

    def add(self, panel: IntArray) -> None:
        rows = np.append(panel, len(self.free))
        self._highs.addCol(0, 0, np.inf, len(rows), rows, np.ones(len(rows)))
        self._panels.append(panel)

    def solve(self) -> tuple[float, FloatArray, float]:
        """The level, each person's price, and the worth that a new panel must beat."""
        solution = self._solution()
        duals = np.array(solution.row_dual)
        return solution.col_value[0], duals[:-1], -duals[-1]

    def fix(self, people: IntArray, level: float) -> None:
        for person in np.flatnonzero(people).tolist():
            self.free[person] = False
            self._highs.changeCoeff(person, 0, 0)
            self._highs.changeRowBounds(person, level - _SLACK, np.inf)

    def mixture(self) -> Mixture:
        """A vertex with the fixed chances, so it has at most about one panel for each person."""
        self._highs.changeColBounds(0, 0, 0)
        self._set(solver="simplex")
        return Mixture(np.array(self._panels), np.array(self._solution().col_value[1:])).trimmed()

    def _solution(self) -> highspy.HighsSolution:
        self._highs.run()
        status = self._highs.getModelStatus()
        if status != status.kOptimal:
            raise RuntimeError(f"The master program ended with {status}.")
        return self._highs.getSolution()

    def _set(self, **options: object) -> None:
        for name, value in options.items():
            if self._highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
                raise RuntimeError(f"HiGHS refused the option {name}.")
