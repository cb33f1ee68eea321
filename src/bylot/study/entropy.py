"""How hard a method's panel is to predict: the entropy of its law, in nats."""

import math

import numpy as np
from scipy.special import logsumexp

from bylot.core.canonical.randomness import stream
from bylot.core.errors import TimeLimitError
from bylot.core.findings import Measure
from bylot.core.messages import Message
from bylot.core.progress import Run
from bylot.counting.estimate import estimate_by_the_quicker
from bylot.procedure.diverse.law import DiverseLaw
from bylot.procedure.greedy import GreedyLaw
from bylot.procedure.listed import ListedLaw
from bylot.procedure.replay import Law as Plan
from bylot.procedure.weighted import WeightedLaw
from bylot.study.counts import MOST_SECONDS, log_count
from bylot.study.laws import Law, Listed, Sampled, computed
from bylot.study.most_varied import log_most_varied
from bylot.study.pools import Pool
from bylot.study.seating_orders import SeatingOrders

_WEIGHED_PANELS = 100
_UNIFORM_SHARE = 1e-3
_NORMAL_QUANTILE = 1.96  # For 95%.


def entropy_of(pool: Pool, plan: Plan, law: Law, seed: str, run: Run) -> dict[str, Measure]:
    """The `entropy` of a planned law, from its list or sample, and `log10_support` where known."""
    if isinstance(law, Listed):
        return _explicit(law)
    if isinstance(plan, GreedyLaw):
        return {"entropy": _greedy(plan, law, seed, run)}
    if isinstance(plan, ListedLaw):
        shares = plan.shares[plan.shares > 0] / plan.shares.sum()
        return {"entropy": computed(max(-math.fsum(shares * np.log(shares)), 0.0))}
    if isinstance(plan, DiverseLaw):
        return _uniform(log_most_varied(pool, plan, seed, run))
    if not isinstance(plan, WeightedLaw):
        return {}
    if plan.weights is not None:
        return {"entropy": _weighted(plan, law, seed, run)}
    if (entropy := log_count(pool, seed, run)) is None:
        raise TimeLimitError(Message("time-limit"))
    return _uniform(entropy)


def _uniform(entropy: Measure) -> dict[str, Measure]:
    """The measures of a uniform law, given the logarithm of its number of panels."""
    digits = (end / math.log(10) for end in (entropy.value, entropy.low, entropy.high))
    return {"entropy": entropy, "log10_support": Measure(*digits)}


def _explicit(law: Listed) -> dict[str, Measure]:
    """For kinds of panel with shares q, each of which can be dealt in W equally likely ways.

    The entropy is Σ q (log W − log q), and the support is Σ W.
    """
    ways = law.log_ways()
    return {
        "entropy": computed(max(math.fsum(law.shares * (ways - np.log(law.shares))), 0.0)),
        "log10_support": computed(max(float(logsumexp(ways)), 0.0) / math.log(10)),
    }


def _weighted(plan: WeightedLaw, law: Sampled, seed: str, run: Run) -> Measure:
    """log Z − E Σ log μ over the members, where Z is the sum of Π μ over the panels."""
    reduced = plan.reduced
    if reduced.coded.size == 0:
        return computed(0.0)
    digits, digits_margin = estimate_by_the_quicker(
        reduced.coded, plan.weights, lambda _: None, None, seed, run, MOST_SECONDS
    )
    log_weights = np.zeros(len(law.profiles))
    log_weights[reduced.people] = np.log(plan.real_weights)
    sums = log_weights[law.panels].sum(axis=1)
    value = digits * math.log(10) - float(sums.mean())
    margin = math.hypot(digits_margin * math.log(10), law.margin(sums))
    return _at_least_zero(value, value - margin, value + margin)


def _greedy(plan: GreedyLaw, law: Sampled, seed: str, run: Run) -> Measure:
    """log A − E log p, where an attempt gives the panel with probability p, and any panel with A.

    Notes
    -----
    Each end of the interval rests on the estimate of log p that errs outwards, and the value lies
    midway between the two. The low one is first mixed with a little of the uniform law on all sets
    of people. By Gibbs' inequality that leaves an upper bound on the entropy, and a finite one.
    """
    coded = plan.coded
    weighed, examples = np.split(law.panels, [_WEIGHED_PANELS])
    orders = SeatingOrders(plan, examples, stream(coded.digest(), "seating-orders", seed, 0))
    logs = []
    for panel in weighed:
        run.check()
        logs.append(orders.log_probability(panel))
    low_logs, high_logs = np.array(logs).T - math.log(law.acceptance)
    uniform = -math.log(math.comb(coded.people, coded.size))
    mixed = np.logaddexp(low_logs + math.log1p(-_UNIFORM_SHARE), uniform + math.log(_UNIFORM_SHARE))
    acceptance_variance = (1 - law.acceptance) / len(law.panels)  # Of its logarithm.
    low_margin, high_margin = (
        _NORMAL_QUANTILE * math.sqrt(part.var(ddof=1) / len(part) + acceptance_variance)
        for part in (high_logs, mixed)
    )
    gaps = (high_logs - low_logs)[np.isfinite(low_logs)]
    least = -float(high_logs.mean())
    most = max(-float(mixed.mean()), least)
    value = min(least + max(gaps.mean() / 2, 0.0), most) if len(gaps) else least
    return _at_least_zero(value, least - low_margin, most + high_margin)


def _at_least_zero(value: float, low: float, high: float) -> Measure:
    return Measure(*(max(float(end), 0.0) for end in (value, low, high)))
