"""What every law's sampler takes and gives.

Specification: procedure.md, "Methods".
"""

from collections.abc import Iterator
from dataclasses import dataclass

from bylot.core.arrays import IntArray
from bylot.core.canonical.coded import Coded
from bylot.core.kernels import announcing_compilation
from bylot.core.progress import Run


@dataclass(frozen=True, slots=True)
class SampleRequest:
    """A request for `count` panels."""

    count: int
    seed: str
    stretch: int = 1
    """How many times its planned spacing a walk leaves between panels. In a record it is 1."""


@dataclass(frozen=True, slots=True)
class PanelBatches:
    """Batches of panels, a row each, with people numbered as in the canonical form."""

    batches: Iterator[IntArray]
    chains: int = 0
    """How many chains take turns to give the panels; 0 when the panels are independent."""
    starts: int = 0
    """How many exact panels the chains share out to start from; 0 when each has its own start."""

    def rechecked(self, coded: Coded, run: Run) -> Iterator[IntArray]:
        """The batches, once each panel is known to meet every quota and household."""
        while True:
            with announcing_compilation(run):
                batch = next(self.batches, None)
            if batch is None:
                return
            coded.recheck(batch)
            yield batch
