import numpy as np
import pytest
from oracle import all_panels, is_valid, make_coded
from procedure.tries.handmade import medium_problem

from bylot.core.progress import Run
from bylot.planning.walk.search import seek_panel
from bylot.procedure.walk.neighbours import find_neighbours


def seek(coded):
    return seek_panel(coded, find_neighbours(coded, Run(1)), Run(1))


@pytest.mark.parametrize("homes", [None, 50])
@pytest.mark.parametrize("slack", [0, 1])
def test_the_search_finds_a_valid_panel_and_always_the_same_one(slack, homes):
    coded = medium_problem(3, slack=slack, homes=homes)
    panel = seek(coded)
    assert is_valid(coded, panel.tolist())
    assert np.array_equal(panel, seek(coded))


def test_the_search_gives_up_when_there_is_no_panel():
    coded = make_coded([(0, 0, 0), (1, 1, 0), (1, 0, 1), (0, 1, 1)] * 2, [[(1, 1)] * 2] * 3, 2)
    assert not all_panels(coded)
    assert seek(coded) is None


def test_the_search_gives_up_with_fewer_households_than_seats():
    assert seek(make_coded([(0,)] * 4, [[(3, 3)]], 3, "aabb")) is None
