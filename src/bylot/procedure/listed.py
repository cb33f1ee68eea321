"""Draw from a list of all a face's panels, where they are too few for tries to find."""

from collections.abc import Iterator

import numpy as np

from bylot.core.arrays import FloatArray, IntArray, WordArray
from bylot.core.canonical.coded import Coded
from bylot.core.canonical.randomness import choose, stream
from bylot.core.kernels import kernel
from bylot.core.progress import Run
from bylot.core.stored import require

_CHUNK = 256


class Listed:
    """Each panel of the list has a probability in proportion to the product of its weights."""

    def __init__(
        self, coded: Coded, panels: tuple[tuple[int, ...], ...], weights: IntArray, digest: bytes
    ) -> None:
        """Raises `DamagedError` unless the panels are valid and different."""
        seats = panels and all(len(panel) == coded.size > 0 for panel in panels)
        require(seats, "Each listed panel must fill every seat.")
        self.panels = np.array(panels, np.int64)
        self._digest = digest
        rising = (np.diff(self.panels) > 0).all() and list(panels) == sorted(set(panels))
        require(rising, "The listed panels and their people must be in rising order, each once.")
        require(coded.are_valid(self.panels).all(), "A listed panel does not meet the quotas.")
        mantissas = np.ones(len(panels))
        exponents = np.zeros(len(panels), np.int64)
        for members in self.panels.T:
            mantissas, gained = np.frexp(mantissas * weights[members])
            exponents += gained
        self._shares = np.ldexp(mantissas, (exponents - exponents.max()).astype(np.int32))

    def batches(self, count: int, seed: str, run: Run) -> Iterator[IntArray]:
        """This many independent panels."""
        total = float(np.cumsum(self._shares)[-1])
        for number, done in enumerate(range(0, count, _CHUNK)):
            run.report("drawing-panels", done, count)
            places = np.empty(min(_CHUNK, count - done), np.int64)
            _choose_all(self._shares, total, places, stream(self._digest, "try", seed, number))
            yield self.panels[places]


@kernel
def _choose_all(shares: FloatArray, total: float, places: IntArray, state: WordArray) -> None:
    for place in range(len(places)):
        places[place] = choose(state, shares, len(shares), total)
