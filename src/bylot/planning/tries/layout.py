"""Choose what the table holds, and what it leaves to splitting, by a model of the time taken."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from bylot.core.arrays import BoolArray, FloatArray, IntArray
from bylot.core.canonical.coded import Coded
from bylot.planning.tries.household_encoding import HouseholdEncoding, HouseholdEncodings
from bylot.planning.tries.normal_approximation import NormalApproximation
from bylot.planning.tries.tilt import LARGEST_LOG, Tilt
from bylot.procedure.tries.factors import table_values
from bylot.procedure.tries.plan import Axis

MOST_ENTRIES = 3.6e8
"""Of four bytes each, in the main table."""

_MOST_PLACES = 2e7  # States in one row of a layer.
_LONGEST_AXIS = 150
_SIZE_PRICE = 0.4  # The least log-gain in acceptance that is worth a unit of log-growth.
_LEAST_AXIS_RATE = 0.08  # The same, for adding an axis at all.
_LEAST_STAGE_GAIN = 0.15  # The least log-gain for which a stage is kept.
_LEAST_STAGE_VARIANCE = 1.5
_LEAST_HOUSEHOLD_COST = 0.4  # Below this, housemates are left to rejection.
_SORT_FEATURES = 3  # How many of the costliest features are tried for sorting.
_QUICK_ENOUGH = 0.03  # Nominal seconds under which the search ends.
_WORTH_SPLITTING = 0.3  # Nominal seconds from which stages are considered.
_RESERVED = (0, 3, 6, 9)  # Numbers of values to keep out of the table, for stages.
_MOST_PEOPLE = 3000  # Cells are counted on at most this many people.

# Seconds of wall time on a nominal two-core machine. They are constants, so that the plan is the
# same on every machine.
_STEP = 0.25e-9  # One option of one entry, while the table is filled.
_ENTRY = 1.5e-9
_LAYER = 5e-9  # For one try.
_PICK = 3.5e-9  # One seat, down one level of the forest.
_SPLIT_SEAT = 10e-9  # One seat, in one stage.
_STAGE = 0.012  # Building one stage and its rare branch.


@dataclass(frozen=True, slots=True)
class Layout:
    """A table, an order for the values outside it, and what the model expects of them."""

    encoding: HouseholdEncoding
    seats_modulus: int
    axes: tuple[Axis, ...]
    stages: tuple[int, ...]
    log_acceptance: float
    build_seconds: float
    try_seconds: float

    def seconds(self, demand: float) -> float:
        """The expected time for `demand` panels."""
        tries = math.exp(min(-self.log_acceptance, LARGEST_LOG))
        return self.build_seconds + demand * self.try_seconds * tries


class _Candidate(NamedTuple):
    """An axis that a table might gain."""

    axis: Axis
    length: int
    aliasing: float
    """The cost of the wrong counts that its modulus lets through."""


class Layouts:
    """Searches the layouts of one problem.

    Notes
    -----
    A layout is expected to take ``build_seconds + demand × try_seconds ÷ acceptance``. Its
    −log acceptance is the sum of the costs of what it leaves to rejection: quotas, by the normal
    approximation, and housemates, and the counts that its moduli confuse. The factors without a
    name in these formulas are fitted to measurements.
    """

    def __init__(self, coded: Coded, log_weights: FloatArray, tilt: Tilt) -> None:
        self._coded = coded
        self._tilt = tilt
        self.encodings = HouseholdEncodings(coded, log_weights, tilt)
        self._normal = NormalApproximation(coded, tilt)
        self._present = coded.counts() > 0
        self._sample = slice(None, None, math.ceil(coded.people / _MOST_PEOPLE))
        self._codes = coded.codes[self._sample]
        normal = self._normal.copy()
        self.costs = np.zeros(coded.values)
        """What rejection on each value costs, given the values before it."""
        for value in np.flatnonzero(self._present):
            self.costs[value] = normal.enforce(int(value)).cost

    def best(self, demand: float) -> Layout:
        """The quickest layout found. The slower the tries look, the wider the search."""
        coded = self._coded
        starts, for_households = self._encodings_to_try()
        nothing = np.zeros(coded.values, np.bool_)

        def seconds(layout: Layout) -> float:
            return layout.seconds(demand)

        plain: list[Layout] = []
        for start in starts:
            plain.append(min(self._grow(start, nothing, demand), key=seconds))
            if seconds(plain[-1]) < _QUICK_ENOUGH:
                break
        best = min(plain, key=seconds)
        if seconds(best) < _WORTH_SPLITTING:
            return best
        # Splitting can win back what a table gives up for households.
        chosen = dict.fromkeys([best.encoding, *for_households])
        # Large groups split well and take much room in a table, so try keeping them out of it.
        merit = self._normal.costs() + 0.1 * np.log(self._normal.variances)
        order = np.argsort(-merit, kind="stable")
        for start, count in itertools.product(chosen, _RESERVED):
            reserved = np.isin(np.arange(coded.values), order[:count])
            tables = list(self._grow(start, reserved, demand))
            for table in tables[::-1][:4]:
                best = min(best, self._with_stages(table), key=seconds)
        return best

    def _encodings_to_try(self) -> tuple[list[HouseholdEncoding], list[HouseholdEncoding]]:
        """All of them, the most promising first, and those that deal best with households."""
        coded = self._coded
        feature_costs = np.bincount(coded.feature_of, self.costs, coded.features)
        features: list[int] = np.argsort(-feature_costs, kind="stable")[:_SORT_FEATURES].tolist()
        unsorted = HouseholdEncoding(None, fold_households=False)
        plain = [HouseholdEncoding(feature, fold_households=False) for feature in features]
        plain = plain or [unsorted]
        if not self.encodings.cost(unsorted) > _LEAST_HOUSEHOLD_COST:
            return plain, []
        folded = [HouseholdEncoding(feature, fold_households=True) for feature in features]
        for_households = [
            HouseholdEncoding(None, fold_households=True),
            *map(self.encodings.with_bits, features[:1]),
            *folded[:1],
        ]
        return list(dict.fromkeys([*for_households, *plain, *folded])), for_households

    def _grow(
        self, encoding: HouseholdEncoding, reserved: BoolArray, demand: float
    ) -> Iterator[Layout]:
        """Ever larger tables, each with the axis that gains most for its length."""
        coded = self._coded
        normal = self._normal.copy()
        sort_feature = encoding.sort_feature
        cost = self.costs.sum() + self.encodings.cost(encoding)
        labels = np.zeros(len(self._codes), np.int64)
        rows = 1.0
        seats_variance = normal.seats_variance
        if sort_feature is not None:
            groups = np.flatnonzero((coded.feature_of == sort_feature) & self._present)
            enforced = [normal.enforce(int(value)) for value in groups]
            cost -= np.sum([quota.cost for quota in enforced])
            seats_variance = min(
                seats_variance, 1.3 * np.sum([quota.variance for quota in enforced])
            )
            labels = self._codes[:, sort_feature]
            rows = float(np.average(coded.high[groups], weights=coded.counts()[groups])) * 0.9 + 1
        moduli = np.arange(1, coded.size + 2)
        aliases = _aliasing(moduli, np.array(seats_variance + 1e-9))
        seats_modulus = int(moduli[np.argmin(aliases + 0.3 * np.log(moduli))])
        cost += aliases[seats_modulus - 1]
        household_layers, bit_states, filled_share = self.encodings.overhead(encoding)

        axes: list[Axis] = []
        places = float(seats_modulus * bit_states)
        quickest = math.inf
        while True:
            sizes = np.bincount(labels) * self._sample.step
            layers = np.count_nonzero(sizes) + household_layers
            options = np.minimum(sizes, coded.size if sort_feature is None else rows).sum()
            entries = layers * rows * places * 1.1
            if axes and (entries > MOST_ENTRIES or places > _MOST_PLACES):
                return
            filled = entries * filled_share
            build = filled * (_ENTRY + _STEP * (options + 2 * household_layers + layers) / layers)
            if build > quickest:
                return
            slowdown = 1 + 0.5 * min(1.0, filled / 3e7)  # Large tables miss the cache.
            depth = 1 + max(math.log2(coded.people / layers), 0.0)
            descent = (layers + coded.size) * _LAYER * slowdown
            layout = Layout(
                encoding=encoding,
                seats_modulus=seats_modulus,
                axes=tuple(axes),
                stages=(),
                log_acceptance=min(-cost, 0.0),
                build_seconds=build,
                try_seconds=descent + coded.size * depth * _PICK,
            )
            quickest = min(quickest, layout.seconds(demand))
            yield layout

            settled = table_values(coded, sort_feature, [axis.value for axis in axes])
            room = min(MOST_ENTRIES / entries / 1.15, _MOST_PLACES / places)
            choice = self._next_axis(normal, ~settled & ~reserved, room)
            if choice is None:
                return
            axis = choice.axis
            axes.append(axis)
            after = table_values(coded, sort_feature, [axis.value for axis in axes])
            for value in [axis.value, *np.flatnonzero(after & ~settled)]:
                if not settled[value]:
                    cost -= normal.enforce(int(value)).cost
                    settled[value] = True
            cost += choice.aliasing
            places *= choice.length
            labels = self._divide(labels, axis.value)

    def _divide(self, labels: IntArray, value: int) -> IntArray:
        """The sampled people's cells, once this value divides them too."""
        finer = 2 * labels + (self._codes[:, self._coded.feature_of[value]] == value)
        renumbered: IntArray = (np.cumsum(np.bincount(finer) > 0) - 1)[finer]
        return renumbered

    def _next_axis(
        self, normal: NormalApproximation, open_: BoolArray, room: float
    ) -> _Candidate | None:
        """The axis that gains most for its length, among the values that are `open_`."""
        coded = self._coded
        gains = normal.costs()
        lengths = np.arange(2, max(2, min(coded.high.max() + 1, _LONGEST_AXIS, int(room))) + 1)
        whole = lengths > coded.high[:, None]
        aliases = np.where(whole, 0.0, _aliasing(lengths, normal.variances[:, None] * 1.1))
        allowed = open_[:, None] & (lengths > (coded.high - coded.low)[:, None]) & (lengths <= room)
        scores = np.where(allowed, -aliases - _SIZE_PRICE * np.log(lengths), -np.inf)
        picks = scores.argmax(axis=1)
        alias = aliases[np.arange(coded.values), picks]
        # An axis also multiplies the layers, by about this much.
        rates = np.where(allowed.any(axis=1), (gains - alias) / np.log(1.25 * lengths[picks]), 0.0)
        value = int(rates.argmax())
        if rates[value] < _LEAST_AXIS_RATE:
            return None
        length = int(lengths[picks[value]])
        modulus = 0 if length > coded.high[value] else length
        return _Candidate(Axis(value, modulus), length, float(alias[value]))

    def _with_stages(self, table: Layout) -> Layout:
        """The same table with the stages that pay.

        A stage with the threshold F gains about log(√(2πF) ÷ Σ g), which is −log H.
        """
        values = [axis.value for axis in table.axes]
        stages, variances = self.stage_order(
            table.encoding.sort_feature, values, least=_LEAST_STAGE_VARIANCE
        )
        sums = self._normal.acceptance_sums[stages]
        # The rare branches must be as unlikely as the main one is light, which sets the thresholds.
        table_gain = max(self.costs.sum() + table.log_acceptance, 0.0)
        rarity = 0.45 * table_gain + 4.0
        gains = np.zeros(len(stages))
        for _ in range(4):
            thresholds = variances * _threshold_share((rarity + gains.sum()) * 0.22 / variances)
            widths = np.sqrt(2 * math.pi * thresholds + (0.8 * sums) ** 2)
            gains = np.maximum(np.log(widths / sums), 0)
        kept = gains > _LEAST_STAGE_GAIN
        size = self._coded.size
        if not kept.any():
            return table
        splitting = size * (1 + size / 300) * _SPLIT_SEAT * min(kept.sum(), 3)
        return replace(
            table,
            stages=tuple(int(value) for value in stages[kept]),
            # Refitting the tilt gains more than the approximation shows, hence the additions.
            log_acceptance=min(table.log_acceptance + (gains[kept] + 0.3).sum() + 0.35, 0.0),
            build_seconds=table.build_seconds + _STAGE * (kept.sum() + 2),
            try_seconds=table.try_seconds * 0.8 + splitting,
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
        person_variances = chances * (1 - chances) * self._sample.step
        labels = np.zeros(len(codes), np.int64) if sort_feature is None else codes[:, sort_feature]
        for value in values:
            labels = self._divide(labels, value)
        order: list[int] = []
        variances: list[float] = []
        while True:
            open_ = ~table_values(coded, sort_feature, values + order)
            cells = labels.max() + 1
            slots = (labels[:, None] * coded.values + codes).ravel()
            has = np.bincount(
                slots, np.repeat(person_variances, coded.features), cells * coded.values
            )
            has = has.reshape(cells, coded.values)
            total = np.bincount(labels, person_variances)[:, None] + 1e-300
            within = (has * (total - has) / total).sum(axis=0)
            merit = (within + 1e-9) / self._normal.acceptance_sums**2
            merit = np.where(open_ & (within >= least), merit, -1)
            value = int(merit.argmax())
            if merit[value] < 0:
                return np.array(order, np.int64), np.array(variances)
            order.append(value)
            variances.append(float(within[value]))
            labels = self._divide(labels, value)


def _aliasing(moduli: IntArray, variance: FloatArray) -> FloatArray:
    """log of the weight that a modulus lets through, over that of the right count alone.

    For a normal count that is log Σ exp(−(j × modulus)² ÷ (2 × variance)) over all whole j. The
    first terms serve for a large modulus, and the integral for a small one.
    """
    ratio = moduli**2 / (2 * variance)
    near = np.log1p(2 * np.exp(-ratio) + 2 * np.exp(-4 * ratio))
    aliasing: FloatArray = np.maximum(near, 0.5 * np.log(math.pi / ratio))
    return aliasing


def _threshold_share(rate: FloatArray) -> FloatArray:
    """The x at which a Poisson variable's lower tail has this rate: 1 − x + x·log x = rate."""
    shares = np.linspace(1, 1e-9, 60)
    return np.interp(rate, 1 - shares + shares * np.log(shares), shares)
