"""The controls and the arithmetic of the experiments on the differences from the paper."""

from collections import Counter
from dataclasses import replace

import numpy as np
import paired
import pytest
from column_sources import read_mixture, without_walks
from correlation import aligned
from direct import Direct, knotted
from hidden_quotas import dealt
from highest_chance import with_certain_member
from oracle import all_panels, p_value, problem_of, random_coded
from textbook_leximin import textbook_leximin

from bylot.planning.targets import heuristic_pricer
from bylot.planning.targets.columns import Mixture
from bylot.study.pools import Pool

PROBLEMS = [random_coded(0), knotted(44), knotted(928)]


def chances_of(mixture, coded):
    seated = [[person in panel for panel in mixture.panels] for person in range(coded.people)]
    return np.array(seated) @ mixture.shares


@pytest.mark.parametrize("interior", [True, False])
@pytest.mark.parametrize("coded", PROBLEMS)
def test_the_textbook_search_finds_leximins_chances(coded, interior):
    truth = Direct(coded)
    chances = chances_of(textbook_leximin(coded, interior=interior), coded)
    assert chances[truth.able] == pytest.approx(truth.leximin, abs=1e-3)


def test_the_search_without_walks_takes_no_step_and_finds_leximins_chances(monkeypatch):
    monkeypatch.delattr(heuristic_pricer.Chain, "advance")
    coded = random_coded(0)
    truth = Direct(coded)
    chances = chances_of(without_walks(Pool.of(problem_of(coded))), coded)
    profiles = coded.profiles()
    shared = (np.bincount(profiles, chances) / np.bincount(profiles))[profiles]
    assert shared[truth.able] == pytest.approx(truth.leximin, abs=1e-4)


def test_a_certain_member_leaves_just_the_panels_that_have_them():
    coded = random_coded(0)
    panels = all_panels(coded)
    person = panels[-1][-1]
    changed = with_certain_member(Pool.of(problem_of(coded)), person)
    assert all_panels(changed.coded) == [panel for panel in panels if person in panel] != panels


def test_dealing_gives_each_profiles_seats_to_its_people_evenly():
    profiles = np.array([1, 0, 1, 0, 1])
    one = Mixture(np.array([[0, 1, 2]]), np.ones(1))
    mixture = dealt(one, profiles, 3000, np.random.default_rng(0))
    pairs = [(0, 2), (0, 4), (2, 4)]
    law = {tuple(sorted([*pair, other])): 1 / 6 for pair in pairs for other in (1, 3)}
    assert p_value(mixture.panels, law) > 1e-6
    assert p_value(np.vstack([mixture.panels, one.panels.repeat(300, axis=0)]), law) < 1e-6


def test_aligning_keeps_each_values_people_and_correlates_the_features():
    rng = np.random.default_rng(0)
    codes = rng.integers(4, size=(400, 2))
    changed = aligned(codes, 0.5, rng)
    assert [*map(Counter, changed.T)] == [*map(Counter, codes.T)]
    assert np.corrcoef(changed.T)[0, 1] == pytest.approx(0.5, abs=0.15)


def test_a_file_counts_people_by_their_rows_and_must_have_valid_panels(tmp_path):
    coded = random_coded(0)
    problem = replace(problem_of(coded), id_column="id")
    turned = replace(problem, ids=problem.ids[1:] + problem.ids[:1])
    turned = replace(turned, codes=np.roll(coded.codes, -1, axis=0))
    panel = all_panels(coded)[0]
    path = tmp_path / "distribution.csv"
    path.write_text("header\n1," + ",".join(str((p - 1) % coded.people) for p in panel))
    assert read_mixture(path, turned).panels.tolist() == [list(panel)]
    path.write_text("header\n1,0,0,0,0")
    with pytest.raises(SystemExit, match="does not meet the quotas"):
        read_mixture(path, turned)


def test_a_difference_is_taken_on_the_instances_that_both_have():
    values = {"a": 11.0, "b": 22.0, "c": 33.0, "d": 0.0}
    baseline = {"c": 30.0, "b": 20.0, "a": 10.0, "e": 9.0}
    margin = 4.303 / 3**0.5  # From a table of Student's distribution.
    assert paired.difference(values, baseline) == pytest.approx((2, 2 - margin, 2 + margin), 1e-3)
