"""What a discount exp(−λ × V) leaves of a branch's mass, and the tilt that leaves least.

A discount alone would move seats to the groups that add least to V, and so away from the quotas.
Tilting the values that are settled before the stage moves them back. Cells are taken to be
independent, so with δ for those values' change of θ, and z̄ and σ² for the mean and variance of
their counts within the quotas,

    Λ(λ) = min over δ of  Σ log Σ W[y] × exp(−λ × v[y] + y × Σ δ)  −  δ · z̄  +  Σ σ² δ² ÷ 2,

where the outer sum is over the cells that exist as the stage begins. Newton's method finds δ.
"""

import math
from typing import NamedTuple

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.kernels import inner, kernel
from bylot.procedure.tree.branches import BranchBuilder
from bylot.procedure.tree.curves import VARIANCE_UNITS

_LEAST_WEIGHT = 1e-14
_NO_WEIGHT = 1e-300
_RIDGE = 0.02
_NEWTON_STEPS = 8
_TOLERANCE = 0.05
"""Of the squared Newton decrement."""
_LONGEST_STEP = 1.5


class Counts(NamedTuple):
    """Of each position's count, over the valid panels."""

    mean: FloatArray
    variance: FloatArray


class Discounted(NamedTuple):
    """For each of a rising list of rates λ, of which the first is 0."""

    rates: FloatArray
    log_mass: FloatArray
    """Λ."""
    mean: FloatArray
    """Of V, which is −Λ′."""
    shifts: FloatArray
    """δ, by position."""

    def log_mass_at(self, rates: FloatArray) -> FloatArray:
        """Λ by cubic interpolation."""
        right = np.clip(np.searchsorted(self.rates, rates), 1, len(self.rates) - 1)
        left = right - 1
        width = self.rates[right] - self.rates[left]
        t = (rates - self.rates[left]) / width
        rise = self.log_mass[right] - self.log_mass[left]
        bend = (1 - t) * (-width * self.mean[left] - rise) + t * (width * self.mean[right] + rise)
        logs: FloatArray = self.log_mass[left] + t * rise + t * (1 - t) * bend
        return logs

    def shifts_at(self, rate: float) -> FloatArray:
        """δ by linear interpolation."""
        return np.array([np.interp(rate, self.rates, column) for column in self.shifts.T])


class _Cut(NamedTuple):
    """The cells that exist as a stage begins, with their likely numbers of seats."""

    settled: IntArray
    """For each cell and feature, the position of its value, or the stage's if not yet settled."""
    start: IntArray
    log_weight: FloatArray
    variance: FloatArray
    """From `start`, for 0 seats and upwards."""


def discount_stage(
    plain: BranchBuilder, position: int, rates: FloatArray, counts: Counts
) -> Discounted:
    """Λ and δ for the stage at this position."""
    # The stage's own place stands for all the values of its feature that are not yet settled.
    features = plain.order.feature
    known = np.count_nonzero(features <= features[position])
    places = np.minimum(np.arange(known), position)
    counts = Counts(*(np.bincount(places, moment[:known]).astype(np.float64) for moment in counts))
    found = Discounted(
        rates=rates,
        log_mass=np.zeros(len(rates)),
        mean=np.zeros(len(rates)),
        shifts=np.zeros((len(rates), position + 1)),
    )
    _minimise(_cut_before(plain, position), counts, found, np.empty((position + 1, position + 2)))
    shifts = np.zeros((len(rates), len(features)))
    shifts[:, :known] = (found.shifts - found.shifts[0])[:, places]
    return found._replace(log_mass=found.log_mass - found.log_mass[0], shifts=shifts)


def _cut_before(plain: BranchBuilder, position: int) -> _Cut:
    cells = plain.tree.cells
    weight = plain.plain
    parts = cells.first_part[(cells.level < position) & (cells.first_part > 0)]
    parts = np.concatenate([parts, parts + 1, [0]])
    chosen = parts[cells.level[parts] >= position].astype(np.int64)
    lengths = np.zeros(len(chosen), np.int64)
    _count_likely(cells.offset, weight, chosen, lengths)
    start = np.append(0, np.cumsum(lengths))
    entries = np.arange(start[-1]) + np.repeat(cells.offset[chosen] - start[:-1], lengths)
    divided = np.repeat(cells.level[chosen] == position, lengths)
    settled = cells.positions[: plain.order.feature[position] + 1, chosen].T
    return _Cut(
        settled=np.ascontiguousarray(np.minimum(settled, position), np.int64),
        start=start,
        log_weight=np.log(np.maximum(weight[entries], _NO_WEIGHT)),
        variance=plain.tree.variances.variance[entries] * divided / VARIANCE_UNITS,
    )


@kernel
def _count_likely(offset: IntArray, weight: FloatArray, cells: IntArray, lengths: IntArray) -> None:
    for place in range(len(cells)):
        end = offset[cells[place] + 1]
        while weight[end - 1] < _LEAST_WEIGHT:
            end -= 1
        lengths[place] = end - offset[cells[place]]


@kernel
def _minimise(cut: _Cut, counts: Counts, found: Discounted, system: FloatArray) -> None:
    """Fill `found`. Each rate starts from the δ of the one before."""
    length = len(system)
    rates = found.rates
    for number in range(len(rates)):
        shift = found.shifts[number]
        growth = math.sqrt(rates[number] / rates[number - 1]) if number > 1 else 1.0
        for row in range(length):
            shift[row] = found.shifts[max(number - 1, 0), row] * growth
        for step in range(_NEWTON_STEPS):
            value, found.mean[number] = _evaluate(cut, rates[number], shift, system)
            for row in range(length):
                slack = counts.variance[row] + _RIDGE
                value += shift[row] * (slack * shift[row] / 2 - counts.mean[row])
                system[row, length] += slack * shift[row] - counts.mean[row]
                system[row, row] += slack
            found.log_mass[number] = value
            decrement = _solve(system)
            if decrement < _TOLERANCE or step == _NEWTON_STEPS - 1:
                break
            longest = _LONGEST_STEP
            for row in range(length):
                longest = max(longest, abs(system[row, length]))
            for row in range(length):
                shift[row] -= system[row, length] * _LONGEST_STEP / longest


@inner
def _evaluate(cut: _Cut, rate: float, shift: FloatArray, system: FloatArray) -> tuple[float, float]:
    """Return the sum of logs and the mean of V. Write the counts' covariance, then their mean."""
    length = len(shift)
    for row in range(length):
        for column in range(length + 1):
            system[row, column] = 0.0
    logs = 0.0
    mean = 0.0
    features = cut.settled.shape[1]
    for cell in range(len(cut.settled)):
        tilt = 0.0
        for feature in range(features):
            tilt += shift[cut.settled[cell, feature]]
        start = cut.start[cell]
        peak = -math.inf
        for seats in range(cut.start[cell + 1] - start):
            peak = max(peak, _log_term(cut, start, seats, tilt, rate))
        total = 0.0
        first = 0.0
        second = 0.0
        variance = 0.0
        for seats in range(cut.start[cell + 1] - start):
            term = math.exp(_log_term(cut, start, seats, tilt, rate) - peak)
            total += term
            first += term * seats
            second += term * seats * seats
            variance += term * cut.variance[start + seats]
        logs += peak + math.log(total)
        mean += variance / total
        first /= total
        spread = second / total - first * first
        for feature in range(features):
            row = cut.settled[cell, feature]
            system[row, length] += first
            for other in range(feature, features):
                system[row, cut.settled[cell, other]] += spread
    return logs, mean


@inner
def _log_term(cut: _Cut, start: int, seats: int, tilt: float, rate: float) -> float:
    return float(cut.log_weight[start + seats] + seats * tilt - rate * cut.variance[start + seats])


@inner
def _solve(system: FloatArray) -> float:
    """Solve a symmetric system, given by its upper half, in its last column. Return bᵀA⁻¹b."""
    length = len(system)
    decrement = 0.0
    for row in range(length):
        decrement += system[row, length] ** 2 / system[row, row]
        for lower in range(row + 1, length):
            ratio = system[row, lower] / system[row, row]
            for column in range(lower, length + 1):
                system[lower, column] -= ratio * system[row, column]
    for row in range(length - 1, -1, -1):
        for column in range(row + 1, length):
            system[row, length] -= system[row, column] * system[column, length]
        system[row, length] /= system[row, row]
    return decrement
