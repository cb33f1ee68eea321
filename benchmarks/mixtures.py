"""A method's law as a list of panels with shares, so that all are measured in one way."""

import numpy as np

import bylot
from bylot.core.canonical.coded import Coded
from bylot.core.progress import Run
from bylot.planning.targets.columns import Mixture
from bylot.procedure.explicit import ExplicitLaw
from bylot.study.diversity import diversity
from bylot.study.laws import Listed
from bylot.study.pools import Pool


def mixture_of(
    pool: Pool, method: str, count: int = 2000, targets: dict[str, float] | None = None
) -> Mixture:
    """An explicit method's own columns, before any dealing, or else a sample of so many panels."""
    sampler = bylot.prepare(pool.problem(), method, targets=targets, threads=1)
    law = sampler.law
    if isinstance(law, ExplicitLaw):
        return Mixture(law.reduced.restore(law.panels), law.shares)
    panels = np.vstack(list(sampler.stream(count, "1").places()))
    return Mixture(panels, np.full(count, 1 / count))


def diversity_of(coded: Coded, mixture: Mixture) -> dict[str, float]:
    """The measures of the paper's Table 4."""
    law = Listed(mixture.panels, mixture.shares, np.arange(coded.people))
    measures = diversity(coded.codes, law, Run(1)).measures
    return {name: measure.value for name, measure in measures.items()}
