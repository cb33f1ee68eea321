"""The number of panels that `diverse` draws from."""

import math

import numpy as np

from bylot.core.canonical.randomness import stream
from bylot.core.findings import Measure
from bylot.core.progress import Run
from bylot.counting.estimate import estimate_by_the_quicker
from bylot.planning.pooling import kept_share
from bylot.planning.routes import RoutePlanner
from bylot.procedure.diverse.law import DiverseLaw
from bylot.procedure.diverse.proposal import UNIT
from bylot.procedure.diverse.screen import Screen, screened
from bylot.procedure.sampling import SampleRequest
from bylot.study.counts import MOST_SECONDS
from bylot.study.laws import Sampled
from bylot.study.pools import Pool

_KEPT = 2000  # About so many kept candidates give ±0.04 nats.


def log_most_varied(pool: Pool, law: DiverseLaw, seed: str, run: Run) -> Measure:
    """Its natural logarithm, with a 95% interval.

    The screen leaves each panel the weight 256ᵏ. So their number is the total weight of the
    candidates, times the share that is kept, over 256ᵏ.
    """
    reduced = law.proposal.reduced
    value = float(np.log(law.pooling.weights()[reduced.seated]).sum())
    value -= pool.coded.size * math.log(UNIT)
    margin = 0.0
    if reduced.coded.size > 0:
        digits, digits_margin = estimate_by_the_quicker(
            reduced.coded, law.proposal.weights, lambda _: None, None, seed, run, MOST_SECONDS
        )
        value += digits * math.log(10)
        margin = digits_margin * math.log(10)
    share, share_margin = _measured_share(pool, law, seed, run)
    value += math.log(share)
    margin = math.hypot(margin, share_margin / share)
    return Measure(*(max(end, 0.0) for end in (value, value - margin, value + margin)))


def _measured_share(pool: Pool, law: DiverseLaw, seed: str, run: Run) -> tuple[float, float]:
    """The share of candidates that the screen keeps, and half its interval."""
    routes = RoutePlanner(pool.problem(), law.proposal)
    screen = Screen.of(law.pooling)
    rng = stream(law.digest(), "count", seed, 0)
    count = round(_KEPT / kept_share(law.pooling))
    while True:
        route = routes.choose(count, True, False, run)
        made = routes.sample(route, SampleRequest(count, seed), run)
        kept = np.concatenate([screened(screen, batch, rng)[0] for batch in made.batches])
        if kept.any():
            break
        count *= _KEPT  # The forecast was far out.
    sample = Sampled(np.empty((count, 0), np.int64), law.pooling.vectors, count, not made.chains)
    return float(kept.mean()), sample.margin(kept.astype(np.float64), step=1.0)
