"""The probability that an explicit law meets quotas which it was not made for.

A column gives seats to profiles, whose people may differ in the feature held out. Bounds settle the
columns that must meet its quotas and those that cannot. The others are dealt by sequential
importance sampling, a seat at a time. Each value's chance of the seat is tilted by the seats it
needs over those that it could expect from the rest of the column. The weight undoes the tilt.
"""

import math
from typing import NamedTuple

import numpy as np

from bylot.core.arrays import BoolArray, FloatArray, IntArray, WordArray
from bylot.core.canonical.coded import Coded
from bylot.core.canonical.randomness import choose, stream
from bylot.core.findings import Measure
from bylot.core.kernels import kernel
from bylot.core.progress import Run
from bylot.study.equality import jeffreys
from bylot.study.laws import Listed, computed, within_one

_STEPS_A_CALL = 10_000_000


class _Prospects(NamedTuple):
    """Which columns might meet the quotas once their seats are dealt, and which must."""

    possible: BoolArray
    certain: BoolArray


class _Deal(NamedTuple):
    """Each array has an entry for each value."""

    low: IntArray
    high: IntArray
    seated: IntArray
    unseated: IntArray
    """Of the profile whose seats are being dealt."""
    odds: FloatArray
    expected: FloatArray
    """It has a row for each seat: what that and the later seats would give with no tilt."""


def dealt_probability(
    quotas: Coded, law: Listed, count: int, seed: str, run: Run
) -> tuple[Measure, int]:
    """The probability of meeting one feature's `quotas`, and the number of deals that it took.

    It takes none if bounds settle every column. Otherwise the open columns share about `count`.
    """
    holders: IntArray = np.zeros((len(law.sizes), quotas.values), np.int64)
    np.add.at(holders, (law.profiles, quotas.codes[:, 0]), 1)
    columns = law.profiles[law.panels]
    possible, certain = _prospects(quotas, holders, columns)
    settled = 1.0 if certain.all() else math.fsum(law.shares[certain])
    open_columns = np.flatnonzero(possible & ~certain)
    if len(open_columns) == 0:
        return computed(settled), 0

    open_share = math.fsum(law.shares[open_columns])
    shares = law.shares[open_columns] / open_share
    deals = np.ceil(count * shares).astype(np.int64)
    state = stream(quotas.digest(), "dealing", seed, 0)
    weights = np.concatenate(
        [
            _weights(quotas, holders, column, number, state, run)
            for column, number in zip(columns[open_columns], deals, strict=True)
        ]
    )
    share = _mean_of_weights(weights, np.repeat(shares / deals, deals))
    ends = (settled + open_share * end for end in (share.value, share.low, share.high))
    return within_one(*ends), len(weights)


def _prospects(quotas: Coded, holders: IntArray, columns: IntArray) -> _Prospects:
    """From the fewest and the most seats that any dealing could give each value."""
    sizes = holders.sum(axis=1)
    possible = np.empty(len(columns), np.bool_)
    certain = np.empty(len(columns), np.bool_)
    for row, column in enumerate(columns):
        profiles, seats = np.unique(column, return_counts=True)
        spare = (sizes[profiles] - seats)[:, None]
        least = np.maximum(holders[profiles] - spare, 0).sum(axis=0)
        most = np.minimum(holders[profiles], seats[:, None]).sum(axis=0)
        low = np.maximum(least, quotas.low)
        high = np.minimum(most, quotas.high)
        possible[row] = (low <= high).all() and low.sum() <= quotas.size <= high.sum()
        certain[row] = (low == least).all() and (high == most).all()
    return _Prospects(possible, certain)


def _weights(
    quotas: Coded, holders: IntArray, column: IntArray, count: int, state: WordArray, run: Run
) -> FloatArray:
    """Of so many deals of one column. The profiles with the least choice of values go first."""
    choices = np.count_nonzero(holders[column], axis=1)
    ordered = column[np.lexsort((column, choices))]
    shares = holders[ordered] / holders[ordered].sum(axis=1, keepdims=True)
    deal = _Deal(
        low=quotas.low,
        high=quotas.high,
        seated=np.empty(quotas.values, np.int64),
        unseated=np.empty(quotas.values, np.int64),
        odds=np.empty(quotas.values),
        expected=shares[::-1].cumsum(axis=0)[::-1].copy(),
    )
    weights = np.empty(count)
    step = max(1, _STEPS_A_CALL // (quotas.size * quotas.values))
    for first in range(0, count, step):
        run.check()
        _weigh_deals(holders, ordered, deal, weights[first : first + step], state)
    return weights


def _mean_of_weights(weights: FloatArray, shares: FloatArray) -> Measure:
    """With Jeffreys' interval for as many yes-or-no trials as would be as precise.

    The variance allows for one more deal as heavy as the heaviest, which may have been missed.
    """
    mean = min(float(shares @ weights), 1.0)
    variance = float(shares**2 @ (weights - mean) ** 2) + (weights.max() / len(weights)) ** 2
    trials = max(len(weights), mean * (1 - mean) / variance if variance else 0.0)
    low, high = jeffreys(np.array([mean]), np.array([trials]))
    return Measure(mean, low[0], high[0])


@kernel
def _weigh_deals(
    holders: IntArray, column: IntArray, deal: _Deal, weights: FloatArray, state: WordArray
) -> None:
    """A profile's seats must be next to each other in `column`."""
    for number in range(len(weights)):
        deal.seated[:] = 0
        spare = len(column)  # The seats left that no minimum needs.
        for low in deal.low:
            spare -= low
        weights[number] = 1.0
        for seat in range(len(column)):
            everyone = 0
            total = 0.0
            for value in range(len(deal.low)):
                if seat == 0 or column[seat] != column[seat - 1]:
                    deal.unseated[value] = holders[column[seat], value]
                least = deal.low[value] - deal.seated[value]
                most = deal.high[value] - deal.seated[value] if spare > 0 else max(least, 0)
                expected = deal.expected[seat, value]
                tilt = min(max(expected, least), most) / expected if expected > 0 else 0.0
                deal.odds[value] = deal.unseated[value] * tilt
                everyone += deal.unseated[value]
                total += deal.odds[value]
            if total == 0:
                weights[number] = 0.0
                break
            chosen = choose(state, deal.odds, len(deal.odds), total)
            weights[number] *= deal.unseated[chosen] / everyone * total / deal.odds[chosen]
            spare -= deal.seated[chosen] >= deal.low[chosen]
            deal.seated[chosen] += 1
            deal.unseated[chosen] -= 1
