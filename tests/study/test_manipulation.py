import itertools
from dataclasses import replace

import numpy as np
import pytest
from oracle import all_panels, make_coded, problem_of, random_coded

import bylot
from bylot.core.progress import Run
from bylot.study import manipulation
from bylot.study.context import JobContext
from bylot.study.pools import Pool

GAINS = ("internal", "external", "composition")


def uniform_chances(coded):
    panels = np.array(all_panels(coded))
    return (
        np.bincount(panels.ravel(), minlength=coded.people) / len(panels) if len(panels) else None
    )


def leximin_chances(coded):
    if all_panels(coded):
        return bylot.prepare(problem_of(coded), "leximin").chances().estimate
    return None


def brute_force(coded, chances_of, size=1):
    """The paper's three maxima, over every coalition and all the values that the pool has."""
    honest = chances_of(coded)
    best = dict.fromkeys(GAINS, 0.0)
    vectors = sorted(set(map(tuple, coded.codes.tolist())))
    for members in map(list, itertools.combinations(range(coded.people), size)):
        for reports in itertools.product(vectors, repeat=size):
            codes = coded.codes.copy()
            codes[members] = reports
            if (chances := chances_of(replace(coded, codes=codes))) is not None:
                change = chances - honest
                seats = [change[(coded.codes == v).any(axis=1)].sum() for v in range(coded.values)]
                gains = change[members].max(), -np.delete(change, members).min(), max(seats)
                best = {name: max(best[name], g) for name, g in zip(GAINS, gains, strict=True)}
    return best


def search(coded, method, coalition=1, panels=10_000):
    pool = Pool.of(problem_of(coded))
    return manipulation.manipulate(pool, coalition, method, panels, "1", JobContext(False, Run(1)))


def values(found):
    return {name: measure.value for name, measure in found["measures"].items()}


SMALL = random_coded(2, people=9, size=3, features=2, households=True)


@pytest.mark.parametrize(
    ("method", "oracle", "tolerance"),
    [("maxent", uniform_chances, 0.025), ("leximin", leximin_chances, 1e-5)],
)
def test_one_person_on_a_small_pool_matches_brute_force(method, oracle, tolerance):
    found = search(SMALL, method)
    truth = brute_force(SMALL, oracle)
    assert found["exhaustive"]
    assert min(truth.values()) > 2 * tolerance
    assert values(found) == pytest.approx(truth, abs=tolerance)


def test_the_shortlist_finds_most_of_what_brute_force_does(monkeypatch):
    monkeypatch.setattr(manipulation, "_FEW_PAIRS", 0)
    found = search(SMALL, "maxent")
    truth = brute_force(SMALL, uniform_chances)
    assert not found["exhaustive"]
    for name, gain in values(found).items():
        assert 0.7 * truth[name] < gain < truth[name] + 0.025


TOWN = make_coded([[0]] * 4 + [[1]] * 12, [[(2, 2), (2, 2)]], 4)
"""Four people share two seats, and twelve share the other two."""


def test_a_coalition_gains_what_the_closed_form_says():
    # Three of the twelve join the four. For the internal gain, two of the four leave instead.
    assert values(search(TOWN, "leximin", 3)) == pytest.approx(
        {"internal": 1 - 2 / 4, "external": 2 / 4 - 2 / 7, "composition": 3 * 2 / 7}
    )


def test_the_internal_gain_under_maxent_falls_like_one_over_n():
    comparison = bylot.compare(problem_of(TOWN), ["maxent"], seed="1", panels=200, manipulation=1)
    outcomes = comparison.of("manipulation")
    gains = {outcome.multiple: outcome.measures["internal"].value for outcome in outcomes}
    assert gains == pytest.approx({m: 2 / (4 * m + 1) - 2 / (12 * m) for m in (1, 2, 4)})
    assert 0.45 < gains[4] / gains[2] < 0.6
    for outcome in outcomes:
        internal = outcome.misreports["internal"]
        composition = outcome.misreports["composition"]
        assert internal.reports == (("000004", ("v000",)),)
        assert (internal.person, composition.group) == ("000004", ("f00", "v001"))


def test_the_luck_of_the_search_is_not_in_the_result():
    # Open quotas leave nothing to gain, though the best of many noisy trials seems to gain much.
    rows = [[a, b] for a in range(2) for b in range(3)]
    found = search(make_coded(rows, [[(0, 3)] * 2, [(0, 3)] * 3], 3), "maxent", panels=400)
    assert set(found["misreports"]) == set(GAINS)
    assert [measure.low for measure in found["measures"].values()] == [0, 0, 0]
