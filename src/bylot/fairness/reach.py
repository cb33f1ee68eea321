"""Look for a distribution over whole panels that has the relaxation's best chances."""

from collections.abc import Callable

import numpy as np

from bylot.arrays import FloatArray, IntArray
from bylot.fairness.columns import Mixture
from bylot.fairness.corral import Corral
from bylot.fairness.market import Market

_STRENGTHS = (0.6, 1.3)
_MISSES = 15
_SOLVES = 5
_NODES = 300
_KEPT = 300  # Panels that may still be of use at later prices.


def reach(
    market: Market,
    target: FloatArray,
    known: IntArray,
    settled: Callable[[FloatArray], bool],
) -> Mixture:
    """A mixture whose chances are `settled`, or else as near `target` as was quickly found."""
    profiles = market.profiles
    metric = 1 / (profiles.sizes * (target * (1 - target) + 0.01))
    corral, scout = Corral(profiles, target, metric), market.scout(target, on_face=True)
    corral.add(known[0])
    scout.move_to(known[0])
    stock, misses, solves = known, 0, 0
    chances = corral.chances()
    prices, par = corral.prices(chances)
    for _ in range(400 + 20 * profiles.count):
        market.run.check()
        # At these prices the target is worth `par` + `distance`, so some panel must be too.
        distance = float((prices * (target - chances) * profiles.sizes).sum())
        if misses < _MISSES:
            steps = max(20_000, 600 * profiles.coded.size) << (misses // 2)
            found = scout.explore(prices, _STRENGTHS[misses % 2], steps, 24, market.run)
        else:
            found, solves = market.solve(prices, par + 0.9 * distance, _NODES).panels, solves + 1
            if len(found) == 0 or solves > _SOLVES:
                break
        stock = np.vstack([found, stock[:_KEPT]])
        misses += 1
        for _ in range(8):
            gains = profiles.worth(stock, prices) - par
            best = int(gains.argmax())
            if gains[best] < 0.5 * distance or not corral.add(stock[best]):
                break
            chances, misses = corral.chances(), 0
            if settled(chances):
                return corral.mixture.trimmed()
            prices, par = corral.prices(chances)
            distance = float((prices * (target - chances) * profiles.sizes).sum())
    return corral.mixture.trimmed()
