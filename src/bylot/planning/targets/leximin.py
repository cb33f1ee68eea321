"""LexiMin as a run of linear programs: raise the lowest chances, settle them, and go on."""

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.messages import Message
from bylot.core.progress import Run
from bylot.planning.targets.columns import Mixture, Profiles
from bylot.planning.targets.gap import Record
from bylot.planning.targets.pricing_oracle import PricingOracle
from bylot.solver.highs import UndecidedError
from bylot.solver.linear import LinearProgram

_BINDING = 1e-7  # The least share of the duals at which a profile is held to be stuck.
_ANCHOR = 300.0


class _Levels:
    """A row for each profile: its seats reach its size × its level. Variable 0 is that level."""

    def __init__(self, sizes: IntArray, low: FloatArray, high: FloatArray) -> None:
        count = len(sizes)
        self.program = LinearProgram(
            np.append(np.zeros(count), low), np.append(np.full(count, np.inf), high)
        )
        level = np.arange(count), np.zeros(count, np.int64), -sizes.astype(np.float64)
        self.program.add_columns(np.ones(1), np.full(1, 2.0), level)
        self.open = np.ones(count, np.bool_)
        self._sizes = sizes
        self._levels = np.zeros(count)
        self._slack = 0.0

    def solve(self, run: Run) -> tuple[FloatArray, FloatArray, FloatArray]:
        # Rounding in the settled levels can leave no solution; they then give way by a hair.
        while (solution := self.program.solve(run)) is None:
            self._slack = max(1e-10, 10 * self._slack)
            if self._slack > 1e-6:
                raise UndecidedError(Message("undecided.precision"))
            self._hold(np.flatnonzero(~self.open))
        return solution

    def settle(self, level: float, duals: FloatArray) -> None:
        """Fix the profiles that these duals show to be unable to rise above this level."""
        shares = np.where(self.open, duals[: len(self.open)] * self._sizes, -1.0)
        binding = shares >= min(_BINDING, shares.max())
        stuck = np.flatnonzero(self.open if level > 1 - 1e-9 else binding)
        self.open[stuck] = False
        self._levels[stuck] = level
        for profile in stuck.tolist():
            self.program.set_factor(profile, 0, 0.0)
        self._hold(stuck)

    def widest_duals(self, level: float, duals: FloatArray, run: Run) -> FloatArray:
        """Duals that name every profile stuck at this level, where a basis's may name just one.

        They are the mean of those met while settling the level for a trial.
        """
        were_open = self.open.copy()
        total = np.zeros(len(duals))
        while self.open.any():
            total += duals
            self.settle(level, duals)
            values, _, duals = self.solve(run)
            if values[0] > level + 1e-9:
                break
        for profile in np.flatnonzero(were_open & ~self.open).tolist():
            self.program.set_factor(profile, 0, -float(self._sizes[profile]))
            self.program.set_bounds(profile, 0.0, np.inf)
        self.open = were_open
        mean: FloatArray = total / (total[: len(were_open)] * self._sizes)[were_open].sum()
        return mean

    def _hold(self, profiles: IntArray) -> None:
        for profile in profiles.tolist():
            seats = (self._levels[profile] - self._slack) * self._sizes[profile]
            self.program.set_bounds(profile, seats, np.inf)


def relaxed_leximin(profiles: Profiles, run: Run) -> FloatArray:
    """The LexiMin chances when quotas need only be met on average. No distribution beats them."""
    rules = profiles.model.program
    count = profiles.count
    levels = _Levels(profiles.sizes, rules.low.astype(np.float64), rules.high.astype(np.float64))
    rows = np.append(np.arange(count), count + rules.rows)
    entries = rows, np.append(np.arange(count), rules.columns), np.ones(len(rows))
    levels.program.add_columns(np.zeros(count), rules.most.astype(np.float64), entries)
    while levels.open.any():
        run.report("solving-the-relaxation", count - levels.open.sum(), count)
        values, _, duals = levels.solve(run)
        levels.settle(values[0], duals)
    chances: FloatArray = np.clip(values[1:] / profiles.sizes, 0.0, 1.0)
    return chances


def relaxation_gap(chances: FloatArray, target: FloatArray, *, lowest_only: bool) -> float:
    """How far these chances are from the relaxation's, which no distribution beats."""
    return float(target.min() - chances.min() if lowest_only else np.abs(chances - target).max())


def generate_leximin(
    market: PricingOracle,
    panels: IntArray,
    target: FloatArray,
    record: Record,
    *,
    lowest_only: bool,
) -> Mixture:
    """Column generation from these panels, where `target` is the relaxation's optimum.

    Each level is proved to be within the record's gap of the best that the lower levels allow.
    """
    profiles = market.profiles
    run = market.run
    levels = _Levels(profiles.sizes, np.ones(1), np.ones(1))

    def add(new: IntArray) -> None:
        rows, columns, seats = profiles.entries(new)
        rows = np.append(rows, np.full(len(new), profiles.count))
        columns = np.append(columns, np.arange(len(new)))
        entries = rows, columns, np.append(seats, np.ones(len(new)))
        levels.program.add_columns(np.zeros(len(new)), np.full(len(new), np.inf), entries)

    add(panels)
    worst = 0.0
    bound = float(target.min())
    last = -1.0
    margin = 0.9 * record.wanted
    anchor = np.zeros(profiles.count)
    anchor_par = 0.0
    while levels.open.any():
        values, gains, duals = levels.solve(run)
        level = float(values[0])
        mixture = Mixture(panels, np.maximum(values[1:], 0.0))
        if level < last + 1e-9:
            duals = levels.widest_duals(level, duals, run)
        first = levels.open.all()
        chances = profiles.chances(panels, mixture.shares)
        gap = relaxation_gap(chances, target, lowest_only=lowest_only)
        if first:
            record.lowest_gap = max(bound - level, 0.0)
        gap = min(gap, record.lowest_gap) if lowest_only else gap
        if record.report(gap, int((~levels.open).sum()), profiles.count):
            return mixture.trimmed()
        prices = np.maximum(duals[:-1], 0.0)
        par = -float(duals[-1])
        new = panels[:0]
        if bound - level > margin / 10:
            # The settled levels' duals are duals here too. Adding them prices out the many panels
            # that those levels cannot use.
            asked = prices + anchor
            asked_par = par + anchor_par
            offer = market.offer(asked, mixture, asked_par, margin, solve=bound - level > margin)
            bound = min(bound, level + offer.bound - asked_par)
            new = offer.panels
            if anchor.any() and len(new) and profiles.worth(new, prices).max() < par + 1e-8:
                anchor = np.zeros(profiles.count)
                anchor_par = 0.0
        if len(new) == 0:
            worst = max(worst, bound - level)
            bound = 1.0
            last = level
            if first:
                record.lowest_gap = worst
            if lowest_only:
                break
            levels.settle(level, duals)
            scale = _ANCHOR / max(float((prices * profiles.sizes).sum()), 1.0)
            anchor = anchor + scale * prices
            anchor_par = anchor_par + scale * par
            continue
        if len(panels) > 3 * profiles.count + 200:
            idle = (gains[1:] < min(float(np.median(gains[1:])), -1e-8)) & (values[1:] == 0)
            levels.program.drop_columns(1 + np.flatnonzero(idle))
            panels = panels[~idle]
        add(new)
        panels = np.vstack([panels, new])
    record.gap = worst
    return mixture.trimmed()
