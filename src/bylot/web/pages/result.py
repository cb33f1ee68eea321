"""Steps 4 and 5: a run as it goes, and then its result."""

from itertools import pairwise
from pathlib import Path
from typing import Any

from fastapi import APIRouter, Response

from bylot.web.pages.answers import GLANCE, download, onward, page, picture
from bylot.web.pages.needs import TheDesk
from bylot.web.schema import Odds, Run, Step
from bylot.web.state import AppState
from bylot.web.store import Missing, load

_DOWNLOADS = {
    "result/panel.xlsx": ("Workbook", "who was selected and who remains"),
    "result/lottery.xlsx": ("Workbook", "the list, and each person’s numbers"),
    "report.html": ("Report", "explains the draw to the public, using ids alone"),
    "result/record.json": ("Record", "lets anyone with the files check the draw"),
    "result/selected.csv": ("Selected people", None),
    "result/remaining.csv": ("Remaining people", None),
    "result/withdrawn.csv": ("People who withdrew", None),
    "result/lottery.csv": ("The list", None),
    "result/numbers.csv": ("Each person’s numbers", None),
}
_MOST_FOUND = 20

router = APIRouter(prefix="/draws/{number:int}")


@router.get("")
def show_run(desk: TheDesk, number: int, who: str = "") -> Response:
    if (job := desk.draws.job(desk.store.run(number))) and job.seconds < GLANCE:
        job.wait(GLANCE, "saved")
    folder = desk.store.home(desk.store.run(number))
    # Jobs are looked at before files, so that a page never stops watching too early.
    warming = desk.draws.warming_up()
    busy = {
        lane
        for lane in ("read", "draw", "count", "chances", "verify")
        if (each := desk.jobs.find(lane, folder)) and each.active
    }
    state = desk.draws.state(desk.store.run(number))
    run = desk.store.run(number)
    family = (
        desk.draws.following(run.parent)
        if run.kind == "replacement"
        else desk.draws.of_people(run.people)
    )
    counting = desk.jobs.find("count", folder)
    steps = load(list[Step], folder / "steps.json")
    context: dict[str, Any] = {
        "run": run,
        "assembly": next((a for a in desk.store.assemblies() if a.number == run.assembly), None),
        "state": desk.draws.state,
        "now": state,
        "busy": busy,
        "jobs": lambda lane: desk.jobs.find(lane, folder),
        "others": [
            other
            for other in family
            if number not in (other.number, other.parent) and other.number != run.parent
        ],
        "steps": _with_cuts(steps or (counting.news.get("steps", []) if counting else [])),
        "counted": bool(steps),
    }
    if state == "running":
        return page("running.html", job=desk.draws.job(run), warming=warming, **context)
    if (outcome := desk.draws.outcome(run)) is None:
        repair = (folder / "repaired.csv").exists()
        return page("ended.html", repair=repair, downloads=_downloads(run, folder), **context)
    odds = load(Odds, folder / "chances.json")
    return page(
        "result.html",
        outcome=outcome,
        following=desk.draws.following(number),
        downloads=_downloads(run, folder),
        extremes=odds and [pick(person[2] for person in odds.people) for pick in (min, max)],
        odds=odds,
        who=who.strip(),
        found=_look_up(odds, who),
        most_found=_MOST_FOUND,
        **context,
    )


def _with_cuts(steps: list[Step]) -> list[tuple[Step, float]]:
    """Each step, with how far it lowers the count's log10."""
    return [(step, before.log10 - step.log10) for before, step in pairwise(steps[:1] + steps)]


def _look_up(odds: Odds | None, who: str) -> list[tuple[str, str, float, float, float]]:
    """The people who have every word in their id or name. An id that is just that comes first."""
    words = who.casefold().split()
    if odds is None or not words:
        return []
    found = [
        row for row in odds.people if all(word in f"{row[0]} {row[1]}".casefold() for word in words)
    ]
    return sorted(found, key=lambda row: row[0].casefold().split() != words)


def _downloads(run: Run, folder: Path) -> dict[str, tuple[Path, str, str | None]]:
    """By its name, each file that exists: where it is, its title, and what it is for."""
    offered: dict[str, tuple[str, str | None]] = dict(_DOWNLOADS)
    if run.inputs is not None:
        tables = {"pool": run.inputs.pool, "quotas": run.inputs.quotas, "targets": run.targets}
        offered |= {
            table.file: (f"The {role} used", None) for role, table in tables.items() if table
        }
    paths = {folder / place: words for place, words in offered.items()}
    return {path.name: (path, *words) for path, words in paths.items() if path.exists()}


@router.get("/files/{name}")
def download_file(desk: TheDesk, number: int, name: str) -> Response:
    run = desk.store.run(number)
    if (offer := _downloads(run, desk.store.home(run)).get(name)) is None:
        raise Missing
    return download(offer[0], name)


@router.get("/chances.png")
def chances_plot(desk: TheDesk, number: int) -> Response:
    return picture(desk.store.home(desk.store.run(number)) / "chances.png")


@router.post("/cancel")
def cancel(desk: TheDesk, number: int) -> Response:
    with desk.lock:
        desk.draws.cancel(desk.store.run(number))
    return onward(f"/draws/{number}")


@router.post("/resume")
def resume(desk: TheDesk, number: int) -> Response:
    with desk.lock:
        desk.draws.resume(_kept(desk, number))
    return onward(f"/draws/{number}")


@router.post("/measure")
def measure(desk: TheDesk, number: int) -> Response:
    with desk.lock:
        desk.draws.measure(_kept(desk, number))
    return onward(f"/draws/{number}")


@router.post("/stop/{lane}")
def stop_measuring(desk: TheDesk, number: int, lane: str) -> Response:
    if lane not in ("count", "chances", "verify"):
        raise Missing
    with desk.lock:
        desk.jobs.forget(desk.store.home(desk.store.run(number)), lane)
    return onward(f"/draws/{number}")


def _kept(desk: AppState, number: int) -> Run:
    if (run := desk.store.run(number)).deleted:
        raise Missing
    return run
