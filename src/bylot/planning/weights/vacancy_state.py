"""The arrays that one chain on parts changes."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bylot.core.arrays import FloatArray, IntArray, WordArray
from bylot.planning.weights.lanes import Lanes

# The entries of `places`: the members so far, the seat whose turn it is, the chances to find that
# were passed over since the last, the rows of `out` that are filled, the sum of the members'
# shares, and the sum of those shares' products in pairs.
PLACES = range(6)
SEATED, TURN, WAIT, KEPT, SINGLES, PAIRS = PLACES
# The entries of `counters`, as in `VacancySums`.
COUNTERS = range(6)
WORK, PAIRING, TURNS, DEEP, CHOICES, SAMPLES = COUNTERS
# The entries of `masses`: that of all the finds, and the part of a spacing since one was kept.
MASSES = range(2)
MASS, DUE = MASSES
# The rows of `sets`, for the part whose fitting people were last listed: the values that are at or
# over their minimum, and those that have no room.
SETS = range(2)
MET, CLOSED = SETS


class ChainState(NamedTuple):
    """What one chain changes."""

    members: IntArray
    counts: Lanes
    spare: IntArray
    """The seats of each loose feature that neither a member nor a minimum claims, and then −1.

    A loop that ends at the −1 is not vectorised, which for so few would only slow it.
    """
    free: WordArray
    """The people whose households have no seat."""
    places: IntArray
    sets: WordArray
    closed: NDArray[np.uint8]
    """The bytes of `sets[CLOSED]`."""
    words: WordArray
    fitting: IntArray
    """The people who fit: as bits while they are being listed, and in order."""
    gains: FloatArray
    sums: FloatArray
    """How many times heavier the part gets with each of `fitting`, and the sums of that so far."""
    counters: IntArray
    masses: FloatArray
    seated: FloatArray
    """The mass so far is subtracted when a person joins, and added when they leave."""
    short: IntArray
