from dataclasses import replace

import numpy as np
import pytest
from oracle import all_panels, law, make_coded, p_value, problem_of, random_coded
from planning.weights.most_random import incidence, most_random, reachable_targets
from scipy.optimize import nnls

import bylot
from bylot.planning.weights import chains as fit_chains
from bylot.planning.weights import stochastic as fit_walked
from bylot.planning.weights.marginals import MarginalEstimator

SIGNIFICANCE = 1e-6


def prepare(coded, targets=None, method="fair", threads=1, **options):
    problem = problem_of(coded)
    notes = {}
    if targets is not None:
        options["targets"] = dict(zip(problem.ids, np.clip(targets, 0, 1).tolist(), strict=True))

    def listen(progress):
        if progress.note is not None:
            notes[progress.task] = progress.note

    return bylot.prepare(problem, method, threads=threads, progress=listen, **options), notes


def drawn(sampler, count):
    return np.concatenate(list(sampler.stream(count, "1", independent=True).places()))


@pytest.mark.parametrize("households", [False, True], ids=["alone", "households"])
@pytest.mark.parametrize("support", [None, 5], ids=["interior", "boundary"])
def test_panels_come_as_often_as_the_most_random_law_says(support, households):
    coded = random_coded(10, households=households)
    panels = all_panels(coded)
    targets = reachable_targets(panels, coded.people, 0, support)
    sampler, notes = prepare(coded, targets)
    seen = drawn(sampler, 20_000)
    assert p_value(seen, most_random(panels, targets)) > SIGNIFICANCE
    assert p_value(seen, law(panels)) < SIGNIFICANCE
    assert notes["fit"].fields["error"] < 1e-3
    assert "targets" not in notes


@pytest.mark.parametrize("method", ["fair-leximin", "fair-goldilocks"])
def test_where_equal_chances_are_reachable_they_are_drawn_most_randomly(method):
    rows = [(0, 0)] * 3 + [(0, 1), (1, 0)] + [(1, 1)] * 3
    coded = make_coded(rows, [[(1, 3), (2, 3)], [(2, 3), (1, 2)]], 4)
    sampler, _ = prepare(coded, method=method)
    chances = sampler.chances("1", panels=2000)
    assert chances.target == pytest.approx(0.5, abs=1e-3)
    wanted = most_random(all_panels(coded), np.full(8, 0.5))
    assert p_value(drawn(sampler, 10_000), wanted) > SIGNIFICANCE


def test_unreachable_targets_go_to_their_projection_with_a_warning():
    coded = random_coded(10, households=True)
    targets = np.linspace(0.1, 0.5, coded.people)
    targets *= coded.size / targets.sum()
    marks = incidence(all_panels(coded), coded.people)
    system = np.vstack([marks.T, np.full(len(marks), 1e4)])
    projection = nnls(system, np.append(targets, 1e4))[0] @ marks
    sampler, notes = prepare(coded, targets)
    chances = sampler.chances("1", panels=40_000, independent=True)
    assert chances.estimate == pytest.approx(projection, abs=0.012)
    assert chances.target == pytest.approx(targets)
    distance = np.linalg.norm(targets - projection)
    assert notes["targets"].fields["distance"] == pytest.approx(distance, abs=1e-3)
    assert f"{notes['targets'].fields['distance']:.4f}" in notes["targets"]
    assert f"{np.abs(targets - projection).argmax():06}" in notes["targets"]


def test_never_and_always_are_true_of_the_law_and_not_just_of_the_quotas():
    coded = make_coded([[0]] * 6, [[(3, 3)]], 3)
    sampler, _ = prepare(coded, np.array([1, 0, 0.5, 0.5, 0.9995, 0.0005]))
    chances = sampler.chances("1", panels=20)
    assert (chances.always, chances.never) == (("000000",), ("000001",))


@pytest.mark.parametrize("bounds", [[(1, 1), (1, 1)], [(0, 2), (0, 2)]], ids=["exact", "open"])
def test_targets_that_leave_one_panel_always_give_it(bounds):
    sampler, _ = prepare(make_coded([[0], [0], [1]], [bounds], 2), np.array([0.0, 1.0, 1.0]))
    assert sampler.draw("1").members == ("000001", "000002")


def test_quotas_that_leave_one_panel_always_give_it():
    coded = make_coded([[0], [1], [1]], [[(0, 0), (2, 2)]], 2)
    assert prepare(coded, method="fair-leximin")[0].draw("1").members == ("000001", "000002")


def test_an_empty_face_falls_back_to_all_the_panels(monkeypatch):
    monkeypatch.setattr("bylot.methods.fair.find_face", lambda *_: None)
    coded = make_coded([[0]] * 5, [[(2, 2)]], 2)
    _, notes = prepare(coded, np.array([1, 0, 0.5, 0.3, 0.2]))
    assert "face" in notes
    assert notes["fit"].fields["error"] < 1e-3


def test_approximate_panels_say_so_and_have_the_target_chances():
    coded = random_coded(10, households=True)
    targets = reachable_targets(all_panels(coded), coded.people, 0)
    chances = prepare(coded, targets, approximate=True)[0].chances("1")
    assert not chances.exact
    assert chances.estimate == pytest.approx(targets, abs=0.03)


def test_one_seed_gives_one_panel_whatever_the_threads(monkeypatch):
    monkeypatch.setattr(fit_walked, "_CONTENT", ((0.0, 1.0),))
    coded = random_coded(3, people=60, size=10, households=True)
    prepared = [prepare(coded, method="fair-leximin", threads=threads) for threads in (1, 2, 5)]
    assert len({(sampler.draw("7").members, notes["fit"]) for sampler, notes in prepared}) == 1
    _, notes = prepared[0]
    assert notes["fit"].fields["panels"] > 0
    assert 0 < notes["fit"].fields["error"] <= 0.01
    assert f"{notes['fit'].fields['error']:.4f}" in notes["fit"]
    assert "90% sure" in notes["fit"]


def hampered(monkeypatch):
    """A fit by chains that has two rounds, and no list of the panels to fall back on."""
    monkeypatch.setattr("bylot.planning.weights.fit.list_panels", lambda *_: None)
    monkeypatch.setattr(fit_walked, "_MOST_ROUNDS", 2)
    coded = random_coded(6)
    return prepare(coded, reachable_targets(all_panels(coded), coded.people, 0))


def test_chains_that_see_no_panel_claim_no_accuracy(monkeypatch):
    for kind in (fit_chains.SwapChains, fit_chains.VacancyChains):
        monkeypatch.setattr(kind, "advance", lambda *a, real=kind.advance, **k: real(*a, **k)[:0])
    _, notes = hampered(monkeypatch)
    assert np.isnan(notes["fit"].fields["error"])
    assert notes["fit"].startswith("Warning: the chances could not be measured")


def test_a_small_error_amid_much_noise_is_not_taken_for_a_good_fit(monkeypatch):
    def lucky(estimator, *given, real=MarginalEstimator.estimate):
        estimate = real(estimator, *given)
        return replace(
            estimate, chances=estimator._marginals.targets, variances=estimate.variances + 0.01
        )

    monkeypatch.setattr(MarginalEstimator, "estimate", lucky)
    _, notes = hampered(monkeypatch)
    assert notes["fit"].fields["error"] < 1e-3 < 0.1 < notes["fit"].fields["noise"]
    assert notes["fit"].startswith("Warning: the chances could not be measured")
