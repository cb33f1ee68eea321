"""The point nearest a target among mixtures of a changing set of panels (Wolfe, 1976).

The panels in use stay affinely independent, so there is at most one more of them than there are
profiles. A Cholesky factor of their Gram matrix is updated as they come and go.
"""

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.kernels import kernel
from bylot.planning.targets.columns import Mixture, Profiles


class MinNormPoint:
    """Minimises the squared distance from the target's seats, each profile's by its `metric`."""

    def __init__(self, profiles: Profiles, target: FloatArray, metric: FloatArray) -> None:
        self._profiles = profiles
        self._seats = target * profiles.sizes
        self._metric = metric / (metric * np.maximum(self._seats, 1e-3)).sum()
        self._pull = self._metric * self._seats
        self._base = 1 + float((self._pull * self._seats).sum())
        self._count = 0
        self._panels = np.empty((0, profiles.coded.size), np.int64)
        self._columns = self._panels.copy()
        self._factor = np.empty((0, 0))
        self._shares = np.empty(0)
        self._pulls = np.empty(0)

    @property
    def mixture(self) -> Mixture:
        shares = self._shares[: self._count]
        return Mixture(self._panels[: self._count].copy(), shares / shares.sum())

    def chances(self) -> FloatArray:
        shares = self._shares[: self._count]
        return self._profiles.chances(self._panels[: self._count], shares / shares.sum())

    def prices(self, chances: FloatArray) -> tuple[FloatArray, float]:
        """Each profile's price for a seat, and the worth that a panel must beat to be of use."""
        seats = chances * self._profiles.sizes
        prices = self._metric * (self._seats - seats)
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
        self._pulls[count] = self._pull[column].sum()
        weighted = self._metric * np.bincount(column, minlength=len(self._metric))
        gram = weighted[self._columns[: count + 1]].sum(axis=1) - self._pulls[: count + 1]
        gram += self._base - self._pulls[count]
        order = np.arange(count + 1)
        scratch = np.empty(count + 1)
        kept = _settle(self._factor, gram, self._shares, order, scratch)
        if kept <= count:
            for rows in (self._panels, self._columns, self._pulls):
                rows[:kept] = rows[order[:kept]]
        self._count = kept
        return bool(order[kept - 1] == count)

    def _grow(self) -> None:
        more = max(32, self._count // 2)
        self._factor = np.pad(self._factor, (0, more))
        self._panels = np.pad(self._panels, ((0, more), (0, 0)))
        self._columns = np.pad(self._columns, ((0, more), (0, 0)))
        self._shares = np.pad(self._shares, (0, more))
        self._pulls = np.pad(self._pulls, (0, more))


@kernel
def _settle(
    factor: FloatArray, gram: FloatArray, shares: FloatArray, order: IntArray, best: FloatArray
) -> int:
    """Append a column, then move to the best shares, dropping columns whose share reaches 0.

    The Gram matrix is of the panels' offsets from the target, with 1 added to every entry. The
    best shares are then in proportion to the solution of Gram × shares = 1.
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
    if left < 1e-13:
        return count - 1
    factor[count - 1, count - 1] = np.sqrt(left)
    while True:
        for row in range(count):
            best[row] = 1.0
        for row in range(count):
            entry = best[row] = best[row] / factor[row, row]
            line = factor[row, row + 1 : count]
            rest = best[row + 1 :]
            for place in range(len(line)):
                rest[place] -= entry * line[place]
        pace = 1.0
        blocking = -1
        for row in range(count - 1, -1, -1):
            entry = best[row]
            line = factor[row, row + 1 : count]
            rest = best[row + 1 :]
            for place in range(len(line)):
                entry -= line[place] * rest[place]
            best[row] = entry / factor[row, row]
            if best[row] <= 0 and shares[row] <= pace * (shares[row] - best[row]):
                pace = shares[row] / (shares[row] - best[row] + 1e-300)
                blocking = row
        for row in range(count):
            shares[row] = max(shares[row] + pace * (best[row] - shares[row]), 0.0)
        if blocking < 0:
            return count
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
