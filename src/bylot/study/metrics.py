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
from bylot.study.equality import Sightings, equality_of, estimate_equality
from bylot.study.laws import Bench, Law, Listed, computed
from bylot.study.pools import Pool


def measure_law(pool: Pool, law: Law, run: Run) -> dict[str, Any]:
    """The measures, the pairs of features, and each person's chance with its interval."""
    if isinstance(law, Listed):
        chance = low = high = law.chances
        measures = equality_of(chance)
        worth = 0.0
    else:
        seen = Sightings.of(law)
        chance = law.chances
        worth = law.effective_size
        never, always = prove_certain(pool.coded, chance == 0, chance == 1, run)
        proved = (np.bincount(law.profiles, people) > 0 for people in (never, always))
        measures = estimate_equality(law, seen, *proved)
        low, high = (end[law.profiles] for end in seen.bounds())
        high[never] = 0.0
        low[always] = 1.0
    varied, pairs = diversity(pool.coded.codes, law, run)
    return {
        "measures": measures | varied | (_listed_entropy(law) if isinstance(law, Listed) else {}),
        "pairs": pairs,
        "chances": [part.tolist() for part in (chance, low, high)],
        "effective_size": worth,
    }


def uniform_entropy(pool: Pool, seed: str, bench: Bench) -> dict[str, Measure]:
    """The entropy and support of `maxent`, unless counting the panels takes too long."""
    if not bench.exact:
        return {}
    run = bench.run
    try:
        found = count(pool.problem(), seed=seed, threads=run.threads, time_limit=run.seconds_left())
    except TimeLimitError:
        bench.warnings.append(Message("job.no-entropy"))
        return {}
    digits = [max(end, 0.0) for end in (found.log10, found.log10_low, found.log10_high)]
    entropy = Measure(*(end * math.log(10) for end in digits))
    return {"entropy": entropy, "log10_support": Measure(*digits)}


def _listed_entropy(law: Listed) -> dict[str, Measure]:
    ways = law.log_ways()
    return {
        "entropy": computed(max(math.fsum(law.shares * (ways - np.log(law.shares))), 0.0)),
        "log10_support": computed(max(float(logsumexp(ways)), 0.0) / math.log(10)),
    }
