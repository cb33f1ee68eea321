"""Tune the chain on parts. Tuning affects how fast it measures, never what."""

import math

import numpy as np

from bylot.core.arrays import FloatArray
from bylot.core.canonical.coded import Coded
from bylot.planning.weights.vacancy_chain import VacancySums
from bylot.planning.weights.vacancy_parameters import (
    MOST_PEOPLE,
    VacancyParameters,
    make_bitsets,
    make_part_weights,
)

_DEEP_ODDS = 0.06  # Of a turn leaving more than two seats vacant.
_TURNS_TO_FINDS = 3.0  # The ratio of their work.
_MOST_TILT = 150.0  # Over all the features, so that no product of two weights overflows.


def suits_vacancies(coded: Coded) -> bool:
    """Whether the chain can run on this problem."""
    return coded.size >= 3 and coded.people <= MOST_PEOPLE


class VacancyTuning:
    """Tilts that spread the vacancy over the values as if people left their seats at these `rates`.

    A value's tilt multiplies its people's weights, and is taken back for each seat over its
    minimum, so it changes all valid panels alike.
    """

    def __init__(self, coded: Coded, rates: FloatArray) -> None:
        self._coded = coded
        self._bitsets = make_bitsets(coded)
        self._shares = rates / rates.sum()
        spread = np.repeat(self._shares, coded.features)
        self._wanted = np.bincount(coded.codes.ravel(), spread, coded.values)
        self._tilts = np.zeros(coded.values)
        self._log_removal_weight = -4.0
        self._thinning = 16.0

    def parameters(self, weights: FloatArray) -> VacancyParameters:
        """The chain's parameters for the law with these weights."""
        coded = self._coded
        logs = np.log(weights) + self._tilts[coded.codes].sum(axis=1)
        tilted_weights = np.exp(logs - (self._shares * logs).sum())
        return VacancyParameters(
            bitsets=self._bitsets,
            part_weights=make_part_weights(tilted_weights, -self._tilts),
            removal_weight=math.exp(self._log_removal_weight),
            thinning=round(self._thinning),
        )

    def adapt(self, sums: VacancySums, step_size: float) -> bool:
        """Take one step of tuning, and return whether it was near already.

        Notes
        -----
        Each quantity moves on a log scale, by `step_size` times its log-ratio to what is wanted.
        The removal weight aims at `_DEEP_ODDS`, each tilt at its value's share of the vacancy, and
        the thinning at a quarter of the work going into finds.
        """
        coded = self._coded
        deep = max(sums.deep / max(sums.turns, 1), 1e-4)
        odds = deep / max(1 - deep, 1e-3) / _DEEP_ODDS
        self._log_removal_weight -= step_size * float(np.clip(math.log(odds), -2.5, 2.5))
        balance = _TURNS_TO_FINDS * sums.pairing / (sums.steps - sums.pairing)
        self._thinning = max(1.0, round(self._thinning) * max(balance, 0.1) ** step_size)
        if sums.samples < 20:
            return False
        excess = np.log((sums.short / sums.samples + 0.01) / (self._wanted + 0.01))
        most = _MOST_TILT / coded.features
        least = np.where(coded.low == coded.high, -most, 0.0)
        tilts = np.clip(self._tilts + 0.6 * step_size * np.clip(excess, -2, 2), least, most)
        change = np.abs(tilts - self._tilts) / step_size
        self._tilts = tilts
        return bool(odds < 3 and (change * self._wanted).sum() < 0.3 * coded.features)
