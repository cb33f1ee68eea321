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
from matplotlib.ticker import FuncFormatter, NullLocator, PercentFormatter

from bylot.core.findings import FAIR_TWINS, GAINS, Measure, rivals
from bylot.core.results import Chances
from bylot.report.strips import plot_chances, plot_style

Point = Mapping[str, Measure]
"""One number under each method."""
Curves = Mapping[str, Mapping[str, Mapping[int, Measure]]]
"""For each kind of gain and each method, the gain at each multiple of the pool."""
Standing = Mapping[str, Mapping[str, float]]
"""On one instance: for the minimum, the maximum and the entropy, each method's share."""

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
_OVERVIEW_TITLES = {
    "minimum": "Lowest chance\nas a share of the best",
    "maximum": "Highest chance\n",
    "entropy": "Entropy\nas a share of the most",
}
_SAMPLED = {"legacy", *FAIR_TWINS}
_LEAST_POWER = -8  # Of 10, for probabilities that need no sample.


def strips(chances: Mapping[str, Chances]) -> Markup:
    """A strip of people's chances for each method (paper, Figure 1)."""
    return _inline(plot_chances(chances).decode(), "Each person's chance under each method")


def overview(standings: Sequence[Standing], methods: Sequence[str]) -> Markup:
    """What each method gains and gives up, with a point for each instance."""

    def build() -> Figure:
        figure = Figure((8, 1 + 0.42 * len(methods)), layout="constrained")
        panes = figure.subplots(1, len(_OVERVIEW_TITLES), sharey=True)
        for axes, (metric, title) in zip(panes, _OVERVIEW_TITLES.items(), strict=True):
            for row, method in enumerate(methods):
                shares = [each[metric][method] for each in standings if method in each[metric]]
                if shares:
                    heights = row + np.linspace(-0.28, 0.28, len(shares) + 2)[1:-1]
                    axes.scatter(shares, heights, 9, _BLUE, alpha=0.45, lw=0)
                    axes.vlines(np.median(shares), row - 0.4, row + 0.4, "black", lw=1.6)
            axes.set_title(title, size=9, weight="bold")
            axes.set(xlim=(-0.04, 1.04), ylim=(len(methods) - 0.5, -0.5))
            axes.set_xticks([0, 0.5, 1])
            axes.xaxis.set_major_formatter(PercentFormatter(1))
            axes.set_yticks(range(len(methods)), methods)
            axes.tick_params("y", length=0, labelcolor="black", labelsize=9)
        return figure

    return _drawn(build, "Lowest chance, highest chance and entropy under each method")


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
    shades = ScalarMappable(LogNorm(10.0**_LEAST_POWER, 1, clip=True), "viridis")

    def draw(axes: Axes, across: str, up: str) -> None:
        least = _LEAST_POWER
        if {across, up} & _SAMPLED:
            least = math.floor(math.log10(0.99 / panels) + 0.01)
        step = -least / 4
        edge = least - 0.25 * step
        box = least - 0.6 * step

        def placed(probability: float) -> float:
            return math.log10(probability) if probability > 10**edge else box

        kept = [place for place, point in enumerate(points) if {across, up} <= point.keys()]
        colours = shades.to_rgba(np.maximum([uniform[place] for place in kept], 1e-300))
        shown = [(points[place][across], points[place][up]) for place in kept]
        _dots(axes, shown, placed, color=colours, alpha=0.85)
        left = box - 0.35 * step
        ends = (left, 0.2 * step)
        axes.axvspan(left, edge, color=_PALE, lw=0, zorder=0)
        axes.axhspan(left, edge, color=_PALE, lw=0, zorder=0)
        powers = range(0, least, -1 if least > -5 else -2)
        labels = ["≈0", *map(_power_of_ten, powers)]
        axes.set(xlim=ends, ylim=ends)
        axes.set_xticks([box, *powers], labels)
        axes.set_yticks([box, *powers], labels)

    return _grid(points, methods, draw, "Probability of meeting quotas held out", shades)


def _power_of_ten(power: float) -> str:
    return f"$10^{{{power:.0f}}}$" if power else "1"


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
            figure.colorbar(shades, ax=figure.axes, location="bottom", label=label, **bar)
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
