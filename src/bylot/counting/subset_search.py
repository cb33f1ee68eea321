"""Whether a few people hold a valid panel, by a depth-first search that takes microseconds."""

import math
from typing import NamedTuple

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.canonical.coded import Coded
from bylot.core.kernels import inner, kernel

_FORCED = 1e6  # A pull that is beyond the sum of any others.
_NONE, _FOUND, _UNKNOWN = range(3)
_OPEN = 0
_SEATED = 1
_PASSED = -_SEATED


class _Search(NamedTuple):
    codes: IntArray
    feature_of: IntArray
    low: IntArray
    high: IntArray
    """What each quota still needs and allows."""
    open: IntArray
    """How many people with each value are not yet decided."""
    states: IntArray
    """Each person's."""
    trail: IntArray
    """Each decision in turn: its person, and 1 if its opposite is still to be tried."""
    sums: IntArray
    """For each feature, the fewest and the most seats that its open people can take."""
    pulls: FloatArray


def has_panel(coded: Coded, steps: int) -> bool | None:
    """Whether some panel meets the quotas, or None if so many steps do not settle it.

    Households are not looked at.
    """
    search = _Search(
        codes=np.ascontiguousarray(coded.codes),
        feature_of=coded.feature_of,
        low=coded.low.copy(),
        high=coded.high.copy(),
        open=coded.counts(),
        states=np.full(coded.people, _OPEN, np.int64),
        trail=np.zeros((coded.people, 2), np.int64),
        sums=np.zeros((coded.features, 2), np.int64),
        pulls=np.zeros(coded.values),
    )
    outcome = _search(search, coded.size, steps)
    return None if outcome == _UNKNOWN else outcome == _FOUND


@kernel
def _search(search: _Search, seats: int, steps: int) -> int:
    """Decide the clearest person first, and go back when counting rules a branch out."""
    trail = search.trail
    depth = 0
    for _ in range(steps):
        if _is_possible(search, seats):
            if seats == 0:
                return _FOUND
            person, pull = _clearest(search, seats, len(search.states) - depth)
            trail[depth, 0] = person
            trail[depth, 1] = abs(pull) < _FORCED / 2
            depth += 1
            seats -= _set(search, person, _SEATED if pull > 0 else _PASSED)
            continue
        while depth > 0 and not trail[depth - 1, 1]:
            depth -= 1
            seats -= _set(search, trail[depth, 0], _OPEN)
        if depth == 0:
            return _NONE
        person = trail[depth - 1, 0]
        trail[depth - 1, 1] = 0
        seats -= _set(search, person, -search.states[person])
    return _UNKNOWN


@inner
def _set(search: _Search, person: int, state: int) -> int:
    """Change a person's state, and return the change in the seats that are taken."""
    seated = int(state == _SEATED) - int(search.states[person] == _SEATED)
    opened = int(state == _OPEN) - int(search.states[person] == _OPEN)
    search.states[person] = state
    for value in search.codes[person]:
        search.low[value] -= seated
        search.high[value] -= seated
        search.open[value] += opened
    return seated


@inner
def _is_possible(search: _Search, seats: int) -> bool:
    """Whether each feature, taken by itself, can still be met. This sets `sums`."""
    sums = search.sums
    for feature in range(len(sums)):
        sums[feature, 0] = 0
        sums[feature, 1] = 0
    for value, feature in enumerate(search.feature_of):
        fewest = max(search.low[value], 0)
        most = min(search.high[value], search.open[value])
        if fewest > most:
            return False
        sums[feature, 0] += fewest
        sums[feature, 1] += most
    possible = True
    for feature in range(len(sums)):
        possible &= sums[feature, 0] <= seats <= sums[feature, 1]
    return possible


@inner
def _clearest(search: _Search, seats: int, people: int) -> tuple[int, float]:
    """The open person whose values pull hardest one way, and the log odds of seating them."""
    base = math.log(seats / (people - seats + 0.5))
    for value, feature in enumerate(search.feature_of):
        among = search.open[value]
        own_fewest = max(search.low[value], 0)
        own_most = min(search.high[value], among)
        fewest = max(own_fewest, seats - (search.sums[feature, 1] - own_most))
        most = min(own_most, seats - (search.sums[feature, 0] - own_fewest))
        if most == 0:
            search.pulls[value] = -100 * _FORCED  # It outweighs any pulls the other way.
        elif fewest == among:
            search.pulls[value] = _FORCED
        else:
            likely = min(max(among * seats / people, fewest), most) / 2 + (fewest + most) / 4
            search.pulls[value] = math.log(likely / (among - likely)) - base
    clearest = -1
    hardest = 0.0
    for person, state in enumerate(search.states):
        if state == _OPEN:
            pull = base
            for value in search.codes[person]:
                pull += search.pulls[value]
            if abs(pull) >= abs(hardest):
                clearest = person
                hardest = pull
    return clearest, hardest
