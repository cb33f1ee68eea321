"""Plots that set methods side by side, as SVG for a page. They hold none of the user's text."""

import io
import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import astuple
from typing import Any

import numpy as np
from markupsafe import Markup
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullLocator

from bylot.core.findings import GAINS, Measure, rivals
from bylot.core.results import Chances
from bylot.report.strips import plot_chances, plot_style

Point = Mapping[str, Measure]
"""One number under each method."""
Curves = Mapping[str, Mapping[str, Mapping[int, Measure]]]
"""For each kind of gain and each method, the gain at each multiple of the pool."""

_BLUE = "#0b6aa8"
_GREY = "#59626a"
_PALE = "#eef1f4"
_COLOURS = (_BLUE, "#d9770b", "#1b8a5a", "#b3261e", "#7a4fb0", "#222222", "#b5579b", "#8a7a1b")
_MARKERS = "osD^vPX*"
_LOOK: dict[str, Any] = {
    "font.size": 9,
    "axes.edgecolor": "#b9c0c6",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "xtick.color": _GREY,
    "ytick.color": _GREY,
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
}
_GAIN_TITLES = {
    "internal": "Internal: own chance",
    "external": "External: another's chance",
    "composition": "Composition: a group's seats",
}


def strips(chances: Mapping[str, Chances]) -> Markup:
    """A strip of people's chances for each method (paper, Figure 1)."""
    return _inline(plot_chances(chances).decode(), "Each person's chance under each method")


def pairwise(points: Sequence[Point], methods: Sequence[str]) -> Markup | None:
    """Each pair of features' mutual information, one method against another (paper, C.3)."""
    top = 1.05 * max((each.high for point in points for each in point.values()), default=0) or 1.0

    def draw(axes: Axes, across: str, up: str) -> None:
        shown = [(point[across], point[up]) for point in points if {across, up} <= point.keys()]
        _dots(axes, shown, float, color=_BLUE, alpha=0.75 if len(shown) < 100 else 0.4)
        axes.set(xlim=(0, top), ylim=(0, top))
        axes.locator_params(nbins=4, steps=[1, 2, 5, 10])

    return _grid(points, methods, draw, "Mutual information of each pair of features")


def held_out(
    points: Sequence[Point], uniform: Sequence[float], methods: Sequence[str], panels: int
) -> Markup | None:
    """The probabilities of meeting quotas that were held out (paper, Figure 2)."""
    least = math.floor(math.log10(0.99 / panels) + 0.01)
    edge = least - 0.25
    box = least - 0.6
    shades = ScalarMappable(LogNorm(10.0 ** (least - 2), 1, clip=True), "viridis")

    def placed(probability: float) -> float:
        return math.log10(probability) if probability > 10**edge else box

    def draw(axes: Axes, across: str, up: str) -> None:
        kept = [place for place, point in enumerate(points) if {across, up} <= point.keys()]
        colours = shades.to_rgba(np.maximum([uniform[place] for place in kept], 1e-300))
        shown = [(points[place][across], points[place][up]) for place in kept]
        _dots(axes, shown, placed, color=colours, alpha=0.85)
        left = box - 0.35
        ends = (left, 0.2)
        axes.axvspan(left, edge, color=_PALE, lw=0, zorder=0)
        axes.axhspan(left, edge, color=_PALE, lw=0, zorder=0)
        powers = range(0, least, -1 if least > -5 else -2)
        labels = ["0", *(f"{100 * 10.0**power:g}%" for power in powers)]
        axes.set(xlim=ends, ylim=ends)
        axes.set_xticks([box, *powers], labels)
        axes.set_yticks([box, *powers], labels)

    return _grid(points, methods, draw, "Probability of meeting quotas held out", shades)


def gains(curves: Curves, methods: Sequence[str]) -> Markup:
    """Each gain against the size of the pool."""

    def build() -> Figure:
        figure = Figure((8, 3.3), layout="constrained")
        keys = {}
        for axes, gain in zip(figure.subplots(1, len(GAINS)), GAINS, strict=True):
            for method, curve in curves[gain].items():
                number = methods.index(method)
                keys[method] = _curve(axes, curve, _COLOURS[number], _MARKERS[number])
            multiples = sorted({times for curve in curves[gain].values() for times in curve})
            if gain == "internal" and (start := curves[gain].get("maxent", {}).get(1)):
                smooth = np.geomspace(1, multiples[-1], 20)
                (line,) = axes.plot(smooth, start.value / smooth, color=_GREY, ls="dotted")
                keys["1/n from maxent"] = line
            axes.set_title(_GAIN_TITLES[gain], size=9, weight="bold")
            axes.set(xscale="log", xlabel="size of the pool", ylim=(0, None))
            axes.set_xticks(multiples, [f"×{times}" for times in multiples])
            axes.xaxis.set_minor_locator(NullLocator())
            if gain != "composition":
                axes.yaxis.set_major_formatter(FuncFormatter(lambda y, _: f"{100 * y:.3g}%"))
        columns = math.ceil(len(keys) / math.ceil(len(keys) / 5))
        figure.legend(keys.values(), keys, loc="outside lower center", ncols=columns, frameon=False)
        return figure

    return _drawn(build, "Gains from misreporting as the pool grows")


def _curve(axes: Axes, curve: Mapping[int, Measure], colour: str, marker: str) -> Any:
    multiples = list(curve)
    measures = curve.values()
    lows = [each.low for each in measures]
    highs = [each.high for each in measures]
    axes.vlines(multiples, lows, highs, colour, lw=3, alpha=0.3)
    values = [each.value for each in measures]
    return axes.plot(multiples, values, color=colour, marker=marker, ms=4, lw=1.2, clip_on=False)[0]


def _dots(
    axes: Axes,
    shown: Sequence[tuple[Measure, Measure]],
    placed: Callable[[float], float],
    **look: Any,
) -> None:
    """A point for each pair of measures, with whiskers where they are few enough to read."""
    ends = [[placed(end) for each in pair for end in astuple(each)] for pair in shown]
    x, left, right, y, bottom, top = np.array(ends).T
    if len(shown) <= 60:
        whisker: dict[str, Any] = {"color": _GREY, "lw": 0.6, "alpha": 0.5, "zorder": 1}
        axes.hlines(y, left, right, **whisker)
        axes.vlines(x, bottom, top, **whisker)
    axes.scatter(x, y, 18 if len(shown) <= 60 else 9, lw=0, rasterized=len(shown) > 300, **look)


def _grid(
    points: Sequence[Point],
    methods: Sequence[str],
    draw: Callable[[Axes, str, str], None],
    title: str,
    shades: ScalarMappable | None = None,
) -> Markup | None:
    """One square plot for each pair of rivals, or None if no two methods have a point."""
    solved = [method for method in methods if any(method in point for point in points)]
    pairs = [pair for pair in rivals(solved) if any(set(pair) <= each.keys() for each in points)]
    if not pairs:
        return None

    def build() -> Figure:
        rows = math.ceil(len(pairs) / 3)
        columns = math.ceil(len(pairs) / rows)
        width = max(2.67 * columns, 3.6)
        height = (2.55 if columns > 1 else 3.4) * rows
        if shades is not None:
            height += 0.7  # For the colour bar.
        figure = Figure((width, height), layout="constrained")
        for place, (up, across) in enumerate(pairs, 1):
            axes = figure.add_subplot(rows, columns, place)
            draw(axes, across, up)
            axes.axline((0, 0), slope=1, color=_GREY, lw=0.7, ls="dashed", zorder=0.5)
            axes.set(xlabel=across, ylabel=up)
            axes.set_box_aspect(1)
        if shades is not None:
            bar: dict[str, Any] = {"shrink": 0.7, "aspect": 40, "pad": 0.03, "extend": "min"}
            label = "probability for a uniform set of people"
            percent = FuncFormatter(
                lambda share, _: f"{100 * share:.10f}".rstrip("0").rstrip(".") + "%"
            )
            figure.colorbar(
                shades, ax=figure.axes, location="bottom", label=label, format=percent, **bar
            )
        return figure

    return _drawn(build, title)


def _drawn(build: Callable[[], Figure], title: str) -> Markup:
    content = io.StringIO()
    with plot_style(_LOOK):
        build().savefig(content, format="svg", dpi=200, metadata={"Date": None})
    return _inline(content.getvalue(), title)


def _inline(svg: str, title: str) -> Markup:
    """The drawing alone, with no prologue, and no names that a second one would repeat."""
    svg = re.sub(r"(?s)<metadata>.*?</metadata>", "", svg[svg.index("<svg") :])
    svg = re.sub(r'<g id="[^"]*"', "<g", svg)
    return Markup(svg.replace("<svg", f'<svg role="img" aria-label="{title}"', 1))
