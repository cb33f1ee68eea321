"""The ways in which a table can keep housemates apart, and what each leaves to rejection."""

from typing import NamedTuple

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.canonical.coded import Coded, number_by_first_seen
from bylot.planning.tries.tilt import LARGEST_LOG, Tilt, fit_tilt
from bylot.procedure.tries.households import HouseholdBits, find_household_bits, table_units
from bylot.procedure.tries.limits import MOST_HOUSEHOLD_BITS

_BIT_PRICE = 0.35  # The least log-gain in acceptance that is worth doubling the table.
_LARGEST_COST = 0.8  # A household that is always seated costs about this once the tilt is refitted.
_TIE_UNITS = 16  # Costs are rounded to these parts of 1, so that ordering uses whole numbers.
_STARTS = 4  # Greedy orders that are improved.
_SWEEPS = 6  # Passes over the rows of each.


class HouseholdEncoding(NamedTuple):
    """The fields of a plan that bear on households."""

    sort_feature: int | None
    fold_households: bool
    lanes: int = 0
    sort_order: tuple[int, ...] = ()


class Overhead(NamedTuple):
    """What an encoding adds to a table."""

    layers: int
    bit_states: int
    filled_share: float
    """The mean share of the bits' states that a layer has to fill."""


class HouseholdEncodings:
    """Compares the encodings of one problem's households."""

    def __init__(self, coded: Coded, log_weights: FloatArray, tilt: Tilt) -> None:
        self._coded = coded
        self._logs = log_weights
        self._tilt = tilt
        logs = log_weights + tilt.theta[coded.codes].sum(axis=1) + tilt.theta[-1]
        self._weights = np.exp(np.minimum(logs, LARGEST_LOG))
        self._costs: dict[HouseholdEncoding, float] = {}
        self._with_bits: dict[int, HouseholdEncoding] = {}

    def bits(self, encoding: HouseholdEncoding) -> HouseholdBits:
        """The households that a plan with about this tilt will follow."""
        return find_household_bits(
            self._coded, self._weights, encoding.sort_feature, encoding.sort_order, encoding.lanes
        )

    def units(self, encoding: HouseholdEncoding) -> IntArray:
        """The table seats at most one person of each of these."""
        coded = self._coded
        units = table_units(coded, encoding.sort_feature, encoding.fold_households)
        if encoding.lanes == 0:
            return units
        followed = self.bits(encoding).bit > 0
        return number_by_first_seen(np.where(followed, coded.people + coded.households, units))

    def overhead(self, encoding: HouseholdEncoding) -> Overhead:
        """What the encoding adds to a table."""
        units = table_units(self._coded, encoding.sort_feature, encoding.fold_households)
        bits = self.bits(encoding)
        layers = int(np.count_nonzero(np.bincount(units, 1 + bits.bit) > 1))
        if bits.states == 1:
            return Overhead(layers, bit_states=1, filled_share=1.0)
        # A turn's ordinary cells come after it has freed bits, and before it takes any.
        _, one_each = np.unique(units, return_index=True)
        taken = np.bincount(bits.turn[one_each], bits.is_first[one_each])
        freed = np.bincount(bits.turn[one_each], bits.is_last[one_each])
        held = np.cumsum(taken - freed) - taken
        return Overhead(layers, bits.states, float(np.mean(2 ** held[bits.turn])) / bits.states)

    def cost(self, encoding: HouseholdEncoding) -> float:
        """−log of the chance that a try seats no two housemates."""
        coded = self._coded
        tilt = self._tilt
        units = self.units(encoding)
        if units.max() == coded.households.max():
            return 0.0
        key = encoding if encoding.fold_households else HouseholdEncoding(None, False)
        if key not in self._costs:
            cost = self._clash_costs(units).sum()
            if cost > 1:  # That is only a bound, since these units would get a tilt of their own.
                refit = fit_tilt(coded, self._logs, units, seats_only=not tilt.theta[:-1].any())
                cost = min(cost, max(refit.objective - tilt.objective, 0.0))
            self._costs[key] = float(cost)
        return self._costs[key]

    def with_bits(self, sort_feature: int) -> HouseholdEncoding:
        """As many household bits as pay, if any, and an order that makes the most of them."""
        if sort_feature not in self._with_bits:
            best = HouseholdEncoding(sort_feature, True)
            costs = np.minimum(self._clash_costs(self.units(best)), _LARGEST_COST)
            least = costs.sum()
            order = self._order(sort_feature, costs) if least > _BIT_PRICE else ()
            for bits in range(1, MOST_HOUSEHOLD_BITS + 1):
                if bits * _BIT_PRICE >= least:
                    break
                encoding = HouseholdEncoding(sort_feature, True, bits, order)
                followed = np.unique(self._coded.households[self.bits(encoding).bit > 0])
                loss = costs.sum() - costs[followed].sum() + bits * _BIT_PRICE
                if loss < least:
                    best = encoding
                    least = loss
            self._with_bits[sort_feature] = best
        return self._with_bits[sort_feature]

    def _clash_costs(self, units: IntArray) -> FloatArray:
        """For each household, −log of the chance that at most one of its units is seated.

        That is Σ log(1 + W) over its units, less log(1 + Σ W), where W is a unit's sum of w.
        """
        homes = self._coded.households
        home_of = np.zeros(units.max() + 1, np.int64)
        home_of[units] = homes
        apart = np.bincount(home_of, np.log1p(np.bincount(units, self._weights)))
        return np.asarray(apart - np.log1p(np.bincount(homes, self._weights)), np.float64)

    def _order(self, sort_feature: int, costs: FloatArray) -> tuple[int, ...]:
        """The sorting values in an order in which costly households span few steps."""
        coded = self._coded
        values = np.flatnonzero(coded.feature_of == sort_feature)
        people = np.argsort(coded.households, kind="stable")
        homes = coded.households[people]
        groups = coded.codes[people, sort_feature] - values[0]
        tied = (homes[1:] == homes[:-1]) & (groups[1:] != groups[:-1])
        ties = np.zeros((len(values), len(values)), np.int64)
        strengths = np.rint(_TIE_UNITS * costs[homes[1:][tied]]).astype(np.int64)
        np.add.at(ties, (groups[1:][tied], groups[:-1][tied]), strengths)
        return tuple(values[order_by_cutwidth(ties + ties.T)].tolist())


def order_by_cutwidth(ties: IntArray) -> IntArray:
    """Order the rows of a symmetric matrix so that few ties pass over any one step.

    This is a local search for the least cutwidth. It minimises Σ cut⁴ over the steps, where a
    step's cut is the sum of the ties between the rows before it and those after it.
    """
    starts = np.argsort(ties.sum(axis=1), kind="stable")
    starts = starts[:: max(1, len(starts) // _STARTS)][:_STARTS]
    orders = [_improve(ties, _greedy(ties, start)) for start in starts]
    return min(orders, key=lambda order: _penalty(np.cumsum(_cut_changes(ties, order))).sum())


def _greedy(ties: IntArray, start: int) -> IntArray:
    """From `start`, always add the row that raises the cut least."""
    order = [start]
    added = ties.sum(axis=1)
    for _ in range(len(ties) - 1):
        added -= 2 * ties[order[-1]]
        added[order[-1]] = np.iinfo(np.int64).max // 2
        order.append(int(added.argmin()))
    return np.array(order)


def _cut_changes(ties: IntArray, order: IntArray) -> IntArray:
    """Each row's ties to later rows, less its ties to earlier ones."""
    ordered = ties[np.ix_(order, order)]
    net: IntArray = (np.triu(ordered) - np.tril(ordered)).sum(axis=1)
    return net


def _penalty(cuts: IntArray) -> FloatArray:
    """cut⁴, so that the most crowded steps count most."""
    return np.square(np.square(cuts, dtype=np.float64))


def _improve(ties: IntArray, order: IntArray) -> IntArray:
    """Move one row at a time to its best place."""
    net = np.zeros(len(order), np.int64)
    net[order] = _cut_changes(ties, order)
    for _ in range(_SWEEPS):
        before = order
        for row in before:
            place = int((order == row).argmax())
            rest = order[order != row]
            own = ties[row, rest]
            places = np.arange(len(rest))
            net[rest] -= np.where(places < place, own, -own)
            cuts = np.append(0, np.cumsum(net[rest]))
            behind = np.append(0, np.cumsum(own))
            earlier = np.cumsum(_penalty(cuts + behind))
            later = np.cumsum(_penalty(cuts + behind[-1] - behind)[::-1])[::-1]
            place = int((earlier + later).argmin())
            net[rest] += np.where(places < place, own, -own)
            net[row] = behind[-1] - 2 * behind[place]
            order = np.concatenate([rest[:place], [row], rest[place:]])
        if np.array_equal(order, before):
            break
    return order
