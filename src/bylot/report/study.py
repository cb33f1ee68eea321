"""The page of a study: the paper's tables and figures for a folder of assemblies."""

import math
from collections import Counter

from bylot.core.findings import GAINS, Instance, Measure, Study
from bylot.report import comparison_plots as plots
from bylot.report.comparison import FORMATS, held_out_points, pair_points, strips_of
from bylot.report.page import render

_STRIPS = 2


def render_study(study: Study) -> str:
    """A page of HTML that loads nothing, with the tables and plots of a study.

    Parameters
    ----------
    study : Study
        What `run_study` gave. The page covers its finished instances.

    Returns
    -------
    str

    Examples
    --------
    Give it to `run_study`, which then keeps `report.html` up to date.

    >>> import os, shutil
    >>> _ = shutil.copytree("demo", "assemblies/demo_40")
    >>> study = bylot.run_study("assemblies", "studied", stop_after=0, report=bylot.render_study)
    >>> os.path.exists("studied/report.html")
    True
    """
    methods = study.methods
    finished = [each for each in study.instances if each.finished]
    common = [each for each in finished if each.name in study.common]
    points = []
    uniform = []
    for each in finished:
        for feature, point in held_out_points(each.comparison).items():
            points.append(point)
            uniform.append(each.comparison.uniform[feature])
    curves: dict[str, dict[str, dict[int, Measure]]] = {gain: {} for gain in GAINS}
    gains = [row for row in study.summaries if row.experiment == "manipulation"]
    for row in gains:
        mean = Measure(row.mean, low=row.mean, high=row.mean)
        curves[row.metric].setdefault(row.method, {})[row.multiple] = mean
    pairs = [point for each in common for point in pair_points(each.comparison)]
    measured = [outcome for each in finished for outcome in each.comparison.of("metrics")]
    return render(
        "study.html",
        study=study,
        finished=finished,
        rows={(row.method, row.metric): row for row in study.summaries if row.multiple == 1},
        differences={(row.method, row.rival, row.metric): row for row in study.differences},
        signed=_signed,
        overview=plots.overview([_standing(each) for each in common], methods) if common else None,
        approximate=[each.name for each in finished if _approximate(each)],
        solved=Counter(outcome.method for outcome in measured),
        strips=[(each, strips_of(each.comparison)) for each in _typical(common)],
        pairwise=plots.pairwise(pairs, methods),
        held=len(points),
        held_plot=plots.held_out(points, uniform, methods, study.panels),
        coalition=study.instances[0].comparison.coalition,
        gains_plot=plots.gains(curves, methods) if gains else None,
        **FORMATS,
    )


def _signed(number: float) -> str:
    return format(number, "+z.4f" if abs(number) < 1 else "+.1f").replace("-", "−")


def _standing(instance: Instance) -> plots.Standing:
    """The lowest chance and the entropy are shares of the best that any of the methods has.

    Where the method that is best by definition was run, only noise can put another above it.
    """
    outcomes = instance.comparison.of("metrics")
    standing = {}
    for metric, best in {"minimum": "leximin", "maximum": None, "entropy": "maxent"}.items():
        values = {
            each.method: each.measures[metric].value for each in outcomes if metric in each.measures
        }
        unit = 1.0 if best is None else values.get(best, max(values.values(), default=0.0))
        standing[metric] = {
            method: min(value / unit, 1.0) for method, value in values.items() if unit
        }
    return standing


def _approximate(instance: Instance) -> bool:
    return not all(outcome.exact for outcome in instance.comparison.outcomes)


def _typical(instances: list[Instance]) -> list[Instance]:
    """Those a third and two thirds of the way from the smallest pool to the largest."""
    ranked = sorted(instances, key=lambda each: (each.people, each.name))
    places = {math.floor(len(ranked) * part / (_STRIPS + 1)) for part in range(1, _STRIPS + 1)}
    return [ranked[place] for place in sorted(places) if ranked]
