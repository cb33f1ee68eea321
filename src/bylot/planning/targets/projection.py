"""Look for a distribution over whole panels that has the relaxation's best chances."""

from collections.abc import Callable

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.planning.targets.columns import Mixture
from bylot.planning.targets.min_norm_point import MinNormPoint
from bylot.planning.targets.pricing_oracle import PricingOracle

_STRENGTHS = (0.6, 1.3)
_MISSES = 12
_QUICK_MISSES = 2  # Once the solver has shown itself to be quick.
_SOLVES = 12  # Those that were not quick.
_FAILURES = 4
_NODES = 300
_SLICE = 1_500_000  # Steps between looks at Ctrl-C.
_KEPT = 600  # Panels that may still be of use at later prices.


def reach(
    market: PricingOracle,
    target: FloatArray,
    known: IntArray,
    settled: Callable[[FloatArray], bool],
) -> Mixture:
    """A mixture whose chances are `settled`, or else as near `target` as was quickly found."""
    profiles = market.profiles
    metric = 1 / (profiles.sizes * (target * (1 - target) + 0.01))
    corral = MinNormPoint(profiles, target, metric)
    scouts = [market.scout(target, on_face=True) for _ in range(2)]
    corral.add(known[0])
    for scout in scouts:
        scout.move_to(known[0])
    stock = known
    patience = _MISSES
    nodes = _NODES
    misses = solves = failures = 0
    chances = corral.chances()
    if settled(chances):
        return corral.mixture
    prices, par = corral.prices(chances)
    for _ in range(400 + 20 * profiles.count):
        market.run.check()
        # At these prices the target is worth `par` + `distance`, so some panel must be too.
        distance = float((prices * (target - chances) * profiles.sizes).sum())
        if misses > max(patience, _MISSES) + _SOLVES:  # Rounding keeps every new panel out.
            break
        if misses < patience:
            steps = max(20_000, 600 * profiles.coded.size) << (misses // 2)
            search = scouts, prices, _STRENGTHS[misses % 2], min(steps, _SLICE), 24
            found = np.vstack([market.explore(*search) for _ in range(max(1, steps // _SLICE))])
        else:
            # Until the solver proves the target out of reach, both it and the scouts try harder.
            offer = market.solve(prices, par + 0.9 * distance, nodes)
            found = offer.panels
            solves = solves + (not offer.quick)
            if len(found) == 0:
                failures = failures + 1
                nodes = nodes * 5
            patience = _QUICK_MISSES if offer.quick else _MISSES + 3 * failures
            if solves > _SOLVES or offer.bound < par + 0.95 * distance or failures > _FAILURES:
                break
        stock = np.vstack([found, stock[:_KEPT]])
        misses += 1
        for _ in range(8):
            gains = profiles.worth(stock, prices) - par
            best = int(gains.argmax())
            if gains[best] < 0.5 * distance or not corral.add(stock[best]):
                break
            chances = corral.chances()
            misses = 0
            if settled(chances):
                return corral.mixture.trimmed()
            prices, par = corral.prices(chances)
            distance = float((prices * (target - chances) * profiles.sizes).sum())
    return corral.mixture.trimmed()
