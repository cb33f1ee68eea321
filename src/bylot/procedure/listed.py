"""Draw from a list of all a face's panels, where they are too few for tries to find.

Specification: procedure.md, "Listed panels".
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from bylot.core.arrays import FloatArray, IntArray, WordArray
from bylot.core.canonical.randomness import choose, stream
from bylot.core.kernels import kernel
from bylot.core.progress import Run
from bylot.core.stored import Data, require
from bylot.procedure.presolve import Reduced
from bylot.procedure.sampling import PanelBatches, SampleRequest
from bylot.procedure.weighted import WeightedLaw

_CHUNK = 256  # Panels to a stream. Any number would give the law, but not the same panels.


@dataclass(frozen=True, slots=True, eq=False)
class ListedLaw:
    """P(S) ∝ Π μᵢ over the members i of S, for each panel S of a list."""

    reduced: Reduced
    weights: IntArray | None
    data: Data
    targets: FloatArray | None
    """These four are as in `WeightedLaw`."""
    panels: IntArray
    """Of `reduced.coded`."""
    shares: FloatArray
    """Π μ of each panel, times one power of two."""
    key: bytes
    """Of its streams."""

    @classmethod
    def of(cls, law: WeightedLaw, panels: tuple[tuple[int, ...], ...], key: bytes) -> "ListedLaw":
        """The law on these panels alone. Raises `DamagedError` unless they are valid and differ."""
        coded = law.reduced.coded
        full = panels and all(len(panel) == coded.size > 0 for panel in panels)
        require(full, "Each listed panel must fill every seat.")
        rows = np.array(panels, np.int64)
        rising = (np.diff(rows) > 0).all() and list(panels) == sorted(set(panels))
        require(rising, "The listed panels and their people must be in rising order, each once.")
        require(coded.are_valid(rows).all(), "A listed panel does not meet the quotas.")
        shares = _scaled_products(law.real_weights, rows)
        return cls(law.reduced, law.weights, law.data, law.targets, rows, shares, key)

    def sample(self, request: SampleRequest, run: Run) -> PanelBatches:
        """Independent panels."""
        return PanelBatches(map(self.reduced.restore, self._batches(request, run)))

    def _batches(self, request: SampleRequest, run: Run) -> Iterator[IntArray]:
        total = float(np.cumsum(self.shares)[-1])  # A running sum has only one order.
        for number, done in enumerate(range(0, request.count, _CHUNK)):
            run.report("drawing-panels", done, request.count)
            places = np.empty(min(_CHUNK, request.count - done), np.int64)
            _choose_all(self.shares, total, places, stream(self.key, "try", request.seed, number))
            yield self.panels[places]


def _scaled_products(weights: FloatArray, panels: IntArray) -> FloatArray:
    """Each panel's product of weights, with its exponent kept apart so that it cannot overflow."""
    mantissas = np.ones(len(panels))
    exponents = np.zeros(len(panels), np.int64)
    for members in panels.T:
        mantissas, gained = np.frexp(mantissas * weights[members])
        exponents += gained
    products: FloatArray = np.ldexp(mantissas, (exponents - exponents.max()).astype(np.int32))
    return products


@kernel
def _choose_all(shares: FloatArray, total: float, places: IntArray, state: WordArray) -> None:
    for place in range(len(places)):
        places[place] = choose(state, shares, len(shares), total)
