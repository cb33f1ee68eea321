"""Panels as columns: what each gives to every profile."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.canonical.coded import Coded
from bylot.solver.model import PanelModel


class SeatMatrix(NamedTuple):
    """A sparse matrix with a row for each profile and a column for each panel."""

    rows: IntArray
    columns: IntArray
    seats: FloatArray


class Profiles:
    """The groups of exchangeable people. A vector of chances has one entry for each.

    Attributes
    ----------
    of : ndarray of int
        Each person's profile.
    sizes : ndarray of int
        The people in each profile.
    count : int
        The number of profiles.
    """

    def __init__(self, coded: Coded, marks: IntArray | None = None) -> None:
        self.coded = coded
        self.model = PanelModel(coded, marks)
        self.of = self.model.profile_of
        self.sizes = np.bincount(self.of)
        self.count = len(self.sizes)

    def chances(self, panels: IntArray, shares: FloatArray) -> FloatArray:
        """Return the chances when a panel is taken by its share and alike people share its seats.

        Notes
        -----
        ``chance[p] = sum over panels j of shares[j] * (seats of p in j) / sizes[p]``
        """
        seats = np.bincount(self.of[panels].ravel(), np.repeat(shares, panels.shape[1]), self.count)
        chances: FloatArray = seats / self.sizes
        return chances

    def worth(self, panels: IntArray, prices: FloatArray) -> FloatArray:
        """Each panel's worth when a seat is worth its profile's price."""
        worth: FloatArray = prices[self.of[panels]].sum(axis=1)
        return worth

    def seat_matrix(self, panels: IntArray) -> SeatMatrix:
        """The seats that each panel gives to each profile."""
        slots = self.of[panels] + self.count * np.arange(len(panels))[:, None]
        slots, seats = np.unique(slots, return_counts=True)
        return SeatMatrix(slots % self.count, slots // self.count, seats.astype(np.float64))

    def distinct(self, panels: IntArray) -> IntArray:
        """The first of the panels that make each column, in their order."""
        firsts: dict[bytes, int] = {}
        for place, column in enumerate(np.sort(self.of[panels], axis=1)):
            firsts.setdefault(column.tobytes(), place)
        return panels[list(firsts.values())]


@dataclass(frozen=True, slots=True)
class Mixture:
    """An explicit distribution over columns."""

    panels: IntArray
    shares: FloatArray

    def trimmed(self, least: float = 1e-11) -> "Mixture":
        """Without the panels whose share is only rounding, and summing to 1."""
        kept = self.shares > least
        return Mixture(self.panels[kept], self.shares[kept] / self.shares[kept].sum())
