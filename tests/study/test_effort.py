"""Where a comparison does less work than a draw would."""

import numpy as np
import pytest
from oracle import make_coded, problem_of, random_coded

import bylot
from bylot.core.progress import Run
from bylot.planning import routes
from bylot.study import jobs, laws
from bylot.study.context import JobContext
from bylot.study.pools import Pool


def needle(decoys):
    """An attempt succeeds only if its first choice is the one person in 1 + `decoys` who fits."""
    rows = [[0, 0]] + [[0, 1]] * decoys + [[1, 1]] * (decoys + 2)
    return problem_of(make_coded(rows, [[(1, 1), (1, 1)], [(0, 2), (0, 1)]], 2))


@pytest.mark.parametrize(("decoys", "panels"), [(20, 1500), (130, 1000), (1500, None)])
def test_legacy_gets_fewer_panels_or_none_as_its_attempts_fail_more_often(decoys, panels):
    (outcome,) = bylot.compare(needle(decoys), ["legacy"], seed="1", panels=1500).outcomes
    if panels is None:
        assert outcome.status == "gave-up"
    else:
        assert outcome.effective_size == outcome.chances.panels == panels


@pytest.mark.parametrize(("dear_steps", "panels"), [(0, 1000), (10**9, 1500)])
def test_a_slow_walk_gets_fewer_panels(monkeypatch, dear_steps, panels):
    monkeypatch.setattr(routes.RoutePlanner, "_tries_are_cheap", lambda *_: False)
    monkeypatch.setattr(laws, "_DEAR_STEPS", dear_steps)
    problem = problem_of(random_coded(2, people=14, size=5))
    (outcome,) = bylot.compare(problem, ["maxent"], seed="1", panels=1500).outcomes
    assert (outcome.chances.panels, outcome.exact) == (panels, True)


@pytest.mark.slow
def test_a_rough_fit_stops_early_and_is_as_precise_as_it_says():
    pool = Pool.of(problem_of(random_coded(2, people=80, size=12)))
    context = JobContext(False, Run(1))
    sampler, worth = context.roughly_fitted(pool, "fair-leximin", 2000)
    _, whole_worth = context.roughly_fitted(pool, "fair-leximin", 10**9)
    assert 2000 <= worth < whole_worth / 3
    targets = bylot.prepare(pool.problem(), "leximin").chances().estimate
    misses = sampler.chances("1", panels=100_000).estimate - targets
    assert np.sum(misses**2) < 2 * np.sum(targets * (1 - targets)) * (1 / worth + 1 / 100_000)


@pytest.mark.parametrize("rough", [False, True])
def test_a_rough_fit_is_made_only_when_asked_and_is_noted(rough):
    settings = jobs.settings_from(["fair-leximin"], "1", 100, False, 0, False, None, (), rough)
    (job,) = jobs.jobs_for(Pool.of(needle(2)), settings)
    assert [note.code for note in jobs.perform(job)["notes"]] == ["job"] * rough
