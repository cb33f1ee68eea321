"""Small problems and their answers by enumeration. Nothing here calls the code under test."""

import itertools
import math
import random
from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from bylot.core.canonical.coded import Coded
from bylot.core.problem import Problem
from bylot.core.quotas import Quota

Panel = tuple[int, ...]
Bounds = Sequence[Sequence[tuple[int, int]]]

LEAST_EXPECTED = 10
"""The chi-square approximation needs about this many expected panels in a cell."""


def make_coded(
    rows: Sequence[Sequence[int]],
    bounds: Bounds,
    size: int,
    households: Sequence[object] | None = None,
) -> Coded:
    """A problem from `rows[person][feature]` and `bounds[feature][value]`, a (min, max) pair.

    Each feature's values are numbered from 0. Households may have any labels.
    """
    firsts = list(itertools.accumulate(map(len, bounds), initial=0))
    codes = [[firsts[feature] + value for feature, value in enumerate(row)] for row in rows]
    labels = range(len(rows)) if households is None else households
    numbers: dict[object, int] = {}
    return Coded(
        np.array(codes, np.int64).reshape(len(rows), len(bounds)),
        np.array([feature for feature, pairs in enumerate(bounds) for _ in pairs], np.int64),
        np.array([low for pairs in bounds for low, _ in pairs], np.int64),
        np.array([high for pairs in bounds for _, high in pairs], np.int64),
        size,
        np.array([numbers.setdefault(label, len(numbers)) for label in labels], np.int64),
    )


def random_coded(
    seed: int,
    people: int = 12,
    size: int = 4,
    features: int = 3,
    households: bool = False,
    feasible: bool = True,
) -> Coded:
    """A skewed pool with exact, narrow and open quotas set around a hidden panel.

    With `feasible=False` each feature has its own hidden panel, so there may be no valid one.
    """
    rng = random.Random(seed)
    shares = [[rng.uniform(1, 4) for _ in range(rng.randint(2, 4))] for _ in range(features)]
    rows = [[rng.choices(range(len(s)), s)[0] for s in shares] for _ in range(people)]
    hidden = rng.sample(range(people), size)
    homes = list(range(people))
    if households:
        others = [person for person in range(people) if person not in hidden]
        for person in rng.sample(others, (len(others) + 1) // 2):
            homes[person] = homes[rng.randrange(people)]
    bounds = []
    for feature, share in enumerate(shares):
        if not feasible:
            hidden = rng.sample(range(people), size)
        seats = Counter(rows[person][feature] for person in hidden)
        slack = rng.choice([(0,), (0, 1), (0, 1, 1), (1, 1, 2), (0, 1, size)])
        bounds.append(
            [
                (
                    max(0, seats[value] - rng.choice(slack)),
                    min(size, seats[value] + rng.choice(slack)),
                )
                for value in range(len(share))
            ]
        )
    return make_coded(rows, bounds, size, homes)


def is_valid(coded: Coded, panel: Sequence[int]) -> bool:
    """Whether these people fill the seats, meet every quota and share no household."""
    homes = {int(coded.households[person]) for person in panel}
    seats = Counter(value for person in panel for value in coded.codes[person].tolist())
    quotas = enumerate(zip(coded.low.tolist(), coded.high.tolist(), strict=True))
    return len(panel) == len(homes) == coded.size and all(
        low <= seats[value] <= high for value, (low, high) in quotas
    )


def all_panels(coded: Coded) -> list[Panel]:
    """Every valid panel, each sorted, in lexicographic order."""
    rows = coded.codes.tolist()
    homes = coded.households.tolist()
    quotas = list(enumerate(zip(coded.low.tolist(), coded.high.tolist(), strict=True)))
    panels = []
    for panel in itertools.combinations(range(len(rows)), coded.size):
        values = [value for person in panel for value in rows[person]]
        met = all(low <= values.count(value) <= high for value, (low, high) in quotas)
        if met and len({homes[person] for person in panel}) == coded.size:
            panels.append(panel)
    return panels


def problem_of(coded: Coded) -> Problem:
    """The same problem with names that sort in its order. Person 7 has the id "000007"."""
    features = tuple(f"f{feature:02}" for feature in range(coded.features))
    quotas = tuple(
        Quota(features[feature], f"v{value:03}", int(coded.low[value]), int(coded.high[value]))
        for value, feature in enumerate(coded.feature_of.tolist())
    )
    ids = tuple(f"{person:06}" for person in range(coded.people))
    return Problem(ids, features, quotas, coded.size, coded.codes.copy(), coded.households.copy())


def law(panels: Sequence[Panel], weights: Sequence[float] | None = None) -> dict[Panel, float]:
    """Each panel's probability: equal, or in proportion to the product of its members' weights."""
    masses = [
        1.0 if weights is None else math.prod(float(weights[person]) for person in panel)
        for panel in panels
    ]
    total = math.fsum(masses)
    return {panel: mass / total for panel, mass in zip(panels, masses, strict=True)}


def p_value(observed_panels: ArrayLike, law: Mapping[Panel, float]) -> float:
    """The chi-square p-value of independent panels, one a row with members in any order.

    Raises AssertionError on a panel that the law does not allow.
    """
    from scipy.special import chdtrc

    seen = _frequencies(observed_panels)
    invalid = [panel for panel in seen if not law.get(panel)]
    assert not invalid, f"{len(invalid)} invalid panels, such as {invalid[0]}"
    draws = sum(seen.values())
    assert draws, "there are no panels to test"

    possible = sorted((panel for panel in law if law[panel]), key=law.__getitem__, reverse=True)
    expected = [0.0]
    observed = [0]
    for panel in possible:
        if expected[-1] >= LEAST_EXPECTED:
            expected.append(0.0)
            observed.append(0)
        expected[-1] += draws * law[panel]
        observed[-1] += seen.get(panel, 0)
    if len(expected) > 1 and expected[-1] < LEAST_EXPECTED:
        expected[-2:] = [sum(expected[-2:])]
        observed[-2:] = [sum(observed[-2:])]
    if len(expected) == 1:
        return 1.0
    statistic = sum((got - due) ** 2 / due for got, due in zip(observed, expected, strict=True))
    return float(chdtrc(len(expected) - 1, statistic))


def _frequencies(panels: ArrayLike) -> dict[Panel, int]:
    rows = np.sort(np.asarray(panels, np.int64), axis=1)
    # Sorting one number a row is many times faster than sorting rows.
    keys = np.zeros(len(rows), np.int64)
    for column in rows.T - rows.min(initial=0):
        if keys.max(initial=0) >= 2**31:
            keys = np.unique(keys, return_inverse=True)[1]
        keys = keys * (column.max(initial=0) + 1) + column
    _, first, counts = np.unique(keys, return_index=True, return_counts=True)
    return dict(zip(map(tuple, rows[first].tolist()), counts.tolist(), strict=True))
