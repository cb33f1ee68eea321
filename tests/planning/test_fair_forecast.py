import numpy as np
import pytest
from oracle import problem_of
from procedure.tries.handmade import medium_problem

from bylot.core.progress import Run
from bylot.planning import fair_forecast
from bylot.procedure.presolve import presolve


@pytest.mark.parametrize(("long_wait", "warnings"), [(60.0, 0), (1e-9, 1)])
def test_only_slow_tries_are_foretold_before_a_fit_with_a_way_out(long_wait, warnings, monkeypatch):
    monkeypatch.setattr(fair_forecast, "LONG_WAIT", long_wait)
    coded = medium_problem(0, 80, 16, (5, 2, 3, 4), slack=0)
    face = presolve(coded).coded
    notes = []
    run = Run(1)
    monkeypatch.setattr(run, "note", notes.append)
    targets = np.full(face.people, face.size / face.people)
    fair_forecast.warn_before_fitting(problem_of(coded), face, targets, run)
    assert len(notes) == warnings
    assert all('"leximin"' in str(note) for note in notes)
