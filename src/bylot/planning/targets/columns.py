"""Panels as columns: what each gives to every profile."""

from dataclasses import dataclass

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.canonical.coded import Coded
from bylot.solver.model import PanelModel


class Profiles:
    """The groups of exchangeable people. A vector of chances has one entry for each."""

    def __init__(self, coded: Coded, marks: IntArray | None = None) -> None:
        self.coded = coded
        self.model = PanelModel(coded, marks)
        self.of = self.model.profile_of
        self.sizes = np.bincount(self.of)
        self.count = len(self.sizes)

    def chances(self, panels: IntArray, shares: FloatArray) -> FloatArray:
        """The chances when each panel has its share and its seats go to alike people evenly."""
        seats = np.bincount(self.of[panels].ravel(), np.repeat(shares, panels.shape[1]), self.count)
        chances: FloatArray = seats / self.sizes
        return chances

    def worth(self, panels: IntArray, prices: FloatArray) -> FloatArray:
        """Each panel's worth when a seat is worth its profile's price."""
        worth: FloatArray = prices[self.of[panels]].sum(axis=1)
        return worth

    def entries(self, panels: IntArray) -> tuple[IntArray, IntArray, FloatArray]:
        """The sparse matrix of seats: the profile, the panel and the seats of each entry."""
        slots = self.of[panels] + self.count * np.arange(len(panels))[:, None]
        slots, seats = np.unique(slots, return_counts=True)
        return slots % self.count, slots // self.count, seats.astype(np.float64)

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
