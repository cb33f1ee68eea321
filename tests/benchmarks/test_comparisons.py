"""The arithmetic of the benchmarks that set two things side by side."""

import ablation
import beside
import numpy as np
import pytest
from instances import Instance
from measure import Measurement
from scipy.stats import ttest_1samp


def test_a_ratios_interval_is_students_on_the_logarithms():
    ratios = [0.9, 1.0, 1.02, 1.3]
    expected = np.exp(ttest_1samp(np.log(ratios), 0).confidence_interval())
    assert beside.interval(ratios) == pytest.approx(expected)


def test_other_panels_and_failures_are_reported_but_other_help_is_not():
    def pair(output, outcome="done"):
        return beside.Pair(
            Measurement("done", 1, 1, "a", ()), Measurement(outcome, 1, 1, output, ())
        )

    draw = beside.Job("first", Instance("x_1", None, None, 1), "draw")
    assert beside.trouble(draw, [pair("a")]) == ""
    assert beside.trouble(draw, [pair("a"), pair("b")]) == "RESULTS DIFFER"
    assert beside.trouble(draw, [pair("a", "time cap")]) == "FAILED (this: done; other: time cap)"
    assert beside.trouble(beside.Job("--help", None, "--help"), [pair("b")]) == ""


def test_an_ablations_summary_never_drops_a_capped_run():
    on = {name: ablation.Figures("done", 2, gap=1e-6) for name in "abcd"}
    off = {
        "a": ablation.Figures("done", 1, gap=1e-5),
        "b": ablation.Figures("done", 16, gap=1e-6),
        "c": ablation.Figures("time cap", 60),
    }
    assert ablation.summarise(on, off).split("\n  ") == [
        "4 instances, of which 1 did not use the part",
        "off over on, where both finished: geometric mean 2.00, from 0.50 (a) to 8.00 (b)",
        "on: 6.0 s in all, worst gap 1e-06",
        "off: 77.0 s in all, worst gap 1e-05, unfinished: c",
    ]
