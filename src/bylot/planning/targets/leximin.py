"""LexiMin as a run of linear programs: raise the lowest chances, fix them, and go on."""

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.messages import Message
from bylot.core.progress import Run
from bylot.planning.targets.columns import Mixture, Profiles
from bylot.planning.targets.gap import GapTracker
from bylot.planning.targets.pricing_oracle import PricingOracle
from bylot.solver.highs import UndecidedError
from bylot.solver.linear import LinearProgram, Solution

_LEVEL = 0  # The place of the level among the variables. The caller's follow it.
_BINDING = 1e-7  # The least share of the duals at which a profile is held to be unable to rise.
_CARRIED_WEIGHT = 300.0  # Of an earlier level's duals in the prices for the later ones.


class _MaximinProgram:
    """The linear program that raises the lowest of the chances that are not yet fixed.

    ::

        maximise    level
        such that   seats[p] >= sizes[p] * level           for each free profile p
                    seats[p] >= sizes[p] * p's own level   for each fixed one

    These rows come first. The caller adds the variables that give seats, and their own rows have
    the bounds `low` and `high`.
    """

    def __init__(self, sizes: IntArray, low: FloatArray, high: FloatArray) -> None:
        count = len(sizes)
        self.program = LinearProgram(
            low=np.append(np.zeros(count), low), high=np.append(np.full(count, np.inf), high)
        )
        self.program.add_columns(
            gains=np.ones(1),
            most=np.full(1, 2.0),
            rows=np.arange(count),
            columns=np.zeros(count, np.int64),
            factors=-sizes.astype(np.float64),
        )
        self.free = np.ones(count, np.bool_)
        self._sizes = sizes
        self._levels = np.zeros(count)
        self._slack = 0.0

    def solve(self, run: Run) -> Solution:
        # Rounding in the fixed levels can leave no solution; they are then lowered very slightly.
        while (solution := self.program.solve(run)) is None:
            self._slack = max(1e-10, 10 * self._slack)
            if self._slack > 1e-6:
                raise UndecidedError(Message("undecided.precision"))
            self._set_bounds(np.flatnonzero(~self.free))
        return solution

    def fix(self, level: float, duals: FloatArray) -> None:
        """Fix at this level the profiles that are unable to rise above it.

        By complementary slackness, a row with a positive dual is tight in every optimum.
        """
        shares = np.where(self.free, duals[: len(self.free)] * self._sizes, -1.0)
        binding = shares >= min(_BINDING, shares.max())
        fixed = np.flatnonzero(self.free if level > 1 - 1e-9 else binding)
        self.free[fixed] = False
        self._levels[fixed] = level
        for profile in fixed.tolist():
            self.program.set_factor(profile, _LEVEL, 0.0)
        self._set_bounds(fixed)

    def widest_duals(self, level: float, duals: FloatArray, run: Run) -> FloatArray:
        """Duals that name every profile unable to rise, where a basis's may name just one.

        They are the mean of those met while fixing profiles until the level rises, which is undone.
        """
        were_free = self.free.copy()
        total = np.zeros(len(duals))
        while self.free.any():
            total += duals
            self.fix(level, duals)
            solution = self.solve(run)
            duals = solution.duals
            if solution.values[_LEVEL] > level + 1e-9:
                break
        for profile in np.flatnonzero(were_free & ~self.free).tolist():
            self.program.set_factor(profile, _LEVEL, -float(self._sizes[profile]))
            self.program.set_bounds(profile, 0.0, np.inf)
        self.free = were_free
        mean: FloatArray = total / (total[: len(were_free)] * self._sizes)[were_free].sum()
        return mean

    def _set_bounds(self, fixed: IntArray) -> None:
        for profile in fixed.tolist():
            seats = (self._levels[profile] - self._slack) * self._sizes[profile]
            self.program.set_bounds(profile, seats, np.inf)


def relaxed_leximin(profiles: Profiles, run: Run) -> tuple[FloatArray, FloatArray]:
    """Return the LexiMin chances when quotas and households need only be met on average.

    The second result is each profile's dual price at the lowest level.

    Notes
    -----
    The variables are the profiles' seats in the `PanelModel`, with fractions allowed. Every
    distribution's mean seats meet its constraints, so none beats these chances in LexiMin's order.
    """
    rules = profiles.model.program
    count = profiles.count
    maximin = _MaximinProgram(
        profiles.sizes, rules.low.astype(np.float64), rules.high.astype(np.float64)
    )
    maximin.program.add_columns(
        gains=np.zeros(count),
        most=rules.most.astype(np.float64),
        rows=np.append(np.arange(count), count + rules.rows),
        columns=np.append(np.arange(count), rules.columns),
        factors=np.ones(count + len(rules.rows)),
    )
    prices = np.zeros(count)
    while maximin.free.any():
        run.report("solving-the-relaxation", count - maximin.free.sum(), count)
        solution = maximin.solve(run)
        if maximin.free.all():
            prices = _unit_prices(solution.duals, profiles)
        maximin.fix(solution.values[_LEVEL], solution.duals)
    chances: FloatArray = np.clip(solution.values[_LEVEL + 1 :] / profiles.sizes, 0.0, 1.0)
    return chances, prices


def _unit_prices(duals: FloatArray, profiles: Profiles) -> FloatArray:
    """The profiles' duals, rid of rounding so that none is negative and people's sum to 1."""
    prices = np.where(duals[: profiles.count] > 0, duals[: profiles.count], 0.0)
    unit: FloatArray = prices / (prices * profiles.sizes).sum()
    return unit


def relaxation_gap(chances: FloatArray, relaxed: FloatArray, *, lowest_only: bool) -> float:
    """The largest difference from the relaxation's chances, or that between the lowest of each."""
    return float(relaxed.min() - chances.min() if lowest_only else np.abs(chances - relaxed).max())


def generate_leximin(
    oracle: PricingOracle,
    panels: IntArray,
    relaxed: FloatArray,
    tracker: GapTracker,
    *,
    lowest_only: bool,
) -> Mixture:
    """Return the LexiMin mixture of valid panels, by column generation.

    Parameters
    ----------
    oracle : PricingOracle
        The source of columns.
    panels : ndarray of int
        The columns to start from.
    relaxed : ndarray of float
        The chances of `relaxed_leximin`. The search ends if it comes within the gap of these.
    tracker : GapTracker
        Has the gap that is wanted, and gets the one that is proved.
    lowest_only : bool
        Whether to stop after the first level, which is MaxiMin.

    Notes
    -----
    The master program is a `_MaximinProgram` whose variables are the shares of the known panels,
    and whose last row makes them sum to 1. The profiles' duals are the prices, and minus the last
    row's is the threshold. By weak duality, any mixture that keeps the fixed levels has::

        its level <= level + (the most that any valid panel is worth - threshold)

    Columns are added until that bound is within the gap of the level. Then the profiles that
    cannot rise are fixed, and the next level begins. The proved gap is the largest of any level.
    """
    profiles = oracle.profiles
    run = oracle.run
    master = _MaximinProgram(profiles.sizes, low=np.ones(1), high=np.ones(1))
    shares_row = profiles.count

    def add(new: IntArray) -> None:
        matrix = profiles.seat_matrix(new)
        master.program.add_columns(
            gains=np.zeros(len(new)),
            most=np.full(len(new), np.inf),
            rows=np.append(matrix.rows, np.full(len(new), shares_row)),
            columns=np.append(matrix.columns, np.arange(len(new))),
            factors=np.append(matrix.seats, np.ones(len(new))),
        )

    add(panels)
    worst_gap = 0.0
    bound = float(relaxed.min())
    last_level = -1.0
    margin = 0.9 * tracker.wanted
    # The fixed levels' duals are duals of the later programs too. Adding them to the prices rules
    # out the many panels that those levels cannot use.
    carried_prices = np.zeros(profiles.count)
    carried_threshold = 0.0
    while master.free.any():
        solution = master.solve(run)
        level = float(solution.values[_LEVEL])
        shares = solution.values[_LEVEL + 1 :]
        mixture = Mixture(panels, np.maximum(shares, 0.0))
        duals = solution.duals
        if level < last_level + 1e-9:
            duals = master.widest_duals(level, duals, run)

        is_lowest = master.free.all()
        chances = profiles.chances(panels, mixture.shares)
        gap = relaxation_gap(chances, relaxed, lowest_only=lowest_only)
        if is_lowest:
            tracker.lowest_gap = max(bound - level, 0.0)
        if lowest_only:
            gap = min(gap, tracker.lowest_gap)
        if tracker.report(gap, int((~master.free).sum()), profiles.count):
            return mixture.trimmed()

        prices = np.maximum(duals[:shares_row], 0.0)
        threshold = -float(duals[shares_row])
        new = panels[:0]
        if bound - level > margin / 10:
            full_threshold = threshold + carried_threshold
            priced = oracle.find_columns(
                prices + carried_prices,
                mixture,
                full_threshold,
                margin,
                solve=bound - level > margin,
            )
            proved = level + priced.bound - full_threshold
            if is_lowest and proved < bound:
                tracker.witness = _unit_prices(duals, profiles)
            bound = min(bound, proved)
            new = priced.panels
            useless = len(new) > 0 and profiles.worth(new, prices).max() < threshold + 1e-8
            if useless and carried_prices.any():
                carried_prices = np.zeros(profiles.count)
                carried_threshold = 0.0

        if len(new) == 0:  # This level is proved.
            worst_gap = max(worst_gap, bound - level)
            bound = 1.0
            last_level = level
            if is_lowest:
                tracker.lowest_gap = worst_gap
            if lowest_only:
                break
            master.fix(level, duals)
            scale = _CARRIED_WEIGHT / max(float((prices * profiles.sizes).sum()), 1.0)
            carried_prices = carried_prices + scale * prices
            carried_threshold += scale * threshold
            continue

        if len(panels) > 3 * profiles.count + 200:
            gains = solution.reduced_gains[_LEVEL + 1 :]
            idle = (gains < min(float(np.median(gains)), -1e-8)) & (shares == 0)
            master.program.drop_columns(_LEVEL + 1 + np.flatnonzero(idle))
            panels = panels[~idle]
        add(new)
        panels = np.vstack([panels, new])
    tracker.gap = worst_gap
    return mixture.trimmed()
