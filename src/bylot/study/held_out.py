"""How likely a panel is to meet quotas that it was not drawn for (paper, 6.4)."""

import math
from typing import Any, NamedTuple

import numpy as np

from bylot.core.arrays import BoolArray, IntArray
from bylot.core.canonical.coded import Coded
from bylot.study.equality import jeffreys
from bylot.study.laws import JobContext, Listed, Sampled, computed, within_one
from bylot.study.pools import Pool

_PANELS_AT_ONCE = 4096


class _Prospects(NamedTuple):
    """Which listed panels might meet the quotas once their seats are dealt, and which must."""

    possible: BoolArray
    certain: BoolArray


def hold_out(
    pool: Pool, feature: int, method: str, count: int, seed: str, context: JobContext
) -> dict[str, Any]:
    """The probability that the method meets this feature's quotas without being given them.

    It is a share of sampled panels, with Jeffreys' interval. An explicit law is sampled too, since
    it deals a profile's seats among people who may differ in the feature held out. Where bounds
    show that the dealing cannot matter, the probability is computed instead.
    """
    quotas = pool.coded.only([feature])
    sampler = context.sampler(pool.without(feature), method)
    if listed := Listed.of(sampler):
        possible, certain = _prospects(quotas, listed)
        if (possible == certain).all():
            share = 1.0 if certain.all() else math.fsum(listed.shares[certain])
            return {"measures": {"probability": computed(share)}}
    law = Sampled.of(sampler, count, seed, context.run)
    parts = np.array_split(law.panels, math.ceil(count / _PANELS_AT_ONCE))
    met = np.concatenate([quotas.are_valid(part) for part in parts]).astype(np.float64)
    low, high = jeffreys(met.mean(keepdims=True), np.array([law.effective_sample_size(met)]))
    probability = within_one(float(met.mean()), low[0], high[0])
    return {"measures": {"probability": probability}, "effective_size": law.effective_size}


def uniform_probability(coded: Coded, feature: int) -> float:
    """The share of all sets of k people, households aside, that meet this feature's quotas.

    Notes
    -----
    With n_v of the n people having value v, it is the multivariate hypergeometric probability
    Σ_s Π_v C(n_v, s_v) / C(n, k), over the seats s within the quotas that sum to k. The sum is
    taken in whole numbers, one value at a time.
    """
    ways = {0: 1}
    people = coded.counts().tolist()
    for value in np.flatnonzero(coded.feature_of == feature):
        allowed = range(coded.low[value], min(coded.high[value], people[value]) + 1)
        earlier = ways
        ways = {}
        for seats in allowed:
            choices = math.comb(people[value], seats)
            for taken, number in earlier.items():
                if taken + seats <= coded.size:
                    ways[taken + seats] = ways.get(taken + seats, 0) + number * choices
    return ways.get(coded.size, 0) / max(math.comb(coded.people, coded.size), 1)


def _prospects(quotas: Coded, law: Listed) -> _Prospects:
    """From the fewest and the most seats that any dealing could give each value."""
    holders: IntArray = np.zeros((len(law.sizes), quotas.values), np.int64)
    np.add.at(holders, (law.profiles, quotas.codes[:, 0]), 1)
    possible = np.empty(len(law.panels), np.bool_)
    certain = np.empty(len(law.panels), np.bool_)
    for row, panel in enumerate(law.panels):
        profiles, seats = np.unique(law.profiles[panel], return_counts=True)
        spare = (law.sizes[profiles] - seats)[:, None]
        least = np.maximum(holders[profiles] - spare, 0).sum(axis=0)
        most = np.minimum(holders[profiles], seats[:, None]).sum(axis=0)
        low = np.maximum(least, quotas.low)
        high = np.minimum(most, quotas.high)
        possible[row] = (low <= high).all() and low.sum() <= quotas.size <= high.sum()
        certain[row] = (low == least).all() and (high == most).all()
    return _Prospects(possible, certain)
