import random
import threading

import numpy as np
import pytest
from oracle import all_panels, is_valid, make_coded, random_coded

from bylot.core.errors import TimeLimitError
from bylot.core.progress import Run
from bylot.solver.highs import UndecidedError
from bylot.solver.model import PanelModel, find_panel


def hard_problem():
    """Thirty exact halves of a small pool, which a branching search needs very long to settle."""
    rng = random.Random(1)
    rows = [[rng.randrange(2) for _ in range(30)] for _ in range(70)]
    return make_coded(rows, [[(17, 17), (17, 17)]] * 30, 34)


@pytest.mark.parametrize("households", [False, True])
def test_a_panel_is_found_exactly_when_enumeration_finds_one(households):
    outcomes = set()
    for seed in range(60):
        coded = random_coded(seed, 9, 1 + seed % 6, 4, households, feasible=False)
        panel = find_panel(coded, Run())
        panels = all_panels(coded)
        assert tuple(panel.tolist()) in panels if panels else panel is None
        outcomes.add(bool(panels))
    assert outcomes == {False, True}


def test_quotas_that_only_fractions_of_people_meet_have_no_panel():
    rows = [[0, 0, 0], [0, 1, 1], [1, 0, 1], [1, 1, 0]]
    assert find_panel(make_coded(rows, [[(1, 1), (1, 1)]] * 3, 2), Run()) is None


def test_the_same_problem_gives_the_same_panel():
    coded = random_coded(3, 300, 40, 6, households=True)
    first = find_panel(coded, Run(threads=1))
    second = find_panel(coded, Run(threads=5))
    assert is_valid(coded, first.tolist())
    assert np.array_equal(first, second)


def test_alike_people_share_a_variable_unless_a_household_parts_them():
    coded = make_coded([[0]] * 5 + [[1]], [[(0, 3), (0, 3)]], 3, "abcddd")
    assert sorted(PanelModel(coded).program.most.tolist()) == [1, 1, 3]


def test_problems_with_nothing_to_search_are_answered():
    assert find_panel(make_coded([], [[(0, 0)]], 0), Run()).tolist() == []
    assert find_panel(make_coded([], [[(0, 1)]], 1), Run()) is None
    assert find_panel(make_coded([[0]] * 3, [[(3, 2)]], 2), Run()) is None
    assert find_panel(make_coded([[]] * 3, [], 3), Run()).tolist() == [0, 1, 2]


def test_running_out_of_nodes_is_not_taken_for_a_proof():
    with pytest.raises(UndecidedError):
        find_panel(hard_problem(), Run(), nodes=0)


def test_the_deadline_ends_a_search():
    with pytest.raises(TimeLimitError):
        find_panel(hard_problem(), Run(time_limit=0.15))


def test_an_interrupt_stops_the_solver_too():
    def solvers():
        return [thread for thread in threading.enumerate() if thread.name == "highs"]

    reports = []

    def interrupt(progress):
        reports.append(progress)
        if len(reports) == 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        find_panel(hard_problem(), Run(listener=interrupt))
    for thread in solvers():
        thread.join(60)
    assert not solvers()
