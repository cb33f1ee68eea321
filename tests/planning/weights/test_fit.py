import numpy as np
import pytest
from oracle import all_panels, law, make_coded, random_coded
from planning.weights.most_random import chances_of, most_random, reachable_targets, variation

from bylot.core.progress import Run
from bylot.planning.weights import listed, stochastic
from bylot.planning.weights.chains import CHAINS, VacancyChains, run_all
from bylot.planning.weights.face import find_face, whole_face
from bylot.planning.weights.fit import fit_weights
from bylot.planning.weights.target_marginals import TargetMarginals, whole_weights
from bylot.procedure.presolve import presolve

NONE = np.empty((0, 0), np.int64)


def fitted_law(coded, targets, panels):
    face = find_face(coded, targets, np.array(panels), Run(1))
    reduced = face.reduced
    fit = fit_weights(face, targets[reduced.people], Run(1))
    inner = all_panels(reduced.coded)
    restored = reduced.restore(np.array(inner, np.int64).reshape(len(inner), -1))
    return dict(zip(map(tuple, restored.tolist()), law(inner, fit.weights).values(), strict=True))


@pytest.mark.parametrize("households", [False, True], ids=["alone", "households"])
@pytest.mark.parametrize("support", [None, 2, 5], ids=["interior", "edge", "boundary"])
@pytest.mark.parametrize("seed", [1, 2, 6, 8, 10, 14, 15, 21])
def test_the_fitted_law_is_the_most_random_with_the_target_chances(seed, support, households):
    coded = random_coded(seed, households=households)
    panels = all_panels(coded)
    targets = reachable_targets(panels, coded.people, seed, support)
    assert variation(fitted_law(coded, targets, panels), most_random(panels, targets)) < 1e-3


def test_a_law_with_the_right_chances_alone_does_not_pass_for_the_most_random():
    panels = all_panels(make_coded([[0]] * 4, [[(2, 2)]], 2))
    assert variation({(0, 1): 0.5, (2, 3): 0.5}, most_random(panels, np.full(4, 0.5))) > 0.6


def test_the_face_keeps_exactly_the_panels_that_meet_the_targets_bounds():
    rows = [[0], [0], [0], [0], [1], [1], [1], [1], [1]]
    coded = make_coded(rows, [[(1, 2), (1, 3)]], 4, "abcdaefgh")
    targets = np.array([0.4, 1.0, 0.3, 0.3, 0.6, 0.0, 0.5, 0.5, 0.4])
    reduced = find_face(coded, targets, np.array([[1, 5, 6, 7]]), Run(1)).reduced
    kept = reduced.restore(np.array(all_panels(reduced.coded)))
    assert sorted(map(tuple, kept.tolist())) == [
        panel
        for panel in all_panels(coded)
        if 1 in panel and 5 not in panel and (0 in panel or 4 in panel) and panel[1] < 4
    ]


def test_a_small_target_is_not_taken_for_none():
    coded = make_coded([[0]] * 4, [[(1, 1)]], 1)
    targets = np.array([1e-5, 0.2, 0.3, 0.5 - 1e-5])
    assert fitted_law(coded, targets, all_panels(coded))[(0,)] == pytest.approx(1e-5, rel=0.01)


def test_a_face_that_only_fractions_can_meet_is_reported_as_empty():
    rows = [(0, 0, 0), (0, 1, 1), (1, 0, 1), (1, 1, 0), (1, 1, 1)]
    coded = make_coded(rows, [[(1, 1), (1, 1)]] * 3, 2)
    assert find_face(coded, np.array([0.5] * 4 + [0.0]), np.array([[0, 4]]), Run(1)) is None


def test_composed_reductions_restore_as_one_after_the_other():
    outer = presolve(make_coded([[0], [1], [1], [2], [1], [1]], [[(0, 0), (2, 2), (1, 1)]], 3))
    inner = find_face(outer.coded, np.array([0.5, 0, 1, 0.5]), np.array([[0, 2]]), Run(1)).reduced
    assert outer.then(inner).restore(np.array([[0], [1]])).tolist() == [[1, 3, 4], [3, 4, 5]]


def test_weights_stay_whole_and_within_a_trillion_for_any_targets():
    coded = make_coded([[0]] * 4, [[(2, 2)]], 2)
    targets = np.array([0.0, 1.0, 0.5, 0.5])
    fit = fit_weights(whole_face(coded, NONE), targets, Run(1))
    assert fit.weights.min() >= 1
    assert fit.weights.max() <= 10**12
    assert fit.weights[2] == fit.weights[3]
    assert np.abs(fit.chances - targets).max() < 1e-3
    assert whole_weights(np.array([-100.0, 100.0]), 12).tolist() == [1, 10**12]


@pytest.mark.parametrize("most_choices", [0, 100], ids=["swaps", "vacancies"])
@pytest.mark.parametrize(("seed", "support"), [(6, None), (10, 6)], ids=["interior", "boundary"])
def test_the_walk_fits_the_chances_and_measures_them_truly(
    monkeypatch, seed, support, most_choices
):
    monkeypatch.setattr("bylot.planning.weights.chains._MOST_CHOICES", most_choices)
    coded = random_coded(seed, people=16, size=5, households=True)
    panels = all_panels(coded)
    targets = reachable_targets(panels, coded.people, seed, support)
    face = find_face(coded, targets, np.array(panels), Run(1))
    inner = face.reduced.coded
    wanted = targets[face.reduced.people]
    fit = stochastic.fit_walked(TargetMarginals(inner, wanted), face.starts, Run(1))
    true = chances_of(law(all_panels(inner), fit.weights), inner.people)
    assert np.abs(true - wanted).max() < 0.005
    assert (np.abs(fit.chances.mean(axis=0) - true) < 6 * fit.chances.std(axis=0)).all()


def test_a_walk_among_few_panels_gives_way_to_a_search_for_them_all(monkeypatch):
    coded = random_coded(10, households=True)
    panels = all_panels(coded)
    targets = reachable_targets(panels, coded.people, 10, 5)
    monkeypatch.setattr("bylot.planning.weights.fit.list_panels", lambda *_: None)
    monkeypatch.setattr(stochastic, "_CHEAP_STEPS", 0)
    assert variation(fitted_law(coded, targets, panels), most_random(panels, targets)) < 1e-3


def test_a_listed_fit_goes_on_where_newtons_steps_stall(monkeypatch):
    coded = random_coded(6)
    panels = all_panels(coded)
    targets = reachable_targets(panels, coded.people, 6, None)
    monkeypatch.setattr(
        listed, "newton_step", lambda marginals, *_: np.zeros(marginals.coded.people)
    )
    assert variation(fitted_law(coded, targets, panels), most_random(panels, targets)) < 1e-3


def test_the_pilot_counts_who_fits_two_vacancies_without_trying_their_pairs():
    marginals = TargetMarginals(make_coded([[0]] * 200, [[(10, 10)]], 10), np.full(200, 0.05))
    chains = VacancyChains(marginals, np.tile(np.arange(10), (CHAINS, 1)))
    assert chains.pilot(np.ones(200), Run(1)) == 200 - 8
    assert chains._last.pairing == 0
    assert sum(part.mass for part in run_all(chains, np.ones(200), 1000, Run(1))) > 0


def test_a_household_that_must_have_a_seat_is_often_vacant_and_still_measured_truly():
    rows = [[person % 2, person % 3] for person in range(18)]
    coded = make_coded(rows, [[(4, 4)] * 2, [(2, 3)] * 3], 8, [0, *range(17)])
    panels = [panel for panel in all_panels(coded) if panel[0] < 2]
    weights = np.linspace(3, 1, 18)
    true = chances_of(law(panels, weights), 18)
    face = find_face(coded, true, np.array(panels), Run(1))
    chains = VacancyChains(TargetMarginals(face.reduced.coded, true), face.starts[:CHAINS])
    for _ in range(3):
        chains.pilot(weights, Run(1))
    seen = run_all(chains, weights, 3_000_000, Run(1))
    # At an even rate, its seat would be the vacant one an eighth of the time.
    assert chains._last.short[-1] / chains._last.samples > 0.3
    measured = sum(part.seated for part in seen) / sum(part.mass for part in seen)
    assert measured == pytest.approx(true, abs=0.005)
