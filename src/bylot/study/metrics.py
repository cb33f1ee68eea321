"""One method's fairness, diversity and entropy on one pool."""

import math
from typing import Any

import numpy as np
from scipy.special import logsumexp

from bylot.core.errors import TimeLimitError
from bylot.core.findings import Measure
from bylot.core.messages import Message
from bylot.core.progress import Run
from bylot.counting.count import count
from bylot.solver.certainty import prove_certain
from bylot.study.diversity import diversity
from bylot.study.equality import ProfileEstimates, equality_of, estimate_equality
from bylot.study.laws import JobContext, Law, Listed, computed
from bylot.study.pools import Pool


def measure_law(pool: Pool, law: Law, run: Run) -> dict[str, Any]:
    """The measures, the pairs of features, and each person's chance with its interval."""
    chance = law.chances
    if isinstance(law, Listed):
        low = chance
        high = chance
        measures = equality_of(chance)
        effective_size = 0.0
    else:
        estimates = ProfileEstimates.of(law)
        effective_size = law.effective_size
        never, always = prove_certain(pool.coded, chance == 0, chance == 1, run)
        never_profiles = np.bincount(law.profiles, never) > 0
        always_profiles = np.bincount(law.profiles, always) > 0
        measures = estimate_equality(law, estimates, never_profiles, always_profiles)
        bounds = estimates.bounds()
        low = bounds.low[law.profiles]
        high = bounds.high[law.profiles]
        high[never] = 0.0
        low[always] = 1.0
    varied = diversity(pool.coded.codes, law, run)
    measures |= varied.measures
    if isinstance(law, Listed):
        measures |= _listed_entropy(law)
    return {
        "measures": measures,
        "pairs": varied.pairs,
        "chances": [part.tolist() for part in (chance, low, high)],
        "effective_size": effective_size,
    }


def uniform_entropy(pool: Pool, seed: str, context: JobContext) -> dict[str, Measure]:
    """The entropy and support of `maxent`, unless counting the panels takes too long.

    The uniform law on N panels has entropy log N.
    """
    if not context.exact:
        return {}
    run = context.run
    try:
        found = count(pool.problem(), seed=seed, threads=run.threads, time_limit=run.seconds_left())
    except TimeLimitError:
        context.warnings.append(Message("job.no-entropy"))
        return {}
    digits = [max(end, 0.0) for end in (found.log10, found.log10_low, found.log10_high)]
    entropy = Measure(*(end * math.log(10) for end in digits))
    return {"entropy": entropy, "log10_support": Measure(*digits)}


def _listed_entropy(law: Listed) -> dict[str, Measure]:
    """For kinds of panel with shares q, each of which can be dealt in W equally likely ways.

    The entropy is Σ q (log W − log q), and the support is Σ W.
    """
    ways = law.log_ways()
    return {
        "entropy": computed(max(math.fsum(law.shares * (ways - np.log(law.shares))), 0.0)),
        "log10_support": computed(max(float(logsumexp(ways)), 0.0) / math.log(10)),
    }
