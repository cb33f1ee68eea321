"""`bylot count`: how many panels meet the quotas."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Annotated

import bylot
from bylot.application.request import read
from bylot.cli import options
from bylot.cli.job import Job
from bylot.cli.output import say, say_json, table
from bylot.cli.parameters import Context, Option
from bylot.core.messages.formats import figure
from bylot.core.messages.labels import Label, gettext
from bylot.core.messages.language import spoken

Features = Annotated[
    list[str] | None,
    Option("--features", metavar="A,B", help="Count with the quotas of these features alone."),
]
Steps = Annotated[
    bool,
    Option("--steps", help="Show the count after each further feature, hardest first."),
]


def count(
    context: Context,
    pool: options.Pool,
    quotas: options.Quotas = None,
    size: options.Size = None,
    features: Features = None,
    steps: Steps = False,
    id_column: options.IdColumn = None,
    household: options.Household = None,
    settings: options.Settings = None,
    procedure: options.Procedure = None,
    seed: options.Seed = None,
    as_json: options.Json = False,
    threads: options.Threads = None,
    time_limit: options.TimeLimit = None,
    pool_sheet: options.PoolSheet = None,
    quota_sheet: options.QuotaSheet = None,
    encoding: options.Encoding = None,
) -> None:
    """Count the panels that meet the quotas."""
    job = Job(threads, time_limit)
    setup = read(options.request(context), job)
    problem = setup.problem
    with job.working():
        answer = (bylot.count_steps if steps else bylot.count)(
            problem,
            options.names(features) or None,
            seed=setup.seed,
            procedure=procedure,
            threads=threads,
            time_limit=job.seconds_left(),
            progress=job.meter,
        )
    counts = answer if isinstance(answer, tuple) else (answer,)
    if as_json:
        extra = {"steps": [_as_json(step) for step in counts]} if steps else {}
        say_json(_as_json(counts[-1]) | extra)
    else:
        say(*(_steps(counts) if steps else ()), *_summary(problem, counts))


def _as_json(result: bylot.Count) -> dict[str, object]:
    return {
        "exact": result.exact,
        "count": None if result.count is None else str(result.count),
        "log10": result.log10,
        "log10_low": result.log10_low,
        "log10_high": result.log10_high,
        "features": result.features,
        "seed": result.seed,
    }


def _summary(problem: bylot.Problem, counts: Sequence[bylot.Count]) -> list[str]:
    final = counts[-1]
    fields = {
        "seats": problem.size,
        "count": _rounded(final),
        "features": ", ".join(final.features),
    }
    if len(final.features) == len(problem.features):
        lines = [gettext("Panels of %(seats)s that meet the quotas: %(count)s", **fields)]
    else:
        lines = [
            gettext("Panels of %(seats)s that meet the quotas of %(features)s: %(count)s", **fields)
        ]
    if final.count is not None:
        lines.append(gettext("Exact count: %(count)s", count=str(final.count)))
    else:
        lines.append(gettext("Estimated, with a 95% interval of %(range)s", range=_interval(final)))
    seeds = dict.fromkeys(step.seed for step in counts if step.seed is not None)
    return lines + [gettext("Seed: %(seed)s", seed=seed) for seed in seeds]


def _steps(counts: Sequence[bylot.Count]) -> list[str]:
    """The count after each feature, and the share of the panels before it that it lets through."""
    rows = [[gettext("(none)"), _rounded(counts[0]), _interval(counts[0]), ""]]
    cuts = {}
    for before, after in pairwise(counts):
        feature = ", ".join(name for name in after.features if name not in before.features)
        # An estimate may come out above the one before it, but a quota never adds panels.
        cuts[feature] = max(0.0, before.log10 - after.log10)
        rows.append([feature, _rounded(after), _interval(after), _share(cuts[feature])])
    header = [Label("feature added"), Label("panels"), Label("95% interval"), Label("let through")]
    lines = table(header, rows, right=(1, 3))
    binding = [feature for feature, cut in cuts.items() if cut > 0]
    if hardest := sorted(binding, key=cuts.__getitem__, reverse=True)[:3]:
        lines += ["", gettext("Hardest to meet: %(features)s", features=", ".join(hardest))]
    return [*lines, ""]


def _share(cut: float) -> str:
    """The share that remains when a count's log10 falls by `cut`."""
    if cut < 2:
        return spoken().figure(f"{100 * 10**-cut:.3g}%")
    return gettext("1 in %(number)s", number=_power(cut))


def _rounded(result: bylot.Count) -> str:
    if result.count is not None and result.count < 10**9:
        return figure(result.count)
    return _power(result.log10)


def _interval(result: bylot.Count) -> str:
    if result.exact:
        return gettext("exact")
    return gettext(
        "%(low)s to %(high)s", low=_power(result.log10_low), high=_power(result.log10_high)
    )


def _power(log10: float) -> str:
    """Ten to this power, to three digits. It may be far beyond the range of a float."""
    if log10 < 6:
        return figure(float(f"{10**log10:.3g}"), ",g")
    digits, carry = f"{10 ** (log10 % 1):.2e}".split("e")
    return spoken().figure(f"{digits}e{math.floor(log10) + int(carry)}")
