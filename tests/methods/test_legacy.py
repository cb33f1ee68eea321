from dataclasses import replace

import numpy as np
import pytest
from legacy_oracle import legacy_law
from oracle import all_panels, make_coded, p_value, problem_of, random_coded

import bylot
from bylot.procedure import greedy


def with_quotas_in(order, problem):
    quotas = tuple(problem.quotas[place] for place in order)
    return replace(problem, quotas=quotas, codes=np.argsort(order)[problem.codes])


def shuffled(seed, households):
    problem = problem_of(random_coded(seed, people=11, households=households))
    return with_quotas_in(np.random.default_rng(seed).permutation(len(problem.quotas)), problem)


def panels_of(problem, count=10_000, seed="1", threads=1):
    sample = bylot.prepare(problem, "legacy", threads=threads).sample(count, seed)
    return np.array(sample.panels).astype(np.int64)


# Two values start equally urgent, and it matters which one is served.
TIED = problem_of(
    make_coded(
        [(0, 0), (0, 1), (0, 1), (1, 0), (1, 0), (1, 1), (1, 1)],
        [[(1, 1), (0, 2)], [(1, 2), (0, 2)]],
        size=2,
    )
)


@pytest.mark.parametrize("households", [False, True])
@pytest.mark.parametrize("seed", range(8))
def test_panels_have_the_law_of_the_procedure(seed, households):
    problem = shuffled(seed, households)
    assert p_value(panels_of(problem), legacy_law(problem)) > 1e-6


@pytest.mark.parametrize("order", [[0, 1, 2, 3], [2, 3, 0, 1], [3, 2, 1, 0], [1, 2, 0, 3]])
def test_ties_go_to_the_first_in_the_quota_file(order):
    problem = with_quotas_in(order, TIED)
    assert p_value(panels_of(problem), legacy_law(problem)) > 1e-6


def test_the_test_of_the_law_catches_ties_broken_the_other_way():
    assert p_value(panels_of(with_quotas_in([3, 2, 1, 0], TIED)), legacy_law(TIED)) < 1e-12


def test_neither_threads_nor_the_order_of_people_change_the_panels():
    problem = shuffled(3, True)
    alone = panels_of(problem, 5000)
    assert np.array_equal(alone, panels_of(problem, 5000, threads=3))
    parts = {name: getattr(problem, name)[::-1] for name in ("ids", "codes", "households")}
    assert np.array_equal(alone, panels_of(replace(problem, **parts), 5000)[:, ::-1])
    assert np.array_equal(alone[:1], panels_of(problem, 1))
    assert not np.array_equal(alone, panels_of(problem, 5000, seed="2"))


def test_chances_tell_apart_equal_people_in_different_households():
    coded = make_coded([(0,)] * 4 + [(1,)] * 2, [[(1, 1), (1, 1)]], 2, "aabcad")
    problem = problem_of(coded)
    law = legacy_law(problem)
    due = [sum(law[panel] for panel in law if person in panel) for person in range(6)]
    assert due == [1 / 8, 1 / 8, 3 / 8, 3 / 8, 1 / 2, 1 / 2]
    chances = bylot.prepare(problem, "legacy").chances("1", panels=20_000)
    assert chances.estimate == pytest.approx(due, abs=0.015)
    assert chances.estimate[0] == chances.estimate[1]
    assert chances.estimate[2] == chances.estimate[3]


def test_quotas_that_no_panel_meets_are_not_blamed_on_the_method():
    rows = [(0, 0, 0), (0, 1, 1), (1, 0, 1), (1, 1, 0)] * 2
    coded = make_coded(rows, [[(1, 1), (1, 1)]] * 3, 2)
    assert not all_panels(coded)
    with pytest.raises(bylot.NoPanelError):
        bylot.prepare(problem_of(coded), "legacy")


def test_it_gives_up_when_panels_exist_but_attempts_keep_failing(monkeypatch):
    # One pair in this pool is valid, and few attempts start with one of them.
    rows = [(0, 0, 0), (0, 1, 1), (1, 0, 1), (1, 1, 0)] * 100 + [(1, 1, 1)]
    rows = [row for row in rows if row != (0, 0, 0)] + [(0, 1, 1)] * 99 + [(0, 0, 0)]
    sampler = bylot.prepare(problem_of(make_coded(rows, [[(1, 1), (1, 1)]] * 3, 2)), "legacy")
    assert set(sampler.sample(50, "1")) == {("000300", "000400")}
    monkeypatch.setattr(greedy, "MOST_FAILURES", 20)
    with pytest.raises(bylot.TimeLimitError, match="gave up after 20 failed attempts"):
        sampler.sample(200, "1")
