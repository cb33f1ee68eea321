"""A study as CSV files, with one observation a row."""

from dataclasses import astuple
from decimal import Decimal

from bylot.core.findings import Instance, Study
from bylot.files.writers import csv_bytes

_HEADERS = {
    "instances": "instance people seats features values finished common",
    "jobs": "instance experiment method feature multiple status seconds effective_size notes",
    "metrics": "instance method metric value low high exact",
    "pairs": "instance method feature other_feature nmi low high exact",
    "held_out": "instance method feature probability low high uniform exact",
    "manipulation": "instance method coalition multiple gain value low high exact",
    "summary": "experiment method metric multiple problems mean median low high",
    "differences": "experiment method rival metric problems mean low high",
    "contests": "method rival problems higher lower",
}

Rows = dict[str, list[tuple[object, ...]]]


def csv_files(study: Study) -> dict[str, bytes]:
    """Each file by its name. One that would have no rows is left out."""
    rows: Rows = {name: [] for name in _HEADERS}
    for instance in study.instances:
        rows["instances"].append(
            (
                instance.name,
                instance.people,
                instance.seats,
                instance.features,
                instance.values,
                instance.finished,
                instance.name in study.common,
            )
        )
        _add_outcomes(rows, instance)
    rows["summary"] = [astuple(summary) for summary in study.summaries]
    rows["differences"] = [astuple(difference) for difference in study.differences]
    rows["contests"] = [astuple(contest) for contest in study.contests]
    return {
        f"{name}.csv": csv_bytes([_HEADERS[name].split(), *([*map(_cell, row)] for row in table)])
        for name, table in rows.items()
        if table
    }


def _add_outcomes(rows: Rows, instance: Instance) -> None:
    name = instance.name
    comparison = instance.comparison
    for job in comparison.outcomes:
        rows["jobs"].append(
            (
                name,
                job.experiment,
                job.method,
                job.feature or "",
                job.multiple,
                job.status,
                round(job.seconds, 3),
                round(job.effective_size),
                " ".join(job.notes),
            )
        )
        for pair, measure in job.pairs.items():
            rows["pairs"].append((name, job.method, *pair, *astuple(measure), job.exact))
        for metric, measure in job.measures.items():
            ends = astuple(measure)
            if job.feature is not None:
                uniform = comparison.uniform[job.feature]
                rows["held_out"].append((name, job.method, job.feature, *ends, uniform, job.exact))
            elif job.experiment == "manipulation":
                rows["manipulation"].append(
                    (name, job.method, comparison.coalition, job.multiple, metric, *ends, job.exact)
                )
            else:
                rows["metrics"].append((name, job.method, metric, *ends, job.exact))


def _cell(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if not isinstance(value, float):
        return str(value)
    text = f"{value:.10g}"
    # A minus sign before anything but plain digits would be guarded as a formula's.
    return format(Decimal(text), "f") if value < 0 else text
