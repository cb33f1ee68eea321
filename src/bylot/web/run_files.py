"""The files of a run that can be downloaded."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from bylot.core.messages.labels import Label
from bylot.web.schema.run import Run
from bylot.web.tasks.commitment import PLAN
from bylot.web.tasks.rehearsal import PANEL

_Files = Mapping[str, tuple[str, str | None]]
"""By its place in the run's folder, each file's title and purpose."""

_PUBLIC = {
    "report.html": (Label("Report"), Label("Explains the draw to the public.")),
    "result/record.json": (Label("Record"), Label("Lets anyone with the files check the draw.")),
    PLAN: (Label("Plan"), Label("Everything that was fixed before the seed.")),
    "result/APPROXIMATE.txt": (Label("Warning"), Label("Says that the result is approximate.")),
    "result/lottery.csv": (Label("The list"), Label("Every numbered panel.")),
    "result/numbers.csv": (Label("Each person’s numbers"), Label("Tell everyone theirs.")),
    "result/lottery.xlsx": (Label("Workbook"), Label("The list, and each person’s numbers.")),
}
_PRIVATE = {
    "result/panel.xlsx": (Label("Workbook"), Label("All these lists, for a spreadsheet.")),
    "result/selected.csv": (Label("Selected people"), None),
    "result/reserves.csv": (Label("Reserves"), None),
    "result/remaining.csv": (Label("Remaining people"), None),
    "result/withdrawn.csv": (Label("People who withdrew"), None),
}
_REHEARSED = {
    "report.html": (Label("Rehearsal’s report"), Label("Shows how the report will look.")),
    f"result/{PANEL}": (Label("Rehearsal’s panel"), Label("Ids and answers, with no names.")),
}


@dataclass(frozen=True)
class Offer:
    path: Path
    saved_as: str
    title: str
    purpose: str | None
    group: str
    """"public", "private" for people's details, or "inputs" for the files that the run used."""


def offers(run: Run, folder: Path) -> dict[str, Offer]:
    """Each file that exists, by the name in its address."""
    groups: dict[str, _Files] = {"public": _PUBLIC, "private": _PRIVATE, "inputs": _inputs(run)}
    mark = "APPROXIMATE-" if run.approximate else ""
    if run.rehearsal:
        groups = {"public": _REHEARSED}
        mark = f"REHEARSAL-{mark}"
    found = {}
    for group, files in groups.items():
        for place, (title, purpose) in files.items():
            if (path := folder / place).exists():
                name = path.name.removeprefix("REHEARSAL-")
                is_plain = group == "inputs" or name.startswith("APPROXIMATE")
                saved_as = name if is_plain else mark + name
                found[name] = Offer(path, saved_as, title, purpose, group)
    return found


def _inputs(run: Run) -> _Files:
    if run.inputs is None:
        return {}
    uploads = filter(None, (*run.inputs.uploads(), run.targets))
    rules = dict.fromkeys(run.inputs.derived_files(), (Label("How the sign-ups were read"), None))
    return {upload.file: (upload.title, None) for upload in uploads} | rules
