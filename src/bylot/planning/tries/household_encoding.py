"""The ways in which a table can keep housemates apart, and what each leaves to rejection."""

from typing import NamedTuple

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.canonical.coded import Coded, number_by_first_seen
from bylot.planning.tries.tilt import Tilt, fit_tilt
from bylot.procedure.tries.factors import table_units
from bylot.procedure.tries.household_bits import HouseholdBits, find_household_bits
from bylot.procedure.tries.limits import MOST_LANES

_LANE_PRICE = 0.35  # The least log-gain in acceptance that is worth doubling the table.
_DEAREST = 0.8  # A household that is always seated costs about this once the tilt is refitted.
_STARTS = 4
_SWEEPS = 6


class HouseholdEncoding(NamedTuple):
    """The fields of a plan that bear on households."""

    sort_feature: int | None
    fold_households: bool
    lanes: int = 0
    sort_order: tuple[int, ...] = ()


class HouseholdEncodings:
    """Weighs the housings of one problem."""

    def __init__(self, coded: Coded, log_weights: FloatArray, tilt: Tilt) -> None:
        self._coded = coded
        self._logs = log_weights
        self._tilt = tilt
        logs = log_weights + tilt.theta[coded.codes].sum(axis=1) + tilt.theta[-1]
        self._weights = np.exp(np.minimum(logs, 600.0))
        self._costs: dict[HouseholdEncoding, float] = {}
        self._with_lanes: dict[int, HouseholdEncoding] = {}

    def lanes(self, housing: HouseholdEncoding) -> HouseholdBits:
        """The households that a plan with about this tilt will follow."""
        feature, _, lanes, order = housing
        return find_household_bits(self._coded, self._weights, feature, order, lanes)

    def units(self, housing: HouseholdEncoding) -> IntArray:
        """The table seats at most one person of each of these."""
        coded = self._coded
        units = table_units(coded, housing.sort_feature, housing.fold_households)
        if housing.lanes == 0:
            return units
        followed = self.lanes(housing).bit > 0
        return number_by_first_seen(np.where(followed, coded.people + coded.households, units))

    def burden(self, housing: HouseholdEncoding) -> tuple[int, int, float]:
        """The layers that it adds, the states of its lanes, and the share that a layer fills."""
        units = table_units(self._coded, housing.sort_feature, housing.fold_households)
        lanes = self.lanes(housing)
        layers = np.count_nonzero(np.bincount(units, 1 + lanes.bit) > 1)
        if lanes.states == 1:
            return int(layers), 1, 1.0
        # A value's ordinary cells come after the lanes that it shuts, before those that it opens.
        _, one_each = np.unique(units, return_index=True)
        opened, shut = (
            np.bincount(lanes.turn[one_each], marked[one_each])
            for marked in (lanes.opens, lanes.shuts)
        )
        passing = np.cumsum(opened - shut) - opened
        return int(layers), lanes.states, float(np.mean(2 ** passing[lanes.turn])) / lanes.states

    def cost(self, housing: HouseholdEncoding) -> float:
        """−log of the chance that a try seats no two housemates."""
        coded = self._coded
        tilt = self._tilt
        units = self.units(housing)
        if units.max() == coded.households.max():
            return 0.0
        key = housing if housing.fold_households else HouseholdEncoding(None, False)
        if key not in self._costs:
            cost = self._clashes(units).sum()
            if cost > 1:  # That is only a bound, since these units would get a tilt of their own.
                refit = fit_tilt(coded, self._logs, units, seats_only=not tilt.theta[:-1].any())
                cost = min(cost, max(refit.objective - tilt.objective, 0.0))
            self._costs[key] = float(cost)
        return self._costs[key]

    def with_lanes(self, sort_feature: int) -> HouseholdEncoding:
        """As many lanes as pay, which may be none, and an order that makes the most of them."""
        if sort_feature not in self._with_lanes:
            best = HouseholdEncoding(sort_feature, True)
            clashes = np.minimum(self._clashes(self.units(best)), _DEAREST)
            least = clashes.sum()
            order = self._order(sort_feature, clashes) if least > _LANE_PRICE else ()
            for lanes in range(1, MOST_LANES + 1):
                if lanes * _LANE_PRICE >= least:
                    break
                housing = HouseholdEncoding(sort_feature, True, lanes, order)
                followed = np.unique(self._coded.households[self.lanes(housing).bit > 0])
                loss = clashes.sum() - clashes[followed].sum() + lanes * _LANE_PRICE
                if loss < least:
                    best = housing
                    least = loss
            self._with_lanes[sort_feature] = best
        return self._with_lanes[sort_feature]

    def _clashes(self, units: IntArray) -> FloatArray:
        """For each household, −log of the chance that at most one of its units is seated."""
        homes = self._coded.households
        home_of = np.zeros(units.max() + 1, np.int64)
        home_of[units] = homes
        apart = np.bincount(home_of, np.log1p(np.bincount(units, self._weights)))
        return np.asarray(apart - np.log1p(np.bincount(homes, self._weights)), np.float64)

    def _order(self, sort_feature: int, clashes: FloatArray) -> tuple[int, ...]:
        coded = self._coded
        values = np.flatnonzero(coded.feature_of == sort_feature)
        people = np.argsort(coded.households, kind="stable")
        homes = coded.households[people]
        groups = coded.codes[people, sort_feature] - values[0]
        tied = (homes[1:] == homes[:-1]) & (groups[1:] != groups[:-1])
        ties = np.zeros((len(values), len(values)), np.int64)
        strengths = np.rint(16 * clashes[homes[1:][tied]]).astype(np.int64)
        np.add.at(ties, (groups[1:][tied], groups[:-1][tied]), strengths)
        return tuple(values[line_up(ties + ties.T)].tolist())


def line_up(ties: IntArray) -> IntArray:
    """An order of the rows of a symmetric matrix in which few ties pass over any one step."""
    starts = np.argsort(ties.sum(axis=1), kind="stable")
    starts = starts[:: max(1, len(starts) // _STARTS)][:_STARTS]
    orders = [_improve(ties, _greedy(ties, start)) for start in starts]
    return min(orders, key=lambda order: _strain(np.cumsum(_onward(ties, order))).sum())


def _greedy(ties: IntArray, start: int) -> IntArray:
    order = [start]
    added = ties.sum(axis=1)
    for _ in range(len(ties) - 1):
        added -= 2 * ties[order[-1]]
        added[order[-1]] = np.iinfo(np.int64).max // 2
        order.append(int(added.argmin()))
    return np.array(order)


def _onward(ties: IntArray, order: IntArray) -> IntArray:
    """Each row's ties to later rows, less its ties to earlier ones."""
    ordered = ties[np.ix_(order, order)]
    net: IntArray = (np.triu(ordered) - np.tril(ordered)).sum(axis=1)
    return net


def _strain(passing: IntArray) -> FloatArray:
    """It grows fast, so that the most crowded steps count most."""
    return np.square(np.square(passing, dtype=np.float64))


def _improve(ties: IntArray, order: IntArray) -> IntArray:
    """Move one row at a time to its best place."""
    net = np.zeros(len(order), np.int64)
    net[order] = _onward(ties, order)
    for _ in range(_SWEEPS):
        before = order
        for row in before:
            place = int((order == row).argmax())
            rest = order[order != row]
            own = ties[row, rest]
            places = np.arange(len(rest))
            net[rest] -= np.where(places < place, own, -own)
            passing, behind = (np.append(0, np.cumsum(part)) for part in (net[rest], own))
            earlier = np.cumsum(_strain(passing + behind))
            later = np.cumsum(_strain(passing + behind[-1] - behind)[::-1])[::-1]
            place = int((earlier + later).argmin())
            net[rest] += np.where(places < place, own, -own)
            net[row] = behind[-1] - 2 * behind[place]
            order = np.concatenate([rest[:place], [row], rest[place:]])
        if np.array_equal(order, before):
            break
    return order
