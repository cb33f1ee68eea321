"""Bring a panel nearer the quotas by swaps, which is far quicker than asking the solver."""

import numpy as np

from bylot.core.arrays import BoolArray, FloatArray, IntArray
from bylot.core.canonical.coded import Coded
from bylot.core.progress import Run

_MOST_PAIRS = 300_000  # Of a member and an outsider, weighed for one swap.


class SwapSearch:
    """Steepest descent on the seats by which a panel misses its bounds."""

    def __init__(self, coded: Coded) -> None:
        self._coded = coded
        self._profile_of = coded.profiles()
        self._stride = 1 + int(self._profile_of.max(initial=0)) * coded.size // _MOST_PAIRS

    def improve(self, panel: IntArray, chosen: BoolArray, run: Run) -> IntArray:
        """Return a panel that no one swap improves, or the panel after four swaps a seat.

        Notes
        -----
        It lowers the sum, over the bounds, of the seats by which each is missed times its weight.
        The weight is 1, except that each `chosen` bound outweighs all the others together.
        """
        coded = self._coded
        panel = panel.copy()
        # Whole numbers in doubles: the products are exact, so every machine makes the same swaps.
        weights = np.where(chosen, coded.values * (coded.size + 1.0) * 2, 1.0)
        under = weights[: coded.values]
        over = weights[coded.values :]
        for _ in range(4 * coded.size):
            run.check()
            outsiders = self._outsiders(panel)
            if not len(outsiders):
                break
            seats = coded.counts(panel)
            leaving = under * (seats <= coded.low) - over * (seats > coded.high)
            joining = over * (seats >= coded.high) - under * (seats < coded.low)
            members = self._indicators(panel)
            others = self._indicators(outsiders)
            # A value that both people have does not move.
            change = (members @ leaving)[:, None] + others @ joining
            change -= (members * (leaving + joining)) @ others.T
            seat, outsider = np.unravel_index(change.argmin(), change.shape)
            if change[seat, outsider] >= 0:
                break
            panel[seat] = outsiders[outsider]
        return panel

    def _outsiders(self, panel: IntArray) -> IntArray:
        """One person of each profile whose household has no seat; in a large pool, only some."""
        homes = self._coded.households
        free = np.flatnonzero(~np.isin(homes, homes[panel]))
        return free[np.unique(self._profile_of[free], return_index=True)[1][:: self._stride]]

    def _indicators(self, people: IntArray) -> FloatArray:
        marks = np.zeros((len(people), self._coded.values))
        np.put_along_axis(marks, self._coded.codes[people], 1.0, axis=1)
        return marks
