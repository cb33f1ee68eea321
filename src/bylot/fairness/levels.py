"""LexiMin as a run of linear programs: raise the lowest chances, settle them, and go on."""

import numpy as np

from bylot.arrays import FloatArray, IntArray
from bylot.fairness.columns import Mixture, Profiles
from bylot.fairness.market import Market
from bylot.fairness.record import Record
from bylot.feasibility import UndecidedError
from bylot.feasibility.linear import LinearProgram
from bylot.progress import Run

_BINDING = 1e-7  # The least share of the duals at which a profile is held to be stuck.


class _Levels:
    """A row for each profile: its seats reach its size × its level. Variable 0 is the open level."""

    def __init__(self, sizes: IntArray, low: FloatArray, high: FloatArray) -> None:
        count = len(sizes)
        self.program = LinearProgram(
            np.append(np.zeros(count), low), np.append(np.full(count, np.inf), high)
        )
        level = np.arange(count), np.zeros(count, np.int64), -sizes.astype(np.float64)
        self.program.add_columns(np.ones(1), np.full(1, 2.0), level)
        self.open = np.ones(count, np.bool_)
        self._sizes, self._levels, self._slack = sizes, np.zeros(count), 0.0

    def solve(self, run: Run) -> tuple[FloatArray, FloatArray, FloatArray]:
        # Rounding in the settled levels can leave no solution; they then give way by a hair.
        while (solution := self.program.solve(run)) is None:
            self._slack = max(1e-10, 10 * self._slack)
            if self._slack > 1e-6:
                raise UndecidedError("The solver lost its precision. Try another method.")
            self._hold(np.flatnonzero(~self.open))
        return solution

    def settle(self, level: float, duals: FloatArray) -> None:
        """Fix the profiles that cannot rise above this level."""
        shares = np.where(self.open, duals[: len(self.open)] * self._sizes, -1.0)
        stuck = np.flatnonzero(
            self.open if level > 1 - 1e-9 else shares >= min(_BINDING, shares.max())
        )
        self.open[stuck], self._levels[stuck] = False, level
        for profile in stuck.tolist():
            self.program.set_factor(profile, 0, 0.0)
        self._hold(stuck)

    def _hold(self, profiles: IntArray) -> None:
        for profile in profiles.tolist():
            seats = (self._levels[profile] - self._slack) * self._sizes[profile]
            self.program.set_bounds(profile, seats, np.inf)


def relaxed_leximin(profiles: Profiles, run: Run) -> FloatArray:
    """The LexiMin chances when quotas need only be met on average. No distribution beats them."""
    rules, count = profiles.model.program, profiles.count
    levels = _Levels(profiles.sizes, rules.low.astype(np.float64), rules.high.astype(np.float64))
    rows = np.append(np.arange(count), count + rules.rows)
    entries = rows, np.append(np.arange(count), rules.columns), np.ones(len(rows))
    levels.program.add_columns(np.zeros(count), rules.most.astype(np.float64), entries)
    while levels.open.any():
        run.report("solving the relaxation", count - levels.open.sum(), count)
        values, _, duals = levels.solve(run)
        levels.settle(values[0], duals)
    chances: FloatArray = np.clip(values[1:] / profiles.sizes, 0.0, 1.0)
    return chances


def generate_leximin(
    market: Market, panels: IntArray, bound: float, record: Record, *, lowest_only: bool
) -> Mixture:
    """Column generation from these panels. `bound` is on the lowest chance.

    Each level is proved to be within the record's gap of the best that the lower levels allow.
    """
    profiles, run = market.profiles, market.run
    levels = _Levels(profiles.sizes, np.ones(1), np.ones(1))

    def add(new: IntArray) -> None:
        rows, columns, seats = profiles.entries(new)
        rows, columns = (
            np.append(rows, np.full(len(new), profiles.count)),
            np.append(columns, np.arange(len(new))),
        )
        entries = rows, columns, np.append(seats, np.ones(len(new)))
        levels.program.add_columns(np.zeros(len(new)), np.full(len(new), np.inf), entries)

    add(panels)
    worst = 0.0
    while levels.open.any():
        values, gains, duals = levels.solve(run)
        level, mixture = float(values[0]), Mixture(panels, values[1:])
        prices, par = np.maximum(duals[:-1], 0.0), -float(duals[-1])
        new = panels[:0]
        if bound - level > record.wanted / 100:
            offer = market.offer(prices, mixture, par, record.wanted / 10)
            bound, new = min(bound, level + offer.bound - par), offer.panels
        record.report(max(worst, bound - level), int((~levels.open).sum()), profiles.count)
        if len(new) == 0 or bound - level <= record.wanted / 10:
            worst, bound = max(worst, bound - level), 1.0
            if lowest_only:
                break
            levels.settle(level, duals)
            continue
        if len(panels) > 3 * profiles.count + 200:
            idle = (gains[1:] < min(float(np.median(gains[1:])), -1e-8)) & (values[1:] == 0)
            levels.program.drop_columns(1 + np.flatnonzero(idle))
            panels = panels[~idle]
        add(new)
        panels = np.vstack([panels, new])
    record.gap = worst
    return mixture.trimmed()
