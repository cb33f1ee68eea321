"""From a problem to a plan for the tree, with a forecast of its tries.

Pilots have streams of their own and never see the user's seed. No clock is read.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.canonical.coded import Coded
from bylot.core.canonical.randomness import stream
from bylot.core.progress import Run
from bylot.planning.tree.discounts import Counts, Discounted, discount_stage
from bylot.planning.tree.envelope import Choice, candidates, choose_curves
from bylot.planning.tree.order import choose_order
from bylot.planning.tree.particles import Passage, send_particles
from bylot.planning.tries.tilt import fit_tilt, round_to_bits
from bylot.procedure.tree import limits
from bylot.procedure.tree.branches import BranchBuilder
from bylot.procedure.tree.cells import find_units
from bylot.procedure.tree.curves import VARIANCE_UNITS
from bylot.procedure.tree.engine import TreeEngine
from bylot.procedure.tree.plan import Curve, TreePlan
from bylot.procedure.tries.limits import LimitError

_RATES = np.array([0, 0.03, 0.08, 0.17, 0.3, 0.47, 0.7, 1])
"""At which discounts are measured, as shares of the steepest."""
_LARGEST_DISCOUNTS = (300.0, 100.0, 30.0, 0.0)
"""Of λ × V. Each is tried in turn while the branches pass a limit."""
_LEAST_VARIANCE = 0.5
"""A curve gains nothing below this."""
_THETA_STEP = 2.0**-8
"""Coarse enough that machines whose `exp` differs nearly always agree on the plan."""

# Seconds on two cores of the nominal machine, fitted to measurements.
_TRY = 2e-7
_STAGE = 1e-7
_PLACE = 1e-9
_DIVIDING = 1.4e-8
_TERM = 3.5e-9
_PRODUCT = 7e-11
_ENTRY = 9e-8
"""For each entry of each branch."""

_PILOT_SEATS = 60_000
"""Particles times seats, in one population."""
_PARTICLES = range(100, 1_001)
_POPULATIONS = 2
_BLIND_PASSING = 0.3
"""The guess for each stage that no particle reached."""
_LEAST_ACCEPTANCE = 1e-280
_CHUNK_SECONDS = 0.04


@dataclass(frozen=True, slots=True)
class TreeForecast:
    """A plan, and what to expect of it on the nominal machine."""

    plan: TreePlan
    acceptance: float
    try_seconds: float
    build_seconds: float
    costs: FloatArray
    """−log of the share of tries that each value's stage lets through."""
    found_a_panel: bool
    """Whether the pilot proved that one exists."""

    @property
    def panel_seconds(self) -> float:
        return self.try_seconds / self.acceptance

    def seconds(self, demand: float) -> float:
        """The time to build the engine and draw this many panels."""
        return self.build_seconds + demand * self.panel_seconds


class TreePlanner:
    """Plans for a presolved problem with at least one seat.

    It raises `LimitError` if no tree can hold the problem, as when no panel exists.

    Parameters
    ----------
    coded : Coded
        The problem.
    weights : IntArray or None
        μ of each person, if they differ.
    """

    def __init__(self, coded: Coded, weights: IntArray | None) -> None:
        self._coded = coded
        logs = np.zeros(coded.people) if weights is None else np.log(weights)
        softness = np.ones(coded.values)
        tilt = fit_tilt(coded, logs, coded.households, softness)
        order = choose_order(coded, tilt.chances)
        top = coded.feature_of[order[0]]
        threshold = None
        if len(np.unique(coded.households)) < coded.people:
            # A unit's seats are lost to the stages, each of which then passes a little less.
            threshold = round_to_bits((coded.values - coded.features) / (4 * coded.size), 4)
            odds = np.exp(logs + tilt.theta[coded.codes].sum(axis=1) + tilt.theta[-1])
            units = find_units(coded, coded.codes[:, top], odds, threshold)
            alone = coded.people + 1 + np.arange(coded.people)
            tilt = fit_tilt(coded, logs, np.where(units > 0, units, alone), softness, tilt)
        even = ((coded.high - coded.low + 1) ** 2 - 1) / 12  # The variance over a whole quota.
        free = tilt.covariance.diagonal()[:-1]
        variances = even * free / np.maximum(even + free, _THETA_STEP)
        means = np.clip(tilt.mean[:-1], coded.low, coded.high)
        means *= coded.size / np.bincount(coded.feature_of, means)[coded.feature_of]
        self._counts = Counts(means[list(order)], variances[list(order)])
        self._theta = tilt.theta[:-1]
        self._plain = TreePlan(
            order=order,
            tilt=_rounded(self._theta),
            curves=(),
            unit_threshold=threshold,
            chunk=1,
            weights=None if weights is None else tuple(weights.tolist()),
            log_base=_rounded(tilt.theta[-1:], limits.LARGEST_LOG_BASE)[0],
        )

    def forecast(self, run: Run, largest_discount: float = _LARGEST_DISCOUNTS[0]) -> TreeForecast:
        """Choose the curves and run a pilot, for which only the main branch is built."""
        run.report("planning")
        coded = self._coded
        curves, share = self._choose_curves(largest_discount, run)
        plan = replace(self._plain, curves=curves)
        builder = BranchBuilder(coded, plan)
        main = builder.build(builder.terms[0])
        key = plan.digest(coded)
        count = min(max(_PILOT_SEATS // coded.size, _PARTICLES[0]), _PARTICLES[-1])

        def pilot(number: int) -> Passage:
            rng = stream(key, "pilot", "", number)
            return send_particles(coded, builder.order, builder.tree, main, count, rng)

        passages = list(run.map(pilot, range(_POPULATIONS)))
        stages = builder.order.stages()
        found = np.mean([_success(passage, len(stages), count) for passage in passages])
        acceptance = min(max(float(found) / (1 + share), _LEAST_ACCEPTANCE), 1.0)
        furthest = max(passages, key=lambda passage: len(passage.stages))
        try_seconds = _try_seconds(furthest)
        costs = np.zeros(coded.values)
        for position, means in zip(stages, furthest.stages, strict=False):
            costs[plan.order[position]] = -math.log(max(means.passing, 0.5 / count))
        return TreeForecast(
            plan=replace(plan, chunk=_chunk_size(try_seconds, acceptance)),
            acceptance=acceptance,
            try_seconds=try_seconds,
            build_seconds=len(builder.terms) * len(main.weight) * _ENTRY,
            costs=costs,
            found_a_panel=any((passage.clashes == 0).any() for passage in passages),
        )

    def build(self, forecast: TreeForecast, run: Run) -> tuple[TreeEngine, TreeForecast]:
        """The engine, with gentler curves and a new forecast if a branch passes a limit."""
        for largest_discount in _LARGEST_DISCOUNTS[1:]:
            try:
                return TreeEngine(self._coded, forecast.plan, run), forecast
            except LimitError:
                forecast = self.forecast(run, largest_discount)
        return TreeEngine(self._coded, forecast.plan, run), forecast

    def _choose_curves(self, largest_discount: float, run: Run) -> tuple[tuple[Curve, ...], float]:
        """The curves, and their branches' masses as a share of the main one's."""
        plain = BranchBuilder(self._coded, self._plain)
        order = plain.order
        cells = plain.tree.cells
        levels = np.repeat(cells.level, np.diff(cells.offset))
        variance = plain.tree.variances.variance / VARIANCE_UNITS
        means = np.bincount(levels, plain.plain * variance, len(order.value))
        numbers = len(plain.plain) + self._coded.values * (self._coded.size + 1)
        most = min(limits.MOST_CURVES, (limits.ROOM // numbers - 1) // (limits.MOST_KNOTS - 1))
        best = np.argsort(-means, kind="stable")[: most if largest_discount else 0]
        positions = sorted(best[means[best] >= _LEAST_VARIANCE].tolist())

        def measure(position: int) -> Discounted:
            steepest = min(limits.STEEPEST_DISCOUNT, largest_discount / means[position])
            return discount_stage(plain, position, steepest * _RATES, self._counts)

        measured = list(run.map(measure, positions))
        grids = []
        for earlier, (position, discounted) in enumerate(zip(positions, measured, strict=True)):
            width = order.high[position] - order.low[position] + 1
            factor = np.exp(-abs(self._theta[order.value[position]]) * np.arange(width))
            grids.append(candidates(discounted, factor, earlier))
        curves = []
        share = 0.0
        for position, discounted, choice in zip(
            positions, measured, choose_curves(grids), strict=True
        ):
            if choice is not None:
                curves.append(self._curve(position, discounted, choice))
                share += choice.share
        return tuple(curves), share

    def _curve(self, position: int, discounted: Discounted, choice: Choice) -> Curve:
        order = self._plain.order
        curve = Curve(
            order[position], choice.points, choice.power, choice.variances, choice.heights, ()
        )
        shifts = (discounted.shifts_at(line.slope * curve.power) for line in curve.lines())
        tilts = tuple(_rounded(self._theta + shift[np.argsort(order)]) for shift in shifts)
        return replace(curve, tilts=tilts)


def _rounded(theta: FloatArray, largest: int = limits.LARGEST_THETA) -> tuple[float, ...]:
    within = np.clip(theta, -largest, largest)
    return tuple((np.round(within / _THETA_STEP) * _THETA_STEP + 0.0).tolist())


def _success(passage: Passage, stages: int, count: int) -> float:
    """About the valid panels' weight over the main branch's mass, even if the population died."""
    weight = math.prod(means.weight or 0.5 / count for means in passage.stages)
    if not len(passage.panels):
        return weight * _BLIND_PASSING ** (stages - len(passage.stages))
    return weight * math.exp(-float(passage.clashes.mean()))


def _try_seconds(passage: Passage) -> float:
    seconds = _TRY
    reaching = 1.0
    for means in passage.stages:
        work = _PLACE * means.places + _DIVIDING * means.dividing
        work += _TERM * means.terms + _PRODUCT * means.products
        seconds += reaching * (_STAGE + work)
        reaching *= means.passing
    return seconds


def _chunk_size(try_seconds: float, acceptance: float) -> int:
    """A power of two: about the tries of one panel, or those of a short call if they are fewer."""
    tries = min(max(1 / acceptance, 0.002 / try_seconds), _CHUNK_SECONDS / try_seconds)
    return min(1 << max(4, round(math.log2(tries))), limits.LONGEST_CHUNK)
