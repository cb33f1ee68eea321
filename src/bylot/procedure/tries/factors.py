"""The numbers that a plan implies for people and quotas, from + − × ÷ alone."""

from dataclasses import dataclass

import numpy as np

from bylot.core.arrays import BoolArray, FloatArray, IntArray
from bylot.core.canonical.coded import Coded, number_by_first_seen
from bylot.procedure.tries.household_bits import HouseholdBits, find_household_bits
from bylot.procedure.tries.limits import FAINTEST
from bylot.procedure.tries.plan import Plan


@dataclass(frozen=True, slots=True)
class Factors:
    """For a valid panel, Π `weights` × Π `gates` is Π μ times one constant."""

    weights: FloatArray
    """w of each person."""
    acceptance_factors: FloatArray
    """`gates[value, count]` is g, for counts up to one more than the seats."""
    units: IntArray
    """The table seats at most one person of each unit."""
    lanes: HouseholdBits
    log_constant: float
    """Add this to the logarithm of a table's total to count panels. It plays no part in a draw."""


def tilt_factors(coded: Coded, plan: Plan) -> Factors:
    """Work out w and g."""
    factors = np.where(coded.counts() > 0, plan.factors, 1.0)
    weights = np.full(coded.people, plan.base)
    if plan.weights is not None:
        weights *= np.array(plan.weights, np.float64)
    for feature in range(coded.features):
        weights *= factors[coded.codes[:, feature]]

    edges = np.where(factors > 1, coded.low, coded.high)
    counts = np.arange(coded.size + 2)
    steps = np.where(factors > 1, 1 / factors, factors)
    powers = np.cumprod(np.where(counts > 0, steps[:, None], 1.0), axis=1)
    distances = np.minimum(np.abs(counts - edges[:, None]), coded.size + 1)
    acceptance_factors = np.maximum(
        np.take_along_axis(powers, distances, axis=1), FAINTEST
    ) * windows(coded)

    units = table_units(coded, plan.sort_feature, plan.fold_households)
    scale = np.log1p(np.bincount(units, weights)).sum()
    constant = scale - coded.size * np.log(plan.base) - (edges * np.log(factors)).sum()
    lanes = find_household_bits(coded, weights, plan.sort_feature, plan.sort_order, plan.lanes)
    return Factors(weights, acceptance_factors, units, lanes, float(constant))


def windows(coded: Coded) -> BoolArray:
    """Whether each count, up to one more than the seats, meets each quota."""
    counts = np.arange(coded.size + 2)
    return (counts >= coded.low[:, None]) & (counts <= np.minimum(coded.high, coded.size)[:, None])


def table_units(coded: Coded, sort_feature: int | None, fold_households: bool) -> IntArray:
    """Housemates who can share a layer get one number, and everyone else their own."""
    if not fold_households:
        return np.arange(coded.people)
    if sort_feature is None:
        return coded.households
    return number_by_first_seen(coded.households * coded.values + coded.codes[:, sort_feature])


def last_value(coded: Coded, feature: int, settled: BoolArray) -> int | None:
    """The feature's one value that somebody has and that is not settled, if just one is left."""
    left = np.flatnonzero((coded.feature_of == feature) & ~settled)
    return int(left[0]) if len(left) == 1 else None


def table_values(coded: Coded, sort_feature: int | None, values: list[int]) -> BoolArray:
    """The values whose g a table with these axes applies, and those that nobody has."""
    settled = coded.counts() == 0
    if sort_feature is not None:
        settled |= coded.feature_of == sort_feature
    settled[values] = True
    left = np.bincount(coded.feature_of[~settled], minlength=coded.features)
    implied: BoolArray = settled | (left == 1)[coded.feature_of]
    return implied
