"""The probability that `legacy` gives a panel, by importance sampling over its seating orders.

An attempt takes each member from the L people left who have the most urgent value, so an order has
the probability Π 1/L. A panel's probability is the sum of that over its orders. The proposal takes
each member from those of the panel who are among the L, with a probability r. An order's importance
weight is then Π 1/(L r), and its expectation is the panel's probability in one attempt.

The members who are passed over must still get a seat. So r is in proportion to the odds against a
later seat, as other panels of the law show them.
"""

import math
from typing import NamedTuple

import numpy as np

from bylot.core.arrays import BoolArray, FloatArray, IntArray, WordArray
from bylot.core.canonical.randomness import choose
from bylot.core.kernels import inner, kernel
from bylot.procedure.greedy import GreedyLaw

_ORDERS = 256
_MOST_STAGES = 100


class LogProbability(NamedTuple):
    """Two estimates of the logarithm of a panel's probability in one attempt."""

    low: float
    """Too low on average, since its exponential is unbiased. It may be −∞."""
    high: float
    """Too high on average over the law's panels, since the true order is among those weighed."""


class _Groups(NamedTuple):
    """The people of each value, and after those the people of each household."""

    people: IntArray
    first: IntArray


class _Rules(NamedTuple):
    codes: IntArray
    feature_of: IntArray
    homes: IntArray
    """The number of each person's household among the groups."""
    low: IntArray
    high: IntArray
    precedence: IntArray
    groups: _Groups
    haste: FloatArray
    """`haste[stage, person]` is the odds against a seat after that stage of an attempt."""


class _Attempt(NamedTuple):
    is_left: BoolArray
    left: IntArray
    seated: IntArray
    """For each value, how many of its people are left, and how many have a seat."""
    places: IntArray
    odds: FloatArray
    """Of the unseated members who have the urgent value: their places in the order, and haste."""


class SeatingOrders:
    """Weighs the orders in which one greedy law could have seated a panel.

    It learns from `examples`, seating orders of that law which must not be the ones weighed.
    """

    def __init__(self, law: GreedyLaw, examples: IntArray, state: WordArray) -> None:
        coded = law.coded
        homes = coded.values + coded.households
        labels = np.column_stack([coded.codes, homes]).ravel()
        groups = _Groups(
            people=np.argsort(labels, kind="stable") // (coded.features + 1),
            first=np.append(0, np.cumsum(np.bincount(labels))),
        )
        self._rules = _Rules(
            codes=coded.codes,
            feature_of=coded.feature_of,
            homes=homes,
            low=coded.low,
            high=coded.high,
            precedence=law.precedence,
            groups=groups,
            haste=_haste(examples, coded.people),
        )
        self._attempt = _Attempt(
            is_left=np.empty(coded.people, np.bool_),
            left=np.empty(coded.values, np.int64),
            seated=np.empty(coded.values, np.int64),
            places=np.empty(coded.size, np.int64),
            odds=np.empty(coded.size),
        )
        self._state = state

    def log_probability(self, order: IntArray) -> LogProbability:
        """For a panel that the law gave, with its members in the order of their seating."""
        logs = self._log_weights(order, _ORDERS, True)
        low = np.logaddexp.reduce(logs)
        logs[0] = self._log_weights(order, 1, False)[0]
        high = np.logaddexp.reduce(logs)
        return LogProbability(low - math.log(_ORDERS), high - math.log(_ORDERS))

    def _log_weights(self, order: IntArray, count: int, shuffled: bool) -> FloatArray:
        logs = np.empty(count)
        _weigh_orders(self._rules, self._attempt, order.copy(), shuffled, logs, self._state)
        return logs


def _haste(examples: IntArray, people: int) -> FloatArray:
    """Half a sighting is added to each side of the odds, so that every order can be proposed."""
    count, size = examples.shape
    stages = min(size, _MOST_STAGES)
    slots = np.arange(size) * stages // size * people + examples
    seated = np.bincount(slots.ravel(), minlength=stages * people).reshape(stages, people)
    ever = seated.sum(axis=0)
    haste: FloatArray = (count - ever + 0.5) / (ever - seated.cumsum(axis=0) + 0.5)
    return haste


@kernel
def _weigh_orders(
    rules: _Rules,
    attempt: _Attempt,
    order: IntArray,
    shuffled: bool,
    logs: FloatArray,
    state: WordArray,
) -> None:
    """Fill `logs` with the log-weights of proposed orders, or else of the given one."""
    first = rules.groups.first
    for number in range(len(logs)):
        attempt.is_left[:] = True
        for value in range(len(rules.low)):
            attempt.seated[value] = 0
            attempt.left[value] = first[value + 1] - first[value]
        logs[number] = 0.0
        for seat in range(len(order)):
            urgent = _urgent_value(rules, attempt)
            haste = rules.haste[seat * len(rules.haste) // len(order)]
            members = 0
            total = 0.0
            for place in range(seat, len(order)):
                if rules.codes[order[place], rules.feature_of[urgent]] == urgent:
                    attempt.places[members] = place
                    attempt.odds[members] = haste[order[place]]
                    total += attempt.odds[members]
                    members += 1
            if members == 0:
                logs[number] = -math.inf
                break
            member = choose(state, attempt.odds, members, total) if shuffled else 0
            logs[number] += math.log(total / attempt.odds[member] / attempt.left[urgent])
            chosen = attempt.places[member]
            order[seat], order[chosen] = order[chosen], order[seat]
            for feature in range(rules.codes.shape[1]):
                attempt.seated[rules.codes[order[seat], feature]] += 1
            _send_away(rules, attempt, rules.homes[order[seat]])


@inner
def _urgent_value(rules: _Rules, attempt: _Attempt) -> int:
    """Send away the people of full values. Return the value of most need for each person left."""
    for value in range(len(rules.low)):
        if attempt.seated[value] == rules.high[value] and attempt.left[value] > 0:
            _send_away(rules, attempt, value)
    urgent = -1
    urgency = -math.inf
    for value in rules.precedence:
        left = attempt.left[value]
        if left > 0 and (rules.low[value] - attempt.seated[value]) / left > urgency:
            urgent = value
            urgency = (rules.low[value] - attempt.seated[value]) / left
    return urgent


@inner
def _send_away(rules: _Rules, attempt: _Attempt, group: int) -> None:
    for place in range(rules.groups.first[group], rules.groups.first[group + 1]):
        person = rules.groups.people[place]
        if attempt.is_left[person]:
            attempt.is_left[person] = False
            for feature in range(rules.codes.shape[1]):
                attempt.left[rules.codes[person, feature]] -= 1
