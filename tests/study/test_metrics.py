"""Each metric against a closed form, or against enumeration."""

import itertools
import math
import random
from collections import Counter

import numpy as np
import pytest
from oracle import all_panels, make_coded, problem_of, random_coded

import bylot
from bylot.study.equality import ProfileEstimates, estimate_equality
from bylot.study.laws import Sampled

EVERY = [name for name in bylot.METHODS if name != "fair"]


def measures(coded, method, **options):
    (outcome,) = bylot.compare(problem_of(coded), [method], seed="1", **options).outcomes
    assert outcome.status == "done", outcome.notes
    return outcome.measures


def strata(*groups):
    """One feature with exact quotas, from each value's people and seats."""
    rows = [[value] for value, (people, _) in enumerate(groups) for _ in range(people)]
    return make_coded(rows, [[(seats, seats) for _, seats in groups]], sum(s for _, s in groups))


def fairness(chances):
    """The definitions, written out directly."""
    differences = sum(abs(a - b) for a in chances for b in chances)
    return {
        "gini": differences / (2 * len(chances) * sum(chances)),
        "geometric_mean": math.exp(np.mean(np.log(chances))),
        "minimum": min(chances),
        "maximum": max(chances),
    }


def entropy(labels):
    return -sum(n / len(labels) * math.log(n / len(labels)) for n in Counter(labels).values())


def shared(rows):
    apart = sum(map(entropy, zip(*rows, strict=True)))
    return 1 - entropy(rows) / apart if apart else 0.0


@pytest.mark.parametrize("method", EVERY)
def test_stratified_sampling_has_its_closed_forms(method):
    found = measures(strata((8, 1), (4, 2)), method, panels=500)
    expected = {
        "gini": 1 / 3,  # A third of the people have two thirds of the seats.
        "geometric_mean": (1 / 8) ** (2 / 3) * (1 / 2) ** (1 / 3),
        "minimum": 1 / 8,
        "maximum": 1 / 2,
        "vector_count": 2 / 3,
        "total_correlation": 0,
    }
    if method != "legacy" and not method.startswith("fair"):
        expected |= {"log10_support": math.log10(8 * 6)}
    entropy = found.pop("entropy")
    assert entropy.low - 1e-5 <= math.log(8 * 6) <= entropy.high + 1e-5 < entropy.low + 0.3
    assert {name: each.value for name, each in found.items()} == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize("method", ["maxent", "leximin", "legacy"])
def test_people_in_no_panel_are_listed_and_left_out(method):
    problem = problem_of(strata((4, 2), (3, 0), (4, 2)))
    (outcome,) = bylot.compare(problem, [method], seed="1", panels=500).outcomes
    assert outcome.chances.never == problem.ids[4:7]
    found = [outcome.measures[name].value for name in ("gini", "geometric_mean", "minimum")]
    assert found == pytest.approx([0, 0.5, 0.5], abs=1e-5)


@pytest.mark.parametrize("method", ["maxent", "leximin", "legacy", "fair-leximin"])
@pytest.mark.parametrize(
    ("rows", "vectors", "correlation", "nmi"),
    [
        ([[0, 0, 0], [0, 0, 0], [1, 1, 1], [1, 1, 1]], 1 / 2, 2 / 3, 1 / 2),  # Three copies.
        ([[0, 0, 0], [0, 1, 1], [1, 0, 1], [1, 1, 0]], 1, 1 / 3, 0),  # Any two give the third.
    ],
)
def test_a_forced_panel_has_the_diversity_of_its_rows(method, rows, vectors, correlation, nmi):
    found = measures(make_coded(rows, [[(2, 2), (2, 2)]] * 3, 4), method, panels=20)
    names = "vector_count", "total_correlation", "median_nmi", "minimum", "maximum"
    assert [found[name].value for name in names] == pytest.approx([vectors, correlation, nmi, 1, 1])


def test_entropy_counts_the_choice_of_panel_and_the_dealing_of_its_seats():
    # Equal chances need both kinds of panel equally often, and each can be dealt in 2 × 2 ways.
    crossed = make_coded([[0, 0], [0, 1], [1, 0], [1, 1]] * 2, [[(1, 1), (1, 1)]] * 2, 2)
    found = measures(crossed, "leximin")
    assert found["entropy"].value == pytest.approx(math.log(8))
    assert found["log10_support"].value == pytest.approx(math.log10(8))


def test_maxent_matches_enumeration():
    coded = random_coded(3, people=13, size=5, households=True)
    panels = all_panels(coded)
    found = measures(coded, "maxent", panels=20_000)
    seats = Counter(itertools.chain(*panels))
    expected = fairness([number / len(panels) for number in seats.values()])
    members = [[tuple(coded.codes[person]) for person in panel] for panel in panels]
    pairs = [
        np.mean([shared([(row[a], row[b]) for row in rows]) for rows in members])
        for a, b in itertools.combinations(range(3), 2)
    ]
    expected["vector_count"] = np.mean([len(set(rows)) / 5 for rows in members])
    expected["total_correlation"] = np.mean([shared(rows) for rows in members])
    expected |= {"median_nmi": np.median(pairs), "entropy": math.log(len(panels))}
    assert len(panels) > 10
    for name, truth in expected.items():
        measure = found[name]
        assert abs(measure.value - truth) <= measure.high - measure.low + 1e-9 < 0.03, name


def estimates(chances, panels, seed, repeats=1):
    """From panels with exactly these chances, by systematic sampling in a random order."""
    rng = np.random.default_rng(seed)
    rows = []
    for _ in range(panels):
        order = rng.permutation(len(chances))
        points = rng.random() + np.arange(round(sum(chances)))
        rows += [order[np.searchsorted(np.cumsum(chances[order]), points)]] * repeats
    law = Sampled(np.array(rows), np.arange(len(chances)), float(panels), repeats == 1)
    nobody = np.zeros(len(chances), np.bool_)
    return estimate_equality(law, ProfileEstimates.of(law), nobody, nobody), law.chances


@pytest.mark.parametrize("repeats", [1, 4])
@pytest.mark.parametrize("levels", [[0.1] * 4, [0.05, 0.05, 0.1, 0.2]])
def test_estimates_halve_the_bias_of_noise_and_cover_the_truth(levels, repeats):
    chances = np.repeat(levels, 25)
    runs = [estimates(chances, 400, seed, repeats) for seed in range(30)]
    direct = [fairness(seen.tolist()) for _, seen in runs]
    for name, truth in fairness(chances.tolist()).items():
        ours = [found[name] for found, _ in runs]
        bias = np.mean([each[name] for each in direct]) - truth
        assert abs(np.mean([each.value for each in ours]) - truth) < abs(bias) / 2, name
        assert sum(each.low - 1e-12 <= truth <= each.high + 1e-12 for each in ours) >= 26, name


def test_someone_never_seen_leaves_the_geometric_mean_positive_but_unbounded_below():
    found, seen = estimates(np.array([1e-9, 0.5, 0.5 - 1e-9]), 100, 1)
    assert seen[0] == 0
    assert found["geometric_mean"].low == found["minimum"].value == 0
    assert 0 < found["geometric_mean"].value < 0.2
    assert 0 < found["minimum"].high < 0.05


def test_the_order_of_rows_changes_no_number_and_no_label():
    rng = random.Random(1)
    people = [{"id": f"p{n}", **{name: rng.choice("xy") for name in "cab"}} for n in range(14)]
    quotas = [(name, value, 1, 3) for name in "cab" for value in "yx"]

    def found(people, quotas):
        problem = bylot.Problem.from_records(people, quotas, 4)
        (outcome,) = bylot.compare(problem, ["maxent"], seed="1", panels=200).outcomes
        chances = dict(zip(outcome.chances.ids, outcome.chances.estimate, strict=True))
        pairs = {frozenset(pair): nmi for pair, nmi in outcome.pairs.items()}
        return outcome.measures, chances, pairs

    assert found(people, quotas) == found(people[::-1], quotas[::-1])


def test_a_walk_that_never_moved_claims_nothing_of_the_gini_coefficient():
    law = Sampled(np.tile([0, 1], (200, 1)), np.arange(6), 1.0, independent=False)
    nobody = np.zeros(6, np.bool_)
    gini = estimate_equality(law, ProfileEstimates.of(law), nobody, nobody)["gini"]
    assert (gini.low, gini.high) == (0, 1)
