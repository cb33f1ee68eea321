import numpy as np
import pytest
from oracle import all_panels, make_coded, random_coded

from bylot.core.progress import Run
from bylot.procedure.presolve import presolve
from bylot.solver import certainty
from bylot.solver.certainty import prove_certain
from bylot.solver.highs import UndecidedError, solve


def seats_in(panels, people):
    return np.array([[person in panel for person in range(people)] for panel in panels])


def test_proofs_agree_with_enumeration_even_where_presolve_sees_nothing():
    hidden = 0
    for seed in range(80):
        coded = random_coded(seed, 7 + seed % 5, 2 + seed % 4, 3 + seed % 2, seed % 3 == 0)
        seats = seats_in(all_panels(coded), coded.people)
        sample = seats[: 1 + seed % 3]
        never, always = prove_certain(coded, ~sample.any(axis=0), sample.all(axis=0), Run(1))
        assert np.array_equal(never, ~seats.any(axis=0)), seed
        assert np.array_equal(always, seats.all(axis=0)), seed
        hidden += never[presolve(coded).people].any()
    assert hidden


def test_someone_whom_only_parity_makes_necessary_is_proved_certain():
    # The quotas add up to an odd number, and only the first person has an odd number of traits.
    rows = [(1, 1, 1)] + [(0, 0, 0), (1, 1, 0), (1, 0, 1), (0, 1, 1)] * 3
    coded = make_coded(rows, [[(3, 3)] * 2] * 3, 6)
    seats = seats_in(all_panels(coded), coded.people)
    never, always = prove_certain(coded, ~seats[0], seats[0], Run(1))
    assert len(presolve(coded).seated) == 0
    assert np.flatnonzero(always).tolist() == np.flatnonzero(seats.all(axis=0)).tolist() == [0]
    assert not never.any()


def test_housemates_who_share_a_certain_seat_are_not_certain_themselves():
    coded = make_coded([(0,), (0,), (1,)], [[(1, 1), (1, 1)]], 2, "aab")
    unmissed = np.array([True, False, True])
    never, always = prove_certain(coded, ~unmissed, unmissed, Run(1))
    assert not never.any()
    assert always.tolist() == [False, False, True]


@pytest.fixture
def all_different():
    """256 unlike people, of whom the first two have been seen on a panel with open quotas."""
    rows = [[person >> bit & 1 for bit in range(8)] for person in range(256)]
    seen = np.arange(256) < 2
    return make_coded(rows, [[(0, 2)] * 2] * 8, 2), ~seen, seen, Run(1)


def test_many_unseen_people_do_not_need_a_solve_for_every_panelful(monkeypatch, all_different):
    solves = []

    def counted(*arguments, **options):
        solves.append(arguments)
        return solve(*arguments, **options)

    monkeypatch.setattr(certainty, "solve", counted)
    assert not np.any(prove_certain(*all_different))
    assert len(solves) <= 3


def test_nothing_is_proved_when_the_solver_gives_up(monkeypatch, all_different):
    def give_up(*_, **__):
        raise UndecidedError("Out of nodes.")

    monkeypatch.setattr(certainty, "solve", give_up)
    assert not np.any(prove_certain(*all_different))
