"""The tilt, and the factors that cancel it. Specification: "Weights and acceptance factors"."""

from dataclasses import dataclass

import numpy as np

from bylot.core.arrays import BoolArray, FloatArray, IntArray
from bylot.core.canonical.coded import Coded
from bylot.procedure.tries.households import HouseholdBits, find_household_bits, table_units
from bylot.procedure.tries.plan import TriesPlan

LEAST_FACTOR = 2.0**-1000
"""Frozen ("Weights and acceptance factors", "End weights"). A positive g, or a product of them, is
raised to this. It is a normal double, so a valid panel's factor never underflows to 0."""


@dataclass(frozen=True, slots=True)
class Factors:
    """What a plan implies for each person and each value."""

    weights: FloatArray
    """w of each person."""
    acceptance_factors: FloatArray
    """`acceptance_factors[value, z]` is g(z), for z up to k + 1. The last, which is 0, stands for
    any impossible count."""
    units: IntArray
    """Each person's unit. The table seats at most one person of a unit."""
    household_bits: HouseholdBits


def tilt_factors(coded: Coded, plan: TriesPlan) -> Factors:
    """Work out w, g and how the table treats households.

    Notes
    -----
    With z seats for a value, and e the low of its quota if t > 1 and else the high::

        w    = base × μ × Π t over the person's values
        g(z) = t^(e − z) inside the quota, and 0 outside

    That choice of e keeps g at most 1, so it can serve as a probability. For every valid panel,
    Π w × Π g = Π μ × base^k × Π t^e.
    """
    tilts = value_tilts(coded, plan)
    weights = np.full(coded.people, plan.base)
    if plan.weights is not None:
        weights *= np.array(plan.weights, np.float64)
    for feature in range(coded.features):
        weights *= tilts[coded.codes[:, feature]]
    return Factors(
        weights=weights,
        acceptance_factors=_acceptance_factors(coded, tilts),
        units=table_units(coded, plan.sort_feature, plan.fold_households),
        household_bits=find_household_bits(
            coded, weights, plan.sort_feature, plan.sort_order, plan.lanes
        ),
    )


def value_tilts(coded: Coded, plan: TriesPlan) -> FloatArray:
    """t of each value. It is 1 if nobody has the value, whose g then need not be applied."""
    return np.where(coded.counts() > 0, plan.factors, 1.0)


def quota_edges(coded: Coded, tilts: FloatArray) -> IntArray:
    """e of each value: the end of its quota at which g is 1."""
    return np.where(tilts > 1, coded.low, coded.high)


def _acceptance_factors(coded: Coded, tilts: FloatArray) -> FloatArray:
    """g, as min(t, 1 ÷ t) multiplied by itself |z − e| times."""
    counts = np.arange(coded.size + 2)
    ratios = np.where(tilts > 1, 1 / tilts, tilts)
    powers = np.cumprod(np.where(counts > 0, ratios[:, None], 1.0), axis=1)
    distances = np.minimum(np.abs(counts - quota_edges(coded, tilts)[:, None]), coded.size + 1)
    inside = np.maximum(np.take_along_axis(powers, distances, axis=1), LEAST_FACTOR)
    factors: FloatArray = inside * within_quota(coded)
    return factors


def within_quota(coded: Coded) -> BoolArray:
    """For each value, whether each count up to k + 1 meets its quota."""
    counts = np.arange(coded.size + 2)
    return (counts >= coded.low[:, None]) & (counts <= np.minimum(coded.high, coded.size)[:, None])


def table_values(coded: Coded, sort_feature: int | None, values: list[int]) -> BoolArray:
    """The values that a table with axes for `values` settles, by applying their g."""
    settled = coded.counts() == 0
    if sort_feature is not None:
        settled |= coded.feature_of == sort_feature
    settled[values] = True
    left = np.bincount(coded.feature_of[~settled], minlength=coded.features)
    with_implied: BoolArray = settled | (left == 1)[coded.feature_of]
    return with_implied


def last_value(coded: Coded, feature: int, settled: BoolArray) -> int | None:
    """The feature's one value that is not settled, if just one is left. Its count is implied."""
    left = np.flatnonzero((coded.feature_of == feature) & ~settled)
    return int(left[0]) if len(left) == 1 else None
