"""The strip plot of people's chances (paper, Figure 1)."""

import io
import math
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np
from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.lines import Line2D

from bylot.core.arrays import FloatArray
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.core.messages.formats import figure as shown_figure
from bylot.core.messages.labels import gettext, ngettext
from bylot.core.results import Chances
from bylot.report.figures import percent

# No dates, so that the same chances give the same file.
_METADATA: dict[str, dict[str, Any]] = {
    "svg": {"Date": None, "Title": "Each person's chance of a seat"},
    "png": {},
    "pdf": {"CreationDate": None},
}
_STYLE: dict[str, Any] = {"svg.fonttype": "none", "svg.hashsalt": "bylot", "pdf.fonttype": 42}
_style_lock = threading.Lock()  # Matplotlib's settings are global.

_BLUE = "#0b6aa8"
_ORANGE = "#d9770b"
_INK = "#222222"
_GREY = "#666666"
_RED = "#b3261e"
_GOLDEN = (math.sqrt(5) - 1) / 2
_MOST_SHAPES = 3_000  # A strip with more people is a bitmap, even in an SVG or a PDF.


@contextmanager
def plot_style(*overrides: dict[str, Any]) -> Iterator[None]:
    """Draw in bylot's style, whatever the user's settings are, and in one thread at a time."""
    with _style_lock, style.context(["default", _STYLE, *overrides]):
        yield


def plot_chances(chances: Chances | Mapping[str, Chances], format: str = "svg") -> bytes:
    """A strip plot, with a point for each person's chance and a line at equal chances.

    Parameters
    ----------
    chances : Chances, or mapping from str to Chances
        A mapping from labels gives several strips on one scale, from the top down.
    format : {"svg", "png", "pdf"}, default "svg"
        The kind of file.

    Returns
    -------
    bytes
        The file's content, for `publish_file`. The same chances give the same file.

    Raises
    ------
    InputError
        If the format is unknown, or the mapping is empty.

    Examples
    --------
    >>> people = [{"area": "east"}] * 4 + [{"area": "west"}] * 8
    >>> town = bylot.Problem.from_records(people, [("area", "east", 2, 2), ("area", "west", 2, 2)])
    >>> plot = bylot.plot_chances(bylot.prepare(town, "leximin").chances(), "pdf")
    >>> plot[:4]
    b'%PDF'
    """
    if format not in _METADATA:
        message = Message("bad-plot-format.name", format=format, formats=list(_METADATA))
        raise InputError(Fault.of(message))
    strips = {chances.method: chances} if isinstance(chances, Chances) else chances
    if not strips:
        raise InputError(Fault.of(Message("empty-plot")))
    content = io.BytesIO()
    with plot_style():
        _figure(strips).savefig(content, format=format, dpi=200, metadata=_METADATA[format])
    return content.getvalue()


def _figure(strips: Mapping[str, Chances]) -> Figure:
    layout = ConstrainedLayoutEngine(w_pad=0.2, h_pad=0.1)
    figure = Figure((8, 2.1 + 1.3 * len(strips)), layout=layout)
    axes = figure.add_subplot()
    for row, (label, chances) in enumerate(strips.items()):
        _strip(axes, row, label, chances)
    _frame(axes, strips)
    axes.set_title(
        gettext("Each person's chance of a seat"), loc="left", weight="bold", size=13, pad=8
    )
    keys = _keys(strips)
    figure.legend(handles=keys, loc="outside lower center", ncols=len(keys), frameon=False)
    return figure


def _strip(axes: Axes, row: int, label: str, chances: Chances) -> None:
    """One method's points, intervals and targets, under a caption that says where they are from."""
    people = len(chances.ids)
    heights = row + 0.08 + 0.68 * _jitter(chances.estimate)
    faint = min(1.0, max(0.55, (400 / people) ** 0.4))  # A lone point must still show.
    crowd: dict[str, Any] = {"rasterized": people > _MOST_SHAPES}
    if (unsure := chances.low < chances.high).any():
        axes.hlines(
            heights[unsure],
            chances.low[unsure],
            chances.high[unsure],
            _BLUE,
            lw=0.9,
            alpha=0.35 * faint,
            gid=f"intervals-{row}",
            **crowd,
        )
    if chances.target is not None:
        tick: dict[str, Any] = {"color": _ORANGE, "ms": 5 * faint, "alpha": faint}
        axes.plot(chances.target, heights, "|", gid=f"targets-{row}", **tick, **crowd)
    dot: dict[str, Any] = {"color": _BLUE, "ms": 3.6 * faint, "mew": 0, "alpha": 0.85 * faint}
    axes.plot(chances.estimate, heights, "o", gid=f"people-{row}", **dot, **crowd)
    axes.vlines(
        _equal(chances),
        row - 0.31,
        row + 0.47,
        _INK,
        "dashed",
        lw=1.1,
        zorder=3,
        gid=f"equal-{row}",
    )
    caption: dict[str, Any] = {
        "y": row - 0.4,
        "transform": axes.get_yaxis_transform(),
        "va": "center",
        "parse_math": False,
        "bbox": {"color": "white", "pad": 1.5},
    }
    axes.text(0, s=label, color=_INK, weight="bold", **caption)
    colour = _GREY if chances.exact else _RED
    axes.text(1, s=_source(chances), color=colour, size=9, ha="right", **caption)


def _jitter(estimate: FloatArray) -> FloatArray:
    """Offsets within ±1/2 that keep people of similar chance apart, with no randomness."""
    ranks = np.argsort(np.argsort(estimate, kind="stable"))
    offsets: FloatArray = (0.5 + ranks * _GOLDEN) % 1 - 0.5
    return offsets


def _equal(chances: Chances) -> float:
    """k/n, since chances add up to the number of seats."""
    return round(float(chances.estimate.sum())) / len(chances.ids)


def _source(chances: Chances) -> str:
    size = {"seats": round(float(chances.estimate.sum())), "people": len(chances.ids)}
    if chances.panels:
        source = ngettext(
            "%(seats)s of %(people)s people, estimated from %(num)s panel",
            "%(seats)s of %(people)s people, estimated from %(num)s panels",
            chances.panels,
            **size,
        )
    else:
        source = gettext("%(seats)s of %(people)s people, computed", **size)
    return source if chances.exact else gettext("APPROXIMATE: %(caption)s", caption=source)


def _frame(axes: Axes, strips: Mapping[str, Chances]) -> None:
    shown = [part for each in strips.values() for part in (each.high, each.target)]
    widest = max(float(part.max()) for part in shown if part is not None) or 1.0
    axes.set_xlim(-0.015 * widest, 1.03 * widest)
    axes.set_ylim(len(strips) - 0.48, -0.5)
    axes.set_yticks([])
    axes.set_xlabel(gettext("chance of a seat"))
    axes.locator_params("x", steps=[1, 2, 5, 10])
    axes.xaxis.set_major_formatter(
        lambda chance, _: shown_figure(chance, f"z.{_decimals(widest)}%")
    )
    axes.grid(axis="x", color="#e8e8e8")
    axes.set_axisbelow(True)
    for side in ("left", "right", "top"):
        axes.spines[side].set_visible(False)
    axes.spines["bottom"].set_color(_GREY)


def _decimals(widest: float) -> int:
    """Of a percentage, so that ticks a tenth of the axis apart read differently."""
    return max(0, math.ceil(-math.log10(20 * widest)))


def _keys(strips: Mapping[str, Chances]) -> list[Line2D]:
    """The legend's entries, for only those marks that the figure has."""
    keys = [Line2D([], [], color=_BLUE, marker="o", ms=4, ls="", label=gettext("one person"))]
    if any((each.low < each.high).any() for each in strips.values()):
        keys.append(Line2D([], [], color=_BLUE, alpha=0.45, label=gettext("95%% interval")))
    if any(each.target is not None for each in strips.values()):
        keys.append(Line2D([], [], color=_ORANGE, marker="|", ls="", label=gettext("target")))
    equal, *others = {_equal(each) for each in strips.values()}
    level = percent(float(f"{equal:.3g}"))
    label = (
        gettext("equal chances") if others else gettext("equal chances: %(chance)s", chance=level)
    )
    return [*keys, Line2D([], [], color=_INK, ls="dashed", lw=1.1, label=label)]
