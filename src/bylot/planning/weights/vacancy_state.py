"""The arrays that the kernels of the vacancy chain read and change."""

from typing import NamedTuple

import numpy as np

from bylot.core.arrays import FloatArray, IntArray, WordArray
from bylot.planning.weights.vacancy_parameters import (
    Bitsets,
    PartWeights,
)

ALL = ~np.uint64(0)
# The entries of `places`: the members so far, the seat whose turn it is, the chances to find that
# were passed over since the last, and the rows of `out` that are filled.
PLACES = range(4)
SEATED, TURN, WAIT, KEPT = PLACES
# The entries of `counters`, as in `VacancySums`.
COUNTERS = range(6)
WORK, PAIRING, TURNS, DEEP, CHOICES, SAMPLES = COUNTERS
# The entries of `masses`: that of all the finds, and the part of a spacing since one was kept.
MASSES = range(2)
MASS, DUE = MASSES


class VacancyParameters(NamedTuple):
    """What all the chains of a walk share."""

    bitsets: Bitsets
    part_weights: PartWeights
    removal_weight: float
    thinning: int
    """Pairs are looked for at one in so many of the chances to do so."""


class ChainState(NamedTuple):
    """What one chain changes."""

    members: IntArray
    counts: IntArray
    spare: IntArray
    """The seats of each feature that neither a member nor a minimum claims."""
    free: WordArray
    """The people whose households have no seat."""
    flags: WordArray
    places: IntArray
    fitting: IntArray
    sums: FloatArray
    """Of the weights that `fitting` would add, so far."""
    counters: IntArray
    masses: FloatArray
    seated: FloatArray
    short: IntArray
