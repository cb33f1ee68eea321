"""How likely a panel is to meet quotas that it was not drawn for (paper, 6.4)."""

import math
from typing import Any

import numpy as np

from bylot.core.canonical.coded import Coded
from bylot.core.findings import FAIR_TWINS, Measure
from bylot.core.progress import Run
from bylot.study.context import JobContext
from bylot.study.counts import log_count
from bylot.study.dealing import dealt_probability
from bylot.study.equality import jeffreys
from bylot.study.laws import Listed, law_of, within_one
from bylot.study.pools import Pool

_PANELS_AT_ONCE = 4096


def hold_out(
    pool: Pool, feature: int, method: str, count: int, seed: str, context: JobContext
) -> dict[str, Any]:
    """The probability that the method meets this feature's quotas without being given them.

    Under `maxent` it is a ratio of counts, unless a sample is cheaper or better. An explicit law's
    is from `dealt_probability`. Otherwise it is a share of sampled panels, with Jeffreys' interval.

    Notes
    -----
    A fair method's weights are fitted only as precisely as the sample can show. To first order, a
    fit that is worth N panels adds to the variance of a probability p at most p (1 − p) ÷ N: that
    of its linear regression on who is seated. The interval allows for it.
    """
    rest = pool.without(feature)
    run = context.run
    if method == "maxent":
        ratio = _ratio_of_counts(pool, rest, seed, run)
        if ratio is not None and not _sample_is_better(ratio, count):
            return {"measures": {"probability": ratio}}
    if method in FAIR_TWINS:
        sampler, fit_panels = context.roughly_fitted(rest, method, count)
    else:
        sampler = context.sampler(rest, method)
        fit_panels = math.inf
    quotas = pool.coded.only([feature])
    law = law_of(sampler, count, seed, run)
    if isinstance(law, Listed):
        probability, deals = dealt_probability(quotas, law, count, seed, run)
        return {"measures": {"probability": probability}, "effective_size": float(deals)}
    parts = np.array_split(law.panels, math.ceil(len(law.panels) / _PANELS_AT_ONCE))
    met = np.concatenate([quotas.are_valid(part) for part in parts]).astype(np.float64)
    trials = 1 / (1 / law.effective_sample_size(met) + 1 / fit_panels)
    low, high = jeffreys(met.mean(keepdims=True), np.array([trials]))
    probability = within_one(float(met.mean()), low[0], high[0])
    return {"measures": {"probability": probability}, "effective_size": law.effective_size}


def _sample_is_better(ratio: Measure, count: int) -> bool:
    """Whether so many panels would give an interval under half as wide."""
    low, high = jeffreys(np.array([ratio.value]), np.array([float(count)]))
    return bool(2 * (high[0] - low[0]) < ratio.high - ratio.low)


def _ratio_of_counts(pool: Pool, rest: Pool, seed: str, run: Run) -> Measure | None:
    """The share of the panels of `rest` that `pool` has too. The counts' errors are independent."""
    both = log_count(pool, seed, run)
    without = None if both is None else log_count(rest, seed, run)
    if both is None or without is None:
        return None
    centre = both.value - without.value
    margin = math.hypot(both.high - both.value, without.high - without.value)
    return within_one(*(math.exp(centre + shift) for shift in (0.0, -margin, margin)))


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
