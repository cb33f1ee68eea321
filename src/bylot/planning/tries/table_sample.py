"""Judge plans by the sets of people that a smaller table gives, valid or not.

Notes
-----
A plan without stages accepts a share of its tries that is a constant over its *mass*. That is the
sum over all sets of k people of

    Π μ × exp(Σ θ × (z − z̃)), over the values,

where θ = log t, z is the set's count, and z̃ is the count that the table *takes* it to have. For an
axis with a modulus that is the allowed count with z's residue, and for a value that the table does
not settle it is the quota's edge e. A set adds nothing if some z̃ is outside its quota. So one
table's sets, reweighted, estimate the mass of any plan that has its axes and more, with any tilt.
The estimate overlooks that a table leaves out the few invalid sets in which one cell passes a high.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bylot.core.arrays import BoolArray, FloatArray
from bylot.core.canonical.coded import Coded
from bylot.core.canonical.randomness import stream
from bylot.planning.tries.importance import log_constant, log_total
from bylot.procedure.tries.branches import MainBranch, Proposal
from bylot.procedure.tries.descent import descend
from bylot.procedure.tries.factors import quota_edges, table_values, value_tilts
from bylot.procedure.tries.pick import pick
from bylot.procedure.tries.plan import Axis, TriesPlan
from bylot.procedure.tries.prefilter import make_prefilter

Counts = NDArray[np.int16]

_TRIES = 8192


class WeightedSets(NamedTuple):
    """A sample of the sets that a plan's table gives. Arrays are by value, and then by set."""

    settled: BoolArray
    counts: Counts
    taken: Counts
    """z̃."""
    shares: FloatArray
    """Of the mass. They sum to 1, unless there is no set."""
    log_mass: float

    @property
    def effective_size(self) -> float:
        """By Kish's formula."""
        return 1 / float((self.shares**2).sum()) if len(self.shares) else 0.0


class TableSample:
    """The counts of the sets that some tries of a plan's table give."""

    def __init__(self, plan: TriesPlan, proposal: Proposal) -> None:
        coded = proposal.coded
        main = MainBranch(proposal, [])
        rng = stream(plan.digest(coded), "pilot", "measuring", 0)
        seatings, alive = descend(proposal.table, coded.size, _TRIES, rng)
        # The people of a set are written down only if it passes the prefilter.
        test = main.test._replace(prefilter=make_prefilter(coded, main.cells.person, []))
        pick(main.cells, test, seatings, alive, rng)
        has = np.zeros((coded.people, coded.values), np.int16)
        has[np.arange(coded.people)[:, None], coded.codes] = 1
        counts = np.zeros((len(alive), coded.values), np.int16)
        for people in seatings[alive, :-1].T:
            counts += has[people]
        self.alive = len(alive) / _TRIES
        """The share of the tries that gave a set."""
        self._coded = coded
        self._counts = np.ascontiguousarray(counts.T)
        log_share = log_total(proposal.table) + log_constant(proposal, plan) - math.log(_TRIES)
        self._log_weights = log_share - self._log_tilts(plan, self._taken(plan)[1])

    def under(self, plan: TriesPlan) -> WeightedSets:
        """The sets as a plan weighs them that has this table's axes, and perhaps more."""
        coded = self._coded
        settled, taken = self._taken(plan)
        kept = ((taken >= coded.low[:, None]) & (taken <= coded.high[:, None])).all(axis=0)
        logs = (self._log_weights + self._log_tilts(plan, taken))[kept]
        log_mass = float(np.logaddexp.reduce(logs))
        shares = np.exp(logs - log_mass)
        return WeightedSets(settled, self._counts[:, kept], taken[:, kept], shares, log_mass)

    def _taken(self, plan: TriesPlan) -> tuple[BoolArray, Counts]:
        coded = self._coded
        values = [axis.value for axis in plan.axes]
        settled = table_values(coded, plan.sort_feature, values)
        taken = self._counts.copy()
        taken[~settled] = quota_edges(coded, value_tilts(coded, plan))[~settled, None]
        implied = settled & (coded.counts() > 0)
        implied[values] = False
        for axis in plan.axes:
            taken[axis.value] = taken_count(coded, axis, self._counts[axis.value])
            same_feature = coded.feature_of == coded.feature_of[axis.value]
            taken[implied & same_feature] += self._counts[axis.value] - taken[axis.value]
        return settled, taken

    def _log_tilts(self, plan: TriesPlan, taken: Counts) -> FloatArray:
        """Σ θ × (z − z̃) of each set."""
        logs: FloatArray = np.log(value_tilts(self._coded, plan)) @ (self._counts - taken)
        return logs


def taken_count(coded: Coded, axis: Axis, counts: Counts) -> Counts:
    """z̃ on an axis, for each of these counts."""
    low = int(coded.low[axis.value])
    return (low + (counts - low) % axis.modulus).astype(np.int16) if axis.modulus else counts
