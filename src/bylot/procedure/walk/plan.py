"""What a plan fixes of the walk."""

from dataclasses import asdict, dataclass

from bylot.core.arrays import FloatArray
from bylot.core.canonical.coded import Coded
from bylot.core.canonical.digests import digest_of

PROCEDURE = "swap-walk-1"
CHAINS = 16


@dataclass(frozen=True, slots=True)
class WalkPlan:
    """Everything that fixes how a seed and the starts become a list of panels."""

    leniency: tuple[tuple[float, float], ...]
    """exp(−β) of each value, under its minimum and over its maximum."""
    spacing: int
    """t: every t-th visit is kept."""
    steps: int
    """About how many steps that takes."""
    chains: int = CHAINS

    def digest(self, coded: Coded, weights: FloatArray) -> bytes:
        """SHA-256 of the procedure, the problem, the weights and the plan."""
        return digest_of([PROCEDURE, coded.digest().hex(), asdict(self), weights.tolist()])
