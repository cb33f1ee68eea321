"""Settle by integer arithmetic whatever all valid panels have in common.

The reasoning is about *pairs*: the people who have both of two values. A pair can take no more
seats than it has households, and a value's seats are the sum of its pairs with any one feature.
A value paired with itself is that value. One extra feature, whose only value everyone has, makes
the number of seats a quota like any other.

Every step is a deduction that holds in each valid panel, so none is lost. No quota is ever
widened, and those who are seated here have no housemate left, so none is gained.

Specification: procedure.md, "Presolve".
"""

from dataclasses import dataclass

import numpy as np

from bylot.core.arrays import BoolArray, FloatArray, IntArray
from bylot.core.canonical.coded import Coded, number_by_first_seen


@dataclass(frozen=True, slots=True, eq=False)
class Reduced:
    """What is left to decide. Its valid panels match the original's one to one."""

    coded: Coded
    """The undecided people, in their original order, with the seats and quotas left for them."""
    people: IntArray
    """The original number of each undecided person."""
    seated: IntArray
    """The original numbers of the people whom every panel has."""

    @classmethod
    def whole(cls, coded: Coded) -> "Reduced":
        """The reduction that decides nothing."""
        return cls(coded, np.arange(coded.people), np.empty(0, np.int64))

    def then(self, further: "Reduced") -> "Reduced":
        """One reduction with the effect of this and a further one, which reduces `self.coded`."""
        seated = np.sort(np.concatenate([self.seated, self.people[further.seated]]))
        return Reduced(further.coded, self.people[further.people], seated)

    def of_everyone(self, chances: FloatArray, pool: int) -> FloatArray:
        """The original's `pool` chances: these, with 1 for the seated and 0 for the dropped."""
        everyone = np.zeros(pool)
        everyone[self.seated] = 1.0
        everyone[self.people] = chances
        return everyone

    def restore(self, panels: IntArray) -> IntArray:
        """Turn each row, a panel of `coded`, into a sorted panel of the original problem."""
        seated = np.broadcast_to(self.seated, (len(panels), len(self.seated)))
        return np.sort(np.hstack([self.people[panels], seated]), axis=1)


def presolve(coded: Coded) -> Reduced | None:
    """Tighten the quotas, seat those whom all panels need and drop those whom none can have.

    None proves that no panel exists. A result does not prove that one does.
    """
    everyone = coded.values
    codes = np.column_stack([coded.codes, np.full(coded.people, everyone)])
    feature_of = np.append(coded.feature_of, coded.features)
    low = np.append(coded.low, coded.size)
    high = np.append(coded.high, coded.size)
    homes = number_by_first_seen(coded.households)
    people = np.arange(coded.people)
    seated = np.zeros(coded.people, np.bool_)
    supply = _households_by_pair(codes, homes, len(low))

    while True:
        bounds = _bound_pairs(supply, feature_of, low, high)
        if bounds is None:
            return None
        least, most = bounds
        low = least.diagonal()
        high = most.diagonal()
        barred = (supply > 0) & (most == 0)
        needed = (supply > 0) & (least == supply)
        seat, drop = _decide(codes, homes, feature_of, barred, needed)
        if (seat & drop).any():
            return None
        stay = ~(seat | drop)
        if stay.all():
            break

        seated[people[seat]] = True
        taken = np.bincount(codes[seat].ravel(), minlength=len(low))
        low = low - taken
        high = high - taken
        # Recounting only the households that changed keeps a long chain of deductions cheap.
        changed = np.isin(homes, homes[~stay])
        supply -= _households_by_pair(codes[changed], homes[changed], len(low))
        supply += _households_by_pair(codes[changed & stay], homes[changed & stay], len(low))
        people = people[stay]
        codes = codes[stay]
        homes = homes[stay]

    rest = Coded(
        codes=np.ascontiguousarray(codes[:, :-1]),
        feature_of=coded.feature_of,
        low=low[:everyone].copy(),
        high=high[:everyone].copy(),
        size=int(low[everyone]),
        households=number_by_first_seen(homes),
    )
    return Reduced(rest, people, np.flatnonzero(seated))


def _households_by_pair(codes: IntArray, homes: IntArray, values: int) -> IntArray:
    """For each two values, the number of households in which someone has both."""
    pairs = values * values
    shared = np.bincount(homes)[homes] > 1
    alone = codes[~shared]
    together = codes[shared]
    offsets = homes[shared, None] * pairs
    upper = np.zeros(pairs, np.int64)
    for feature in range(codes.shape[1]):
        keys = alone[:, feature, None] * values + alone[:, feature:]
        upper += np.bincount(keys.ravel(), minlength=pairs)
        if len(together):
            keys = together[:, feature, None] * values + together[:, feature:] + offsets
            ordered = np.sort(keys, axis=None)
            distinct = ordered[np.diff(ordered, prepend=-1) > 0]
            upper += np.bincount(distinct % pairs, minlength=pairs)
    square = upper.reshape(values, values)
    return np.maximum(square, square.T)


def _bound_pairs(
    supply: IntArray, feature_of: IntArray, low: IntArray, high: IntArray
) -> tuple[IntArray, IntArray] | None:
    """The least and most seats of every pair, or None if they contradict each other.

    Write x(a, b) for a pair's seats in any valid panel, and x(a) for x(a, a). Each person has one
    value of each feature, so x(a) = Σ x(a, b) over the values b of any one feature. So x(a, b) is
    x(a) less the other terms, which bounds it on both sides. Also x(a, b) ≥ x(a) + x(b) − k, since
    only k people have a seat.
    """
    starts = np.flatnonzero(np.diff(feature_of, prepend=-1))
    size = low[-1]
    least = np.diag(np.maximum(low, 0))
    most = np.minimum(supply, np.minimum.outer(high, high))
    while (least <= most).all():
        # Entry [a, b] sums the pairs of value a with all the values of b's feature.
        all_least = np.add.reduceat(least, starts, axis=1)[:, feature_of]
        all_most = np.add.reduceat(most, starts, axis=1)[:, feature_of]
        low = all_least.max(axis=1)
        high = all_most.min(axis=1)
        raised = np.maximum(least, low[:, None] - (all_most - most))
        raised = np.maximum(raised, np.add.outer(low, low) - size)
        lowered = np.minimum(most, high[:, None] - (all_least - least))
        raised = np.maximum(raised, raised.T)
        lowered = np.minimum(lowered, lowered.T)
        if np.array_equal(raised, least) and np.array_equal(lowered, most):
            return least, most
        least = raised
        most = lowered
    return None


def _decide(
    codes: IntArray, homes: IntArray, feature_of: IntArray, barred: BoolArray, needed: BoolArray
) -> tuple[BoolArray, BoolArray]:
    """Whom to seat and drop, given the pairs that get no seat or one for each household.

    A person is seated only once their housemates are gone, which may take a further round. If a
    pair needs a seat from each of its households, no other member of one can have that seat.
    Where two disjoint pairs both need a household, no panel exists, so it is harmless that only
    the later pair is heeded.
    """
    seat = np.zeros(len(codes), np.bool_)
    drop = np.zeros(len(codes), np.bool_)
    for first, second in _features_with(barred, feature_of):
        drop |= barred[codes[:, first], codes[:, second]]
    members = np.bincount(homes)
    for first, second in _features_with(needed, feature_of):
        pair = codes[:, first] * len(feature_of) + codes[:, second]
        wanted = needed.ravel()[pair]
        owed_to = np.full(len(members), -1)
        np.maximum.at(owed_to, homes[wanted], pair[wanted])
        drop |= (owed_to[homes] >= 0) & (owed_to[homes] != pair)
        seat |= wanted & (members[homes] == 1)
    return seat, drop


def _features_with(marked: BoolArray, feature_of: IntArray) -> list[tuple[int, int]]:
    """The features of the marked pairs, leaving out pairs that a marked value already covers."""
    whole = marked.diagonal()
    telling = np.triu(marked & ~np.logical_or.outer(whole, whole)) | np.diag(whole)
    first, second = np.nonzero(telling)
    return sorted(set(zip(feature_of[first].tolist(), feature_of[second].tolist(), strict=True)))
