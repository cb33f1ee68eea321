"""What a plan fixes of the walk (the opening of procedure-walk.md; record-format.md, "Routes")."""

from dataclasses import asdict, dataclass

from bylot.core.arrays import FloatArray
from bylot.core.canonical.coded import Coded
from bylot.core.canonical.digests import digest_of

_KEY_PREFIX = "swap-walk-1"
"""Frozen. It keeps the walk's streams apart from those of anything else."""

CHAINS = 16
"""How many chains a new plan has. Not frozen, since each plan stores its own number."""


@dataclass(frozen=True, slots=True)
class WalkPlan:
    """Everything that fixes how a seed and the starts become a list of panels.

    The fields' names are frozen, since they are stored and hashed. From exact starts, any values
    that the record format allows give the same law for each panel.
    """

    leniency: tuple[tuple[float, float], ...]
    """For each value, λ under its minimum and λ over its maximum. Each seat by which a set misses
    the quota multiplies its weight by that λ, which is above 0 and at most 1."""
    spacing: int
    """t: every t-th visit is kept."""
    steps: int
    """About how many steps t visits take. It sets the length of an approximate walk's burn-in."""
    chains: int = CHAINS

    def digest(self, coded: Coded, weights: FloatArray) -> bytes:
        """The key of the walk's streams: a digest of the problem, the plan and the weights."""
        return digest_of([_KEY_PREFIX, coded.digest().hex(), asdict(self), weights.tolist()])
