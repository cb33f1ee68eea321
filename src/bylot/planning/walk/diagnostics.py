"""How much a list of panels tells about people's chances, and whether its chains agree."""

import math
from dataclasses import dataclass, replace

import numpy as np

from bylot.core.arrays import FloatArray, IntArray

_BLOCKS = 4  # Of each chain.
_LEAST_SHARE = 0.3  # Of the list's length, for the effective size.
_MOST_DISAGREEMENT = 1.6
_MOST_INFLATION = 12.0  # For any one group.


@dataclass(frozen=True, slots=True)
class Diagnosis:
    """Variance inflations are relative to as many independent panels."""

    panels: int
    effective_size: float
    disagreement: float
    """The variance between chains over what their own blocks predict; about 1 when they agree."""
    inflation: FloatArray
    """Of each group's mean number of seats."""
    poor: bool


class InclusionCounts:
    """The seats of each group of people over a list of panels, in memory that does not grow.

    Parameters
    ----------
    groups : IntArray
        Each person's group.
    count : int
        The length that the list will have.
    chains : int
        How many chains take turns to supply it. 0 means that the panels are independent.
    starts : int, optional
        Chain n began at start n modulo this. 0 means that each had its own.
    """

    def __init__(self, groups: IntArray, count: int, chains: int, starts: int = 0) -> None:
        self._groups = groups
        self._chains = min(chains, count)
        self._starts = min(starts or chains, self._chains)
        self.sizes = np.bincount(groups)
        self._block_length = math.ceil(count / max(self._chains, 1) / _BLOCKS)
        blocks = max(self._chains, 1) * _BLOCKS
        self._panels = np.zeros(blocks, np.int64)
        self._seats = np.zeros((blocks, len(self.sizes)))
        self._squares = np.zeros(len(self.sizes))
        # Quotas may fix every group's seats. Only single people then show whether the walk moves.
        # Chains that share a start get no such benefit of the doubt.
        self._people = None
        if chains and self._starts == self._chains and len(self.sizes) < len(groups):
            self._people = InclusionCounts(np.arange(len(groups)), count, chains, starts)

    @property
    def panels(self) -> int:
        return int(self._panels.sum())

    @property
    def seats(self) -> FloatArray:
        """Each group's seats in all."""
        total: FloatArray = self._seats.sum(axis=0)
        return total

    @property
    def variance(self) -> FloatArray:
        """Of each group's seats in one panel, without bias if the panels are independent."""
        squares = self._squares - self.seats * (self.seats / self.panels)
        return np.maximum(squares, 0.0) / max(self.panels - 1, 1)

    def add(self, batch: IntArray) -> None:
        """Take in the next panels of the list."""
        turn, chain = np.divmod(self.panels + np.arange(len(batch)), max(self._chains, 1))
        blocks = chain * _BLOCKS + turn // self._block_length
        width = len(self.sizes)
        np.add.at(self._panels, blocks, 1)
        slots = self._groups[batch] + width * np.arange(len(batch))[:, None]
        slots, seats = np.unique(slots, return_counts=True)
        rows, groups = np.divmod(slots, width)
        np.add.at(self._seats, (blocks[rows], groups), seats)
        np.add.at(self._squares, groups, seats * seats)
        if self._people is not None and self.variance.any():
            self._people = None
        if self._people is not None:
            self._people.add(batch)

    def diagnose(self) -> Diagnosis:
        """Compare the scatter of blocks, and of whole chains, with that of independent panels.

        Notes
        -----
        It is the method of batch means. The *inflation* is the long-run variance that the blocks
        show over the variance of one panel, each summed over the groups. The effective size is the
        number of panels over the inflation. The *disagreement* is the long-run variance that whole
        chains show over that of the blocks. If it is too high, the chains replace the blocks.
        """
        panels = self.panels
        ones = np.ones(len(self.sizes))
        if self._chains == 0 or panels < 2:
            return Diagnosis(
                panels, effective_size=float(panels), disagreement=1.0, inflation=ones, poor=False
            )
        if self._people is not None:
            found = self._people.diagnose()
            return replace(found, inflation=ones * panels / found.effective_size)
        variance = self.variance
        if not variance.any():  # Nothing moved, which says nothing about what could have.
            return Diagnosis(
                panels, effective_size=1.0, disagreement=1.0, inflation=ones * panels, poor=True
            )
        by_block = _long_run_variance(self._seats, self._panels)
        by_chain = self._between(self._chains)
        disagreement = float(by_chain.sum() / by_block.sum()) if by_block.any() else 1.0
        # With few groups these ratios are noisy, so allow for their standard error.
        freedom = variance.sum() ** 2 / (variance**2).sum() * max(self._chains - 1, 1) / 2
        apart = disagreement > max(_MOST_DISAGREEMENT, 1 + 4 * math.sqrt(2 / freedom))
        if apart:  # Chains that remember a shared start count as one.
            by_chain = np.maximum(by_chain, self._between(self._starts))
        typical = max(float((by_chain if apart else by_block).sum() / variance.sum()), 1.0)
        # One group's own estimate is noisier still, and counts only where it stands out.
        own = np.maximum(by_block, by_chain / (1 if apart else 2))
        own /= np.where(variance > 0, variance, 1.0)
        inflation = np.where(own > 1.5 * typical, own, typical)
        measurable = variance * panels > 20 * inflation
        slow = bool((inflation[measurable] > _MOST_INFLATION).any())
        poor = apart or slow or typical * _LEAST_SHARE > 1
        return Diagnosis(
            panels,
            effective_size=max(panels / typical, 1.0),
            disagreement=disagreement,
            inflation=inflation,
            poor=poor,
        )

    def _between(self, parts: int) -> FloatArray:
        """The long-run variance when chain n belongs to part n modulo `parts`."""
        seats = self._seats.reshape(self._chains, _BLOCKS, -1)
        panels = self._panels.reshape(self._chains, _BLOCKS)
        return _long_run_variance(
            np.array([seats[part::parts].sum(axis=(0, 1)) for part in range(parts)]),
            np.array([panels[part::parts].sum() for part in range(parts)]),
        )


def _long_run_variance(seats: FloatArray, panels: IntArray) -> FloatArray:
    """Return the variance of each group's mean times the number of panels, from these parts.

    Notes
    -----
    With B parts, of which part b has N_b panels and S_b seats, it is Σ (S_b − N_b × mean)² ÷ N_b
    over B − 1.
    """
    seats = seats[panels > 0]
    panels = panels[panels > 0, None]
    deviations = seats - panels * seats.sum(axis=0) / panels.sum()
    return np.asarray((deviations**2 / panels).sum(axis=0) / max(len(panels) - 1, 1))
