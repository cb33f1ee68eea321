"""The page of a study: the paper's tables and figures for a folder of assemblies."""

import math
from collections import Counter

from bylot.core.findings import GAINS, Instance, Measure, Study
from bylot.report import comparison_plots as plots
from bylot.report.comparison import FORMATS, held_out_points, pair_points, strips_of
from bylot.report.page import render

_STRIPS = 2
_TWINS = {"fair-leximin": "leximin", "fair-goldilocks": "goldilocks"}


def render_study(study: Study) -> str:
    """A page of HTML that loads nothing, with the tables and plots of the finished instances."""
    methods = study.methods
    finished = [each for each in study.instances if each.finished]
    common = [each for each in finished if each.name in study.common]
    held = [
        (point, each.comparison.uniform[feature])
        for each in finished
        for feature, point in held_out_points(each.comparison).items()
    ]
    points = [point for point, _ in held]
    uniform = [chance for _, chance in held]
    curves: dict[str, dict[str, dict[int, Measure]]] = {gain: {} for gain in GAINS}
    cheats = [row for row in study.summaries if row.experiment == "manipulation"]
    for row in cheats:
        curves[row.metric].setdefault(row.method, {})[row.multiple] = Measure(*[row.mean] * 3)
    pairs = [point for each in common for point in pair_points(each.comparison)]
    measured = [outcome for each in finished for outcome in each.comparison.of("metrics")]
    return render(
        "study.html",
        study=study,
        finished=finished,
        rows={(row.method, row.metric): row for row in study.summaries if row.multiple == 1},
        twins={fair: twin for fair, twin in _TWINS.items() if {fair, twin} <= set(methods)},
        approximate=[each.name for each in finished if _approximate(each)],
        solved=Counter(outcome.method for outcome in measured),
        strips=[(each, strips_of(each.comparison)) for each in _typical(common)],
        pairwise=plots.pairwise(pairs, methods),
        held=len(held),
        held_plot=plots.held_out(points, uniform, methods, study.panels),
        coalition=study.instances[0].comparison.coalition,
        gains_plot=plots.gains(curves, methods) if cheats else None,
        **FORMATS,
    )


def _approximate(instance: Instance) -> bool:
    return not all(outcome.exact for outcome in instance.comparison.outcomes)


def _typical(instances: list[Instance]) -> list[Instance]:
    """Those a third and two thirds of the way from the smallest pool to the largest."""
    ranked = sorted(instances, key=lambda each: (each.people, each.name))
    places = {math.floor(len(ranked) * part / (_STRIPS + 1)) for part in range(1, _STRIPS + 1)}
    return [ranked[place] for place in sorted(places) if ranked]
