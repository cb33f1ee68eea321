"""Choose what the table holds, and what it leaves to splitting, by a model of the time taken."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from bylot.core.arrays import BoolArray, FloatArray, IntArray
from bylot.core.canonical.coded import Coded
from bylot.planning.tries.household_encoding import HouseholdEncoding, HouseholdEncodings
from bylot.planning.tries.normal_approximation import NormalApproximation
from bylot.planning.tries.tilt import Tilt
from bylot.procedure.tries.factors import table_values
from bylot.procedure.tries.plan import Axis

MOST_ENTRIES = 3.6e8
"""Of four bytes each, in the main table."""

_MOST_PLACES = 2e7
_SIZE_PRICE = 0.4  # The least log-gain in acceptance that is worth a unit of log-growth.
_MOST_PEOPLE = 3000  # Cells are counted on at most this many people.

# Seconds of wall time on a nominal two-core machine. They are constants, so that the plan is the
# same on every machine.
_STEP = 0.25e-9
_ENTRY = 1.5e-9
_LAYER = 5e-9
_PICK = 3.5e-9
_SPLIT_SEAT = 10e-9
_STAGE = 0.012


@dataclass(frozen=True, slots=True)
class Layout:
    """A table, an order for the values outside it, and what the model expects of them."""

    housing: HouseholdEncoding
    seats_modulus: int
    axes: tuple[Axis, ...]
    stages: tuple[int, ...]
    log_acceptance: float
    build_seconds: float
    try_seconds: float

    def seconds(self, demand: float) -> float:
        """The expected time for `demand` panels."""
        tries = math.exp(min(-self.log_acceptance, 600.0))
        return self.build_seconds + demand * self.try_seconds * tries


class Layouts:
    """Searches the layouts of one problem."""

    def __init__(self, coded: Coded, log_weights: FloatArray, tilt: Tilt) -> None:
        self._coded = coded
        self._tilt = tilt
        self.housings = HouseholdEncodings(coded, log_weights, tilt)
        self._bell = NormalApproximation(coded, tilt)
        self._present = coded.counts() > 0
        self._sample = slice(None, None, math.ceil(coded.people / _MOST_PEOPLE))
        self._codes = coded.codes[self._sample]
        bell = self._bell.copy()
        self.costs = np.zeros(coded.values)
        """What rejection on each value costs, given the values before it."""
        for value in np.flatnonzero(self._present):
            self.costs[value] = bell.enforce(int(value))[0]

    def best(self, demand: float) -> Layout:
        """The quickest layout found. The slower the tries look, the wider the search."""
        coded = self._coded
        worth = np.bincount(coded.feature_of, self.costs, coded.features)
        sorts: list[int] = np.argsort(-worth, kind="stable")[:3].tolist()
        starts = [HouseholdEncoding(sort, False) for sort in sorts] or [
            HouseholdEncoding(None, False)
        ]
        others = []
        if self.housings.cost(HouseholdEncoding(None, False)) > 0.4:
            folded = [HouseholdEncoding(sort, True) for sort in sorts]
            others = [
                HouseholdEncoding(None, True),
                *map(self.housings.with_lanes, sorts[:1]),
                *folded[:1],
            ]
            starts = list(dict.fromkeys([*others, *starts, *folded]))
        nothing = np.zeros(coded.values, np.bool_)

        def seconds(layout: Layout) -> float:
            return layout.seconds(demand)

        plain: list[Layout] = []
        for start in starts:
            plain.append(min(self._grow(start, nothing, demand), key=seconds))
            if seconds(plain[-1]) < 0.03:
                break
        best = min(plain, key=seconds)
        if seconds(best) < 0.3:
            return best
        # Splitting can win back what a table gives up for households.
        chosen = dict.fromkeys([best.housing, *others])
        # Large groups split well and take much room in a table, so try keeping them out of it.
        order = np.argsort(-self._bell.costs() - 0.1 * np.log(self._bell.variances), kind="stable")
        for start, count in itertools.product(chosen, (0, 3, 6, 9)):
            reserved = np.isin(np.arange(coded.values), order[:count])
            tables = list(self._grow(start, reserved, demand))
            for table in tables[::-1][:4]:
                best = min(best, self._with_stages(table), key=seconds)
        return best

    def _grow(
        self, housing: HouseholdEncoding, reserved: BoolArray, demand: float
    ) -> Iterator[Layout]:
        """Ever larger tables, each with the axis that gains most for its length."""
        coded = self._coded
        bell = self._bell.copy()
        sort_feature = housing.sort_feature
        loss = self.costs.sum() + self.housings.cost(housing)
        labels = np.zeros(len(self._codes), np.int64)
        rows = 1.0
        spread = bell.seats_variance
        if sort_feature is not None:
            groups = np.flatnonzero((coded.feature_of == sort_feature) & self._present)
            costs, variances = np.array([bell.enforce(int(value)) for value in groups]).T
            loss = loss - costs.sum()
            spread = min(spread, 1.3 * variances.sum())
            labels = self._codes[:, sort_feature]
            rows = float(np.average(coded.high[groups], weights=coded.counts()[groups])) * 0.9 + 1
        moduli = np.arange(1, coded.size + 2)
        aliases = _aliasing(moduli, np.array(spread + 1e-9))
        seats_modulus = int(moduli[np.argmin(aliases + 0.3 * np.log(moduli))])
        loss += aliases[seats_modulus - 1]
        homes, lane_states, in_use = self.housings.burden(housing)

        axes: list[Axis] = []
        places = float(seats_modulus * lane_states)
        quickest = math.inf
        while True:
            sizes = np.bincount(labels) * self._sample.step
            layers = np.count_nonzero(sizes) + homes
            options = np.minimum(sizes, coded.size if sort_feature is None else rows).sum()
            entries = layers * rows * places * 1.1
            if axes and (entries > MOST_ENTRIES or places > _MOST_PLACES):
                return
            build = entries * in_use * (_ENTRY + _STEP * (options + 2 * homes + layers) / layers)
            if build > quickest:
                return
            distant = 1 + 0.5 * min(1.0, entries * in_use / 3e7)  # Large tables miss the cache.
            depth = 1 + max(math.log2(coded.people / layers), 0.0)
            each = (layers + coded.size) * _LAYER * distant + coded.size * depth * _PICK
            layout = Layout(housing, seats_modulus, tuple(axes), (), min(-loss, 0.0), build, each)
            quickest = min(quickest, layout.seconds(demand))
            yield layout

            settled = table_values(coded, sort_feature, [axis.value for axis in axes])
            room = min(MOST_ENTRIES / entries / 1.15, _MOST_PLACES / places)
            choice = self._next_axis(bell, ~settled & ~reserved, room)
            if choice is None:
                return
            axis, length, alias = choice
            axes.append(axis)
            after = table_values(coded, sort_feature, [axis.value for axis in axes])
            for value in [axis.value, *np.flatnonzero(after & ~settled)]:
                if not settled[value]:
                    loss -= bell.enforce(int(value))[0]
                    settled[value] = True
            loss = loss + alias
            places = places * length
            labels = self._divide(labels, axis.value)

    def _divide(self, labels: IntArray, value: int) -> IntArray:
        finer = 2 * labels + (self._codes[:, self._coded.feature_of[value]] == value)
        renumbered: IntArray = (np.cumsum(np.bincount(finer) > 0) - 1)[finer]
        return renumbered

    def _next_axis(
        self, bell: NormalApproximation, open_: BoolArray, room: float
    ) -> tuple[Axis, int, float] | None:
        """The best axis to add, its length, and what its wrapping around costs."""
        coded = self._coded
        gains = bell.costs()
        lengths = np.arange(2, max(2, min(coded.high.max() + 1, 150, int(room))) + 1)
        whole = lengths > coded.high[:, None]
        aliases = np.where(whole, 0.0, _aliasing(lengths, bell.variances[:, None] * 1.1))
        allowed = open_[:, None] & (lengths > (coded.high - coded.low)[:, None]) & (lengths <= room)
        scores = np.where(allowed, -aliases - _SIZE_PRICE * np.log(lengths), -np.inf)
        picks = scores.argmax(axis=1)
        alias = aliases[np.arange(coded.values), picks]
        # An axis also multiplies the layers, by about this much.
        rates = np.where(allowed.any(axis=1), (gains - alias) / np.log(1.25 * lengths[picks]), 0.0)
        value = int(rates.argmax())
        if rates[value] < 0.08:
            return None
        length = int(lengths[picks[value]])
        return Axis(value, 0 if length > coded.high[value] else length), length, float(alias[value])

    def _with_stages(self, table: Layout) -> Layout:
        """The same table with the stages that pay."""
        values = [axis.value for axis in table.axes]
        stages, variances = self.stage_order(table.housing.sort_feature, values, least=1.5)
        sums = self._bell.gate_sums[stages]
        # The rare branches must be as unlikely as the main one is light, which sets the floors.
        table_gain = max(self.costs.sum() + table.log_acceptance, 0.0)
        rarity = 0.45 * table_gain + 4.0
        gains = np.zeros(len(stages))
        for _ in range(4):
            floors = variances * _floor_share((rarity + gains.sum()) * 0.22 / variances)
            gains = np.maximum(np.log(np.sqrt(2 * math.pi * floors + (0.8 * sums) ** 2) / sums), 0)
        # The constants added below are measured: refitting the tilt gains more than the bell shows.
        kept = gains > 0.15
        size = self._coded.size
        if not kept.any():
            return table
        return Layout(
            table.housing,
            table.seats_modulus,
            table.axes,
            tuple(int(value) for value in stages[kept]),
            min(table.log_acceptance + (gains[kept] + 0.3).sum() + 0.35, 0.0),
            table.build_seconds + _STAGE * (kept.sum() + 2),
            table.try_seconds * 0.8 + size * (1 + size / 300) * _SPLIT_SEAT * min(kept.sum(), 3),
        )

    def stage_order(
        self, sort_feature: int | None, values: list[int], least: float = 0.0
    ) -> tuple[IntArray, FloatArray]:
        """The values outside a table, those that splitting helps most first, and their variances.

        The order ends where no value has a variance of `least` left within the cells.
        """
        coded = self._coded
        codes = self._codes
        chances = self._tilt.chances[self._sample]
        spread = chances * (1 - chances) * self._sample.step
        labels = np.zeros(len(codes), np.int64) if sort_feature is None else codes[:, sort_feature]
        for value in values:
            labels = self._divide(labels, value)
        order: list[int] = []
        variances: list[float] = []
        while True:
            open_ = ~table_values(coded, sort_feature, values + order)
            cells = labels.max() + 1
            slots = (labels[:, None] * coded.values + codes).ravel()
            has = np.bincount(slots, np.repeat(spread, coded.features), cells * coded.values)
            has = has.reshape(cells, coded.values)
            total = np.bincount(labels, spread)[:, None] + 1e-300
            within = (has * (total - has) / total).sum(axis=0)
            merit = np.where(
                open_ & (within >= least), (within + 1e-9) / self._bell.gate_sums**2, -1
            )
            value = int(merit.argmax())
            if merit[value] < 0:
                return np.array(order, np.int64), np.array(variances)
            order.append(value)
            variances.append(float(within[value]))
            labels = self._divide(labels, value)


def _aliasing(moduli: IntArray, variance: FloatArray) -> FloatArray:
    """log of the weight that a modulus lets through, over that of the right count alone."""
    ratio = moduli**2 / (2 * variance)
    near = np.log1p(2 * np.exp(-ratio) + 2 * np.exp(-4 * ratio))
    aliasing: FloatArray = np.maximum(near, 0.5 * np.log(math.pi / ratio))
    return aliasing


def _floor_share(rate: FloatArray) -> FloatArray:
    """The x at which a Poisson variable's lower tail has this rate: 1 − x + x·log x = rate."""
    shares = np.linspace(1, 1e-9, 60)
    return np.interp(rate, 1 - shares + shares * np.log(shares), shares)
