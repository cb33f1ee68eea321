"""Choose which vectors the proposal of `diverse` pools, and forecast how many candidates are kept.

Any choice gives the same law. Pooling suits a vector that often has no seat, and leaving it alone
suits one that nearly always has several.

Both rest on saddle-point bounds. Give each value a factor, so that a person of some vector has the
odds x, and give each counted vector the factor t. A vector of m people then has the mass

    in the wanted law:   1 + t × ((1 + x)ᵐ − 1)
    pooled:              (1 + t × m × x) × (1 + x × W ÷ 256)ᵐ⁻¹
    not pooled:          t × (1 + x)ᵐ

The least product of the masses, over the factors to the power of their quotas, is about the weight
of all the panels or of all the candidates. Their ratio is the share that is kept.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

from bylot.core.arrays import BoolArray, FloatArray
from bylot.core.canonical.coded import Coded
from bylot.core.progress import Run
from bylot.procedure.diverse.proposal import UNIT, Pooling

_LARGEST_LOG = 20.0  # Of a factor. The best is infinite when a quota needs a whole group.
_STEPS = 300
_LEAST_LOG2_SHARE = -60  # Any smaller share is as hopeless.
_TIE = 0.1  # Logarithms of masses that are this near count as equal.


class _Masses(NamedTuple):
    """For each vector, the logarithm of its mass, and its derivatives by log x and by log t."""

    logs: FloatArray
    seats: FloatArray
    counted: FloatArray


class _Saddle(NamedTuple):
    """The logarithms of a bound, of each vector's x, and of t."""

    bound: float
    odds: FloatArray
    bonus: float


def choose_pooling(coded: Coded, least: int, run: Run) -> Pooling:
    """The pooling that is forecast to waste the fewest candidates."""
    run.report("planning")
    vectors = coded.vectors()
    shared = np.bincount(vectors) > 1
    everything = Pooling(coded, least, vectors, shared)
    if least == coded.size:  # Then the proposal seats leads alone, and no coin is tossed.
        return everything
    saddle = _Model(everything).saddle(wanted=True)
    gains = _Model(everything).pooling_gains(saddle)
    choices = [np.zeros_like(shared), shared & (gains > _TIE), shared]
    poolings = [replace(everything, pooled=pooled) for pooled in choices]
    costs = []
    for pooling in poolings:
        run.check()
        costs.append(round(_Model(pooling).log_candidates() / _TIE))
    return poolings[costs.index(min(costs))]


def kept_share(pooling: Pooling) -> float:
    """About the share of candidates that the screen keeps: a power of two, so machines agree."""
    model = _Model(pooling)
    log_share = model.saddle(wanted=True).bound - model.log_candidates()
    return 2.0 ** int(np.clip(round(log_share / np.log(2)), _LEAST_LOG2_SHARE, 0))


class _Model:
    """The vectors of a pooling, taken as independent."""

    def __init__(self, pooling: Pooling) -> None:
        self._pooling = pooling
        self._sizes = pooling.sizes.astype(np.float64)
        self._codes = pooling.coded.codes[pooling.leads]
        self._repeat_logs = np.log(pooling.repeat_weights / UNIT)
        self._countable = pooling.pooled | (self._sizes == 1)

    def pooling_gains(self, saddle: _Saddle) -> FloatArray:
        """How much pooling each vector lowers the logarithm of its mass."""
        return self._plain(saddle.odds, saddle.bonus).logs - self._pooled(*saddle[1:]).logs

    def log_candidates(self) -> float:
        """The logarithm of the candidates' weight, raised for those that the households reject."""
        saddle = self.saddle(wanted=False)
        vectors = self._pooling.vectors
        homes = self._pooling.coded.households
        chances = (self._proposed(saddle.odds, saddle.bonus).seats / self._sizes)[vectors]
        odds = chances / np.maximum(1 - chances, 0.1)
        pooled = self._pooling.pooled[vectors]
        # The proposal has one unit for a household's unpooled people, and one for each other.
        free = np.bincount(homes, np.log1p(odds) * pooled)
        free += np.log1p(np.bincount(homes, odds * ~pooled))
        return saddle.bound + float((free - np.log1p(np.bincount(homes, odds))).sum())

    def saddle(self, *, wanted: bool) -> _Saddle:
        """The least bound on the weight of the wanted panels, or else of the candidates."""
        coded = self._pooling.coded
        masses_at = self._wanted if wanted else self._proposed
        # The variables are the logarithms of factors: for each minimum, each maximum, k and T.
        prices = np.concatenate([coded.low, -coded.high, [coded.size, self._pooling.least]])

        def odds_at(logs: FloatArray) -> FloatArray:
            theta = logs[: coded.values] - logs[coded.values : -2]
            return np.asarray(theta[self._codes].sum(axis=1) + logs[-2])

        def objective(logs: FloatArray) -> tuple[float, FloatArray]:
            masses = masses_at(odds_at(logs), logs[-1])
            each = np.repeat(masses.seats, coded.features)
            seats = np.bincount(self._codes.ravel(), each, coded.values)
            means = np.concatenate([seats, -seats, [masses.seats.sum(), masses.counted.sum()]])
            return float(masses.logs.sum() - (prices * logs).sum()), means - prices

        start = np.zeros(len(prices))
        start[-2] = np.log(coded.size / coded.people)
        bounds: list[tuple[float | None, float | None]] = [(0.0, _LARGEST_LOG)] * len(prices)
        bounds[-2] = (None, None)
        found = minimize(
            objective,
            start,
            jac=True,
            method="L-BFGS-B",
            bounds=bounds,
            options={"maxiter": _STEPS},
        )
        return _Saddle(float(found.fun), odds_at(found.x), float(found.x[-1]))

    def _wanted(self, odds: FloatArray, bonus: float) -> _Masses:
        log_any = np.maximum(self._sizes * np.logaddexp(0, odds), np.finfo(np.float64).tiny)
        seated = -np.expm1(-log_any)
        log_some = bonus + log_any + np.log(seated)
        counted = expit(log_some)
        seats = counted * self._sizes * expit(odds) / seated
        return _Masses(np.logaddexp(0, log_some), seats, counted)

    def _proposed(self, odds: FloatArray, bonus: float) -> _Masses:
        return _either(self._countable, self._pooled(odds, bonus), self._plain(odds, bonus))

    def _pooled(self, odds: FloatArray, bonus: float) -> _Masses:
        lead = odds + bonus + np.log(self._sizes)
        repeat = odds + self._repeat_logs
        others = self._sizes - 1
        logs = np.logaddexp(0.0, lead) + others * np.logaddexp(0.0, repeat)
        return _Masses(logs, expit(lead) + others * expit(repeat), expit(lead))

    def _plain(self, odds: FloatArray, bonus: float) -> _Masses:
        logs = bonus + self._sizes * np.logaddexp(0, odds)
        return _Masses(logs, self._sizes * expit(odds), np.ones(len(odds)))


def _either(first: BoolArray, one: _Masses, other: _Masses) -> _Masses:
    return _Masses(*(np.where(first, *parts) for parts in zip(one, other, strict=True)))
