from functools import cache

import numpy as np
import pytest
from direct import Direct, knotted
from oracle import all_panels, is_valid, random_coded

from bylot.core.errors import TimeLimitError
from bylot.core.progress import Run
from bylot.planning.targets import optimum

OBJECTIVES = ["leximin", "maximin", "nash", "goldilocks"]
PROBLEMS = {
    "plain": random_coded(0),
    "households": random_coded(5, households=True),
    "a basis that stalls the simplex method": knotted(141, households=True),
    "later levels out of reach": knotted(44),
    "later levels out of reach, households": knotted(9, households=True),
    "lowest out of reach": knotted(928),
    "lowest out of reach, households": knotted(621, households=True),
}
OUT_OF_REACH = [name for name in PROBLEMS if "out of reach" in name]


@cache
def direct(name):
    return Direct(PROBLEMS[name])


def start(name):
    return np.array(all_panels(PROBLEMS[name])[0])


def solve(name, objective, gap=None, run=None):
    return optimum.fairest(PROBLEMS[name], objective, start(name), gap, run or Run(1))


solved = cache(solve)


@pytest.mark.parametrize("name", OUT_OF_REACH)
def test_the_hard_problems_relaxations_promise_more_than_whole_panels_can_give(name):
    relaxed = direct(name).relaxed_leximin
    whole = direct(name).leximin
    assert np.abs(relaxed - whole).max() > 0.05
    assert (relaxed.min() > whole.min() + 0.01) == name.startswith("lowest")


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("name", PROBLEMS)
def test_the_optimum_is_that_of_a_direct_solve_within_the_reported_gap(name, objective):
    found = solved(name, objective)
    truth = direct(name)
    assert -1e-7 <= truth.gap(objective, found.chances) <= found.gap + 1e-8
    assert 0 <= found.gap <= 1e-6
    assert ((found.chances > 0) == truth.able).all()
    chances = found.chances[truth.able]
    if objective == "leximin":
        assert chances == pytest.approx(truth.leximin, abs=1e-5)
    elif objective == "nash":
        assert chances == pytest.approx(truth.nash, abs=1e-3)
    elif objective == "goldilocks":  # It is all but flat in the chances between these two.
        extremes = [truth.goldilocks.min(), truth.goldilocks.max()]
        assert [chances.min(), chances.max()] == pytest.approx(extremes, abs=1e-3)


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("name", PROBLEMS)
def test_the_chances_are_those_of_a_distribution_over_valid_panels(name, objective):
    found = solved(name, objective)
    coded = PROBLEMS[name]
    assert all(is_valid(coded, panel) for panel in found.panels.tolist())
    assert found.shares.min() > 0
    assert found.shares.sum() == pytest.approx(1, abs=1e-12)
    for person, profile in enumerate(found.profiles):
        seats = (found.profiles[found.panels] == profile).sum(axis=1) @ found.shares
        alike = (found.profiles == profile).sum()
        assert found.chances[person] == pytest.approx(seats / alike, abs=1e-12)


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_columns_are_generated_only_where_the_relaxation_is_out_of_reach(objective, monkeypatch):
    step = "generate_leximin" if objective in ("leximin", "maximin") else "generate_minimum"
    generate = getattr(optimum, step)
    calls = []

    def counted(*args, **options):
        calls.append(step)
        return generate(*args, **options)

    monkeypatch.setattr(optimum, step, counted)
    solve("plain", objective)
    assert len(calls) == 0
    solve("lowest out of reach", objective)
    solve("lowest out of reach, households", objective)
    assert len(calls) == 2


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("name", ["plain", *OUT_OF_REACH[1:3]])
def test_a_large_gap_is_honest_and_gives_the_same_plan_each_time(name, objective):
    found = solve(name, objective, 0.05)
    again = solve(name, objective, 0.05, Run(2))
    assert direct(name).gap(objective, found.chances) - 1e-8 <= found.gap <= 0.05
    assert np.array_equal(found.panels, again.panels)
    assert np.array_equal(found.shares, again.shares)


@pytest.mark.parametrize("name", PROBLEMS)
def test_nearest_is_the_projection_of_targets_that_cannot_be_reached(name):
    coded = PROBLEMS[name]
    truth = direct(name)
    targets = (1 + np.arange(coded.people) % 3) * coded.size / (2 * coded.people)
    found = optimum.nearest(coded, targets, start(name), Run(1))
    best = np.zeros(coded.people)
    best[truth.able] = truth.nearest(targets)
    assert np.abs(best - targets).max() > 0.01
    assert found.chances == pytest.approx(best, abs=1e-3)
    excess = ((found.chances - targets) ** 2 - (best - targets) ** 2).sum() / 2
    assert excess <= found.gap * (1e-3 + ((found.chances - targets) ** 2).sum() / 2) + 1e-8


def test_nearest_keeps_targets_that_can_be_reached():
    coded = PROBLEMS["households"]
    truth = direct("households")
    shares = np.arange(truth.seats.shape[1]) % 4.0
    targets = np.zeros(coded.people)
    targets[truth.able] = truth.seats @ shares / shares.sum()
    found = optimum.nearest(coded, targets, start("households"), Run(1))
    assert found.chances == pytest.approx(targets, abs=1e-4)


class Rationed(Run):
    """Its time is up after so many reports on the search, whatever the clock says."""

    def __init__(self, reports):
        super().__init__(1, None, self._count)
        self.left = reports

    def _count(self, progress):
        self.left -= progress.code == "finding-the-fairest-chances"

    def seconds_left(self):
        return 0.0 if self.left <= 0 else None


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_running_out_of_time_names_a_gap_that_then_suffices(objective):
    with pytest.raises(TimeLimitError, match=r"proved gap to the optimum was 0\.\d") as caught:
        solve("lowest out of reach", objective, run=Rationed(8))
    advised = float(str(caught.value).rpartition("--gap ")[2].rstrip("."))
    assert solve("lowest out of reach", objective, advised, Rationed(10)).gap <= advised


def test_running_out_of_time_at_once_claims_no_gap():
    with pytest.raises(TimeLimitError, match="No useful gap"):
        solve("plain", "leximin", run=Rationed(0))
