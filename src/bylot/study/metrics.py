"""One method's fairness, diversity and entropy on one pool."""

from typing import Any

import numpy as np

from bylot.core.errors import TimeLimitError
from bylot.core.findings import FAIR_TWINS
from bylot.core.messages import Message
from bylot.core.progress import Run
from bylot.procedure.diverse.law import DiverseLaw
from bylot.solver.certainty import prove_certain
from bylot.study.context import JobContext
from bylot.study.diversity import diversity
from bylot.study.entropy import entropy_of
from bylot.study.equality import ProfileEstimates, equality_of, estimate_equality
from bylot.study.laws import Law, Listed, law_of
from bylot.study.pools import Pool


def measure(
    pool: Pool, method: str, count: int, seed: str, context: JobContext, *, rough_fit: bool
) -> dict[str, Any]:
    """As `measure_law`, with the entropy unless time is short or exact panels are out of reach."""
    if rough_fit and method in FAIR_TWINS:
        sampler, _ = context.roughly_fitted(pool, method, count)
        context.warnings.append(Message("job.rough-fit"))
    else:
        sampler = context.sampler(pool, method)
    law = law_of(sampler, count, seed, context.run)
    least = sampler.law.pooling.least if isinstance(sampler.law, DiverseLaw) else 0
    found = measure_law(pool, law, context.run, least)
    if context.exact:
        try:
            found["measures"] |= entropy_of(pool, sampler.law, law, seed, context.run)
        except TimeLimitError:
            context.warnings.append(Message("job.no-entropy"))
    return found


def measure_law(pool: Pool, law: Law, run: Run, least_vectors: int = 0) -> dict[str, Any]:
    """The measures, the pairs of features, and each person's chance with its interval.

    Those whom only a least vector count shuts out have no chance, but still count in the measures.
    """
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
        if least_vectors:
            never, always = prove_certain(pool.coded, chance == 0, chance == 1, run, least_vectors)
        high[never] = 0.0
        low[always] = 1.0
    varied = diversity(pool.coded.codes, law, run)
    measures |= varied.measures
    return {
        "measures": measures,
        "pairs": varied.pairs,
        "chances": [part.tolist() for part in (chance, low, high)],
        "effective_size": effective_size,
        "panels": len(law.panels),
    }
