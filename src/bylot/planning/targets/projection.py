"""The mixture of valid panels nearest to given chances, by Wolfe's minimum-norm-point algorithm.

`project_onto_hull` has the algorithm's major cycles, each of which adds a panel. `MinNormPoint`
has its minor cycles, which find the best shares and drop the panels that have none.
"""

from collections.abc import Callable

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.kernels import kernel
from bylot.planning.targets.columns import Mixture, Profiles
from bylot.planning.targets.pricing_oracle import PricingOracle

_STRENGTHS = (0.6, 1.3)
_MISSES = 12  # Rounds of walks that add no panel, after which the solver is asked.
_QUICK_MISSES = 2  # The same, once the solver has shown itself to be quick.
_SOLVES = 12  # The most solves that were not quick.
_FAILURES = 4  # The most solves that found nothing.
_NODES = 300
_NODES_OFF_FACE = 600  # After so many in all, the solver keeps to the target's face.
_SLICE = 1_500_000  # Steps between looks at Ctrl-C.
_KEPT = 600  # Panels that may still be of use at later prices.


def project_onto_hull(
    oracle: PricingOracle,
    target: FloatArray,
    known: IntArray,
    near_enough: Callable[[FloatArray], bool],
) -> Mixture:
    """Look for a mixture of valid panels that has the target's chances.

    Parameters
    ----------
    oracle : PricingOracle
        The source of panels.
    target : ndarray of float
        Each profile's chance.
    known : ndarray of int
        Some valid panels, at least one.
    near_enough : callable
        Says of a mixture's chances whether the search may end.

    Returns
    -------
    Mixture
        One that is near enough, or else the nearest that was quickly found. The caller must check.

    Notes
    -----
    At the prices of `MinNormPoint`, the target is worth the threshold plus the squared distance
    to it. If the target is a mixture of panels, one of them is worth at least as much. So a panel
    is added if it gains half that distance, and the search ends early if the solver proves that
    none gains nearly all of it. The same holds among the panels on the target's face, which are
    the only ones that such a mixture can use. Others would only be dropped again.
    """
    profiles = oracle.profiles
    metric = 1 / (profiles.sizes * (target * (1 - target) + 0.01))
    point = MinNormPoint(profiles, target, metric)
    pricers = [oracle.new_pricer(target, on_face=True) for _ in range(2)]
    point.add(known[0])
    for pricer in pricers:
        pricer.move_to(known[0])
    candidates = known
    patience = _MISSES
    nodes = _NODES
    misses = 0
    solves = 0
    nodes_used = 0
    failures = 0
    chances = point.chances()
    if near_enough(chances):
        return point.mixture
    prices, threshold = point.prices(chances)
    for _ in range(400 + 20 * profiles.count):
        oracle.run.check()
        distance = float((prices * (target - chances) * profiles.sizes).sum())
        if misses > max(patience, _MISSES) + _SOLVES:  # Rounding keeps every new panel out.
            break
        if misses < patience:
            steps = max(20_000, 600 * profiles.coded.size) * 2 ** (misses // 2)
            strength = _STRENGTHS[misses % 2]
            slices = [
                oracle.explore(pricers, prices, strength, steps=min(steps, _SLICE), most=24)
                for _ in range(max(1, steps // _SLICE))
            ]
            found = np.vstack(slices)
        else:
            # Until the solver proves the target out of reach, both it and the walks try harder.
            around = target if nodes_used > _NODES_OFF_FACE else None
            solved = oracle.solve(prices, threshold + 0.9 * distance, nodes, on_face_of=around)
            nodes_used += solved.nodes
            found = solved.panels
            if not solved.quick:
                solves += 1
            if len(found) == 0:
                failures += 1
                nodes *= 5
            patience = _QUICK_MISSES if solved.quick else _MISSES + 3 * failures
            out_of_reach = solved.bound < threshold + 0.95 * distance
            if out_of_reach or solves > _SOLVES or failures > _FAILURES:
                break
        candidates = np.vstack([found, candidates[:_KEPT]])
        misses += 1
        for _ in range(8):
            gains = profiles.worth(candidates, prices) - threshold
            best = int(gains.argmax())
            if gains[best] < 0.5 * distance or not point.add(candidates[best]):
                break
            chances = point.chances()
            misses = 0
            if near_enough(chances):
                return point.mixture.trimmed()
            prices, threshold = point.prices(chances)
            distance = float((prices * (target - chances) * profiles.sizes).sum())
    return point.mixture.trimmed()


class MinNormPoint:
    """The mixture nearest a target, among those of the panels added so far.

    Notes
    -----
    With x the mixture's mean seats for each profile and t the target's, it minimises::

        sum of metric[p] * (x[p] - t[p])²

    The panels in use stay affinely independent, so there is at most one more of them than there are
    profiles. A Cholesky factor of their Gram matrix is updated as they come and go.
    """

    def __init__(self, profiles: Profiles, target: FloatArray, metric: FloatArray) -> None:
        self._profiles = profiles
        self._target_seats = target * profiles.sizes
        self._metric = metric / (metric * np.maximum(self._target_seats, 1e-3)).sum()
        self._weighted_target = self._metric * self._target_seats
        self._gram_offset = 1 + float((self._weighted_target * self._target_seats).sum())
        self._count = 0
        self._panels = np.empty((0, profiles.coded.size), np.int64)
        self._columns = self._panels.copy()
        self._factor = np.empty((0, 0))
        self._shares = np.empty(0)
        self._overlaps = np.empty(0)

    @property
    def mixture(self) -> Mixture:
        shares = self._shares[: self._count]
        return Mixture(self._panels[: self._count].copy(), shares / shares.sum())

    def chances(self) -> FloatArray:
        shares = self._shares[: self._count]
        return self._profiles.chances(self._panels[: self._count], shares / shares.sum())

    def prices(self, chances: FloatArray) -> tuple[FloatArray, float]:
        """Each profile's price, metric * (t - x), and the threshold, which is the worth of x."""
        seats = chances * self._profiles.sizes
        prices = self._metric * (self._target_seats - seats)
        return prices, float((prices * seats).sum())

    def add(self, panel: IntArray) -> bool:
        """Take in a panel and drop those that it makes useless. False if it was of no use."""
        if self._count == len(self._shares):
            self._grow()
        count = self._count
        column = self._profiles.of[panel]
        self._panels[count] = panel
        self._columns[count] = column
        self._shares[count] = 0.0
        self._overlaps[count] = self._weighted_target[column].sum()
        weighted = self._metric * np.bincount(column, minlength=len(self._metric))
        gram = weighted[self._columns[: count + 1]].sum(axis=1) - self._overlaps[: count + 1]
        gram += self._gram_offset - self._overlaps[count]
        order = np.arange(count + 1)
        scratch = np.empty(count + 1)
        kept = _minor_cycles(self._factor, gram, self._shares, order, scratch)
        if kept <= count:
            for rows in (self._panels, self._columns, self._overlaps):
                rows[:kept] = rows[order[:kept]]
        self._count = kept
        return bool(order[kept - 1] == count)

    def _grow(self) -> None:
        more = max(32, self._count // 2)
        self._factor = np.pad(self._factor, (0, more))
        self._panels = np.pad(self._panels, ((0, more), (0, 0)))
        self._columns = np.pad(self._columns, ((0, more), (0, 0)))
        self._shares = np.pad(self._shares, (0, more))
        self._overlaps = np.pad(self._overlaps, (0, more))


@kernel
def _minor_cycles(
    factor: FloatArray, gram: FloatArray, shares: FloatArray, order: IntArray, best: FloatArray
) -> int:
    """Append a column, then move to the best shares, dropping columns whose share reaches 0.

    Parameters
    ----------
    factor : ndarray of float
        The upper Cholesky factor of the Gram matrix G. It is updated.
    gram : ndarray of float
        The new column of G. It is overwritten.
    shares : ndarray of float
        The columns' shares, in any scale, with 0 for the new one. They are updated.
    order : ndarray of int
        A label for each column. Those of the columns that are kept move to the front.
    best : ndarray of float
        Scratch.

    Returns
    -------
    int
        The number of columns that are kept.

    Notes
    -----
    G is the Gram matrix of the panels' offsets from the target, with 1 added to every entry. The
    nearest point of their affine hull then has shares in proportion to the solution of
    ``G @ best = 1``. Each cycle moves towards it, and stops short if some share reaches 0.
    """
    count = len(gram)
    left = gram[count - 1]
    for row in range(count - 1):
        entry = gram[row] / factor[row, row]
        factor[row, count - 1] = entry
        left -= entry * entry
        line = factor[row, row + 1 : count - 1]
        rest = gram[row + 1 :]
        for place in range(len(line)):
            rest[place] -= entry * line[place]
    if left < 1e-13:  # The new column is in the affine hull of the others.
        return count - 1
    factor[count - 1, count - 1] = np.sqrt(left)
    while True:
        # Forward substitution.
        for row in range(count):
            best[row] = 1.0
        for row in range(count):
            entry = best[row] / factor[row, row]
            best[row] = entry
            line = factor[row, row + 1 : count]
            rest = best[row + 1 :]
            for place in range(len(line)):
                rest[place] -= entry * line[place]
        # Back substitution, noting the first share that would reach 0.
        step_size = 1.0
        blocking = -1
        for row in range(count - 1, -1, -1):
            entry = best[row]
            line = factor[row, row + 1 : count]
            rest = best[row + 1 :]
            for place in range(len(line)):
                entry -= line[place] * rest[place]
            best[row] = entry / factor[row, row]
            if best[row] <= 0 and shares[row] <= step_size * (shares[row] - best[row]):
                step_size = shares[row] / (shares[row] - best[row] + 1e-300)
                blocking = row
        for row in range(count):
            shares[row] = max(shares[row] + step_size * (best[row] - shares[row]), 0.0)
        if blocking < 0:
            return count
        # Drop that column, and make the factor triangular again by Givens rotations.
        count -= 1
        for row in range(count + 1):
            for place in range(max(blocking, row - 1), count):
                factor[row, place] = factor[row, place + 1]
        for row in range(blocking, count):
            shares[row] = shares[row + 1]
            order[row] = order[row + 1]
            upper = factor[row, row:count]
            lower = factor[row + 1, row:count]
            length = np.sqrt(upper[0] * upper[0] + lower[0] * lower[0])
            cosine = upper[0] / length
            sine = lower[0] / length
            for place in range(len(upper)):
                above = upper[place]
                below = lower[place]
                upper[place] = cosine * above + sine * below
                lower[place] = cosine * below - sine * above
