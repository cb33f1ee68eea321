"""`bylot chances`: each person's chance of a seat."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import bylot
from bylot.application import actions
from bylot.application.request import read
from bylot.cli import options, process
from bylot.cli.job import Job
from bylot.cli.output import csv_row, named, remark, say_data, warn_of_formulas, warn_unless
from bylot.cli.parameters import Context, Option
from bylot.core.messages import Fault, Message
from bylot.core.messages.formats import figure
from bylot.core.messages.labels import Label, gettext

Panels = Annotated[
    int, Option("--panels", metavar="M", help="Number of panels to estimate the chances from.")
]
Plot = Annotated[
    str | None,
    Option("--plot", metavar="FILE", help="Also save a strip plot, as .svg, .png or .pdf."),
]


def chances(
    context: Context,
    pool: options.Pool,
    quotas: options.Quotas = None,
    size: options.Size = None,
    panels: Panels = 10_000,
    independent: options.Independent = False,
    plot: Plot = None,
    id_column: options.IdColumn = None,
    household: options.Household = None,
    settings: options.Settings = None,
    method: options.Method = None,
    targets: options.Targets = None,
    gap: options.Gap = None,
    slack: options.Slack = None,
    approximate: options.Approximate = False,
    procedure: options.Procedure = None,
    seed: options.Seed = None,
    threads: options.Threads = None,
    time_limit: options.TimeLimit = None,
    pool_sheet: options.PoolSheet = None,
    quota_sheet: options.QuotaSheet = None,
    targets_sheet: options.TargetsSheet = None,
    encoding: options.Encoding = None,
) -> None:
    """Print each person's chance of a seat, with a 95% interval, as CSV."""
    job = Job(threads, time_limit)
    if plot is not None:
        _check_plot(plot)
    setup = read(options.request(context), job)
    with job.working():
        result = actions.prepare(setup, job).chances(
            setup.seed, panels=panels, independent=independent, time_limit=job.seconds_left()
        )
    warn_unless(result.exact)
    warn_of_formulas(result.ids)
    for line in (*_origin(result), *_extremes(result)):
        remark(line)
    try:
        if plot is not None:
            picture = bylot.plot_chances(result, _format(plot))
            with process.uninterrupted():
                bylot.publish_file(plot, picture)
            remark(gettext("Saved the plot in %(file)s", file=plot))
    finally:
        # The numbers may have taken long, and are worth having without their picture.
        say_data(_rows(result))


def _format(plot: str) -> str:
    return Path(plot).suffix.lower().removeprefix(".")


def _check_plot(plot: str) -> None:
    if _format(plot) not in ("svg", "png", "pdf"):
        raise bylot.InputError(Fault.of(Message("bad-plot-format"), plot))
    bylot.check_free(plot)
    if Path(plot).is_dir():
        raise bylot.InputError(Fault.of(Message("output-exists.plot-folder"), plot))


def _rows(result: bylot.Chances) -> Iterator[str]:
    columns = {"chance": result.estimate, "low": result.low, "high": result.high}
    if result.target is not None:
        columns["target"] = result.target
    digits = 6 if result.panels else 10
    yield csv_row(["id", *columns])
    for person, *numbers in zip(result.ids, *columns.values(), strict=True):
        yield csv_row([person, *(_decimal(number, digits) for number in numbers)])


def _decimal(chance: float, digits: int) -> str:
    """So many significant digits, or more where they would round a doubt up to 1."""
    while (text := f"{chance:.{digits}g}") == "1" and chance < 1:
        digits += 1
    return text


def _origin(result: bylot.Chances) -> list[str]:
    if result.panels == 0:
        return [
            gettext(
                "The chances under %(method)s are computed, not estimated.", method=result.method
            )
        ]
    if result.exact:
        origin = Label(
            "The chances under %(method)s are estimated from %(panels)s exact panels, "
            "with an effective sample size of %(size)s."
        )
    else:
        origin = Label(
            "The chances under %(method)s are estimated from %(panels)s approximate panels, "
            "with an effective sample size of %(size)s."
        )
    size = figure(result.effective_size, ",.0f")
    sentences = [
        gettext(origin, method=result.method, panels=result.panels, size=size),
        gettext("The columns low and high give a 95% interval."),
    ]
    return [" ".join(sentences), gettext("Seed: %(seed)s", seed=result.seed)]


def _extremes(result: bylot.Chances) -> Iterator[str]:
    """Who has a chance of 0 or 1, keeping proofs apart from what the sample merely showed."""
    if result.never:
        yield gettext("Proved never to be seated: %(names)s.", names=named(result.never))
    if result.always:
        yield gettext("Proved always to be seated: %(names)s.", names=named(result.always))
    people = list(zip(result.ids, result.estimate, result.low, result.high, strict=True))
    if unseen := [person for person, chance, _, high in people if chance == 0 < high]:
        yield gettext(
            "In no sampled panel, but not ruled out: %(names)s. "
            "Their chance has only an upper bound, in the column high. More --panels lowers it.",
            names=named(unseen),
        )
    if unmissed := [person for person, chance, low, _ in people if low < 1 == chance]:
        yield gettext(
            "In every sampled panel, but not certain of a seat: %(names)s. "
            "Their chance has only a lower bound, in the column low.",
            names=named(unmissed),
        )
