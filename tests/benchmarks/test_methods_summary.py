from dataclasses import replace

import numpy as np
import pytest
from fresh_chances import fresh_figures, noisy_figures
from measure import Measurement
from methods import figures, summarise, verdict

import bylot
from bylot.core.progress import Run


def run(seconds, *notes, outcome="done"):
    return Measurement(outcome, seconds, 100, "", tuple((0.0, note) for note in notes))


def test_the_summary_counts_times_and_gaps_and_never_drops_a_failure():
    runs = {
        "a": run(1, "The proved gap to the optimum is 2.0e-06. More follows."),
        "b": run(45, "The proved gap to the optimum is 3.0e-04."),
        "c": run(100, outcome="time cap"),
    }
    assert summarise(runs, cap=100).split("\n  ") == [
        "3 instances",
        "median 45.00 s",
        "1 within 30 s",
        "2 within 60 s",
        "at least 2 within 5 minutes",
        "at least 2 within 10 minutes",
        "at most 100 MB",
        "worst gap 0.0003 (b), 1 at most 0.0001",
        "no panel for c",
    ]


def test_the_figures_are_found_in_what_the_methods_really_say():
    people = [{"age": age} for age in "yyoooo"]
    problem = bylot.Problem.from_records(people, [("age", "y", 1, 2), ("age", "o", 1, 2)], 3)

    def reported(method):
        heard = []
        bylot.prepare(problem, method, progress=heard.append).draw("1")
        return figures(run(1, *(progress.note for progress in heard if progress.note)))

    assert reported("leximin")["gap"] <= 1e-4
    fitted = reported("fair-leximin")
    assert fitted["error"] <= 0.01
    assert 0.95 <= fitted["share"] <= 1


def test_fresh_panels_show_the_error_of_weights_that_miss_their_targets():
    people = [{"age": age} for age in "yyyoooo"]
    problem = bylot.Problem.from_records(people, [("age", "y", 1, 2), ("age", "o", 1, 2)], 3)
    law = bylot.prepare(problem, "fair-leximin").law
    assert fresh_figures(law, 100_000, "1", Run(1))["error"] < 0.005
    # Of the 30 panels, the young sit on 14 each and the old on 12. Every target is 3 in 7.
    unweighted = fresh_figures(replace(law, weights=None), 100_000, "1", Run(1))
    assert unweighted["error"] == pytest.approx(14 / 30 - 3 / 7, abs=0.005)
    assert unweighted["share"] == pytest.approx(12 / 30 / (3 / 7), abs=0.01)


def measured(true_misses):
    """The figures for targets of a half, under a noise of 0.002."""
    targets = np.full(len(true_misses), 0.5)
    noise = np.random.RandomState(0).normal(0, 0.002, len(targets))
    return noisy_figures(targets + true_misses + noise, targets, np.full(len(targets), 0.002))


def test_noise_is_taken_out_of_a_fresh_error():
    misses = np.random.RandomState(1).normal(0, 0.002, 2000)
    found = measured(misses)
    true_error = np.abs(misses).max()
    assert found["raw_error"] > 1.2 * true_error
    assert found["error"] == pytest.approx(true_error, rel=0.15)
    assert found["least_error"] < true_error


def test_one_person_far_off_is_not_taken_for_noise():
    found = measured(np.append(np.zeros(2000), -0.03))
    assert found["error"] == pytest.approx(0.03, abs=0.006)
    assert verdict({"far": found, "near": measured(np.zeros(2000))})[-2:] == [
        "error 0.005: expected to be met by 1.0, refuted for far",
        "share 0.97: expected to be met by 1.0, refuted for far",
    ]
