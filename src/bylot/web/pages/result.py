"""Steps 4 and 5: a run as it goes, and then its result."""

from itertools import pairwise
from pathlib import Path
from typing import Any

from fastapi import APIRouter, Response

from bylot.web.pages import CurrentState
from bylot.web.pages.answers import GLANCE, download, onward, page, picture
from bylot.web.schema.outcome import Odds, Step
from bylot.web.schema.run import Run
from bylot.web.state import AppState
from bylot.web.store import Missing, load

_DOWNLOADS = {
    "result/panel.xlsx": ("Workbook", "who was selected and who remains"),
    "result/lottery.xlsx": ("Workbook", "the list, and each person’s numbers"),
    "report.html": ("Report", "explains the draw to the public, using ids alone"),
    "result/record.json": ("Record", "lets anyone with the files check the draw"),
    "result/selected.csv": ("Selected people", None),
    "result/reserves.csv": ("Reserves", None),
    "result/remaining.csv": ("Remaining people", None),
    "result/withdrawn.csv": ("People who withdrew", None),
    "result/lottery.csv": ("The list", None),
    "result/numbers.csv": ("Each person’s numbers", None),
}
_MOST_FOUND = 20

router = APIRouter(prefix="/draws/{number:int}")


@router.get("")
def show_run(state: CurrentState, number: int, who: str = "") -> Response:
    if (job := state.draws.job(state.store.run(number))) and job.seconds < GLANCE:
        job.wait(GLANCE, "saved")
    folder = state.store.home(state.store.run(number))
    # Jobs are looked at before files, so that a page never stops watching too early.
    warming = state.draws.warming_up()
    busy = {
        queue
        for queue in ("read", "draw", "count", "chances", "verify")
        if (each := state.jobs.find(queue, folder)) and each.active
    }
    now = state.draws.state(state.store.run(number))
    run = state.store.run(number)
    family = (
        state.draws.following(run.parent)
        if run.kind == "replacement"
        else state.draws.of_people(run.people, run.assembly)
    )
    counting = state.jobs.find("count", folder)
    steps = load(list[Step], folder / "steps.json")
    context: dict[str, Any] = {
        "run": run,
        "assembly": next((a for a in state.store.assemblies() if a.number == run.assembly), None),
        "state": state.draws.state,
        "now": now,
        "busy": busy,
        "jobs": lambda queue: state.jobs.find(queue, folder),
        "others": [
            other
            for other in family
            if number not in (other.number, other.parent) and other.number != run.parent
        ],
        "steps": _with_cuts(steps or (counting.news.get("steps", []) if counting else [])),
        "counted": bool(steps),
    }
    if now == "running":
        return page("running.html", job=state.draws.job(run), warming=warming, **context)
    if (outcome := state.draws.outcome(run)) is None:
        repair = (folder / "repaired.csv").exists()
        return page("ended.html", repair=repair, downloads=_downloads(run, folder), **context)
    odds = load(Odds, folder / "chances.json")
    return page(
        "result.html",
        outcome=outcome,
        following=state.draws.following(number),
        downloads=_downloads(run, folder),
        extremes=odds and _extremes(odds),
        odds=odds,
        who=who.strip(),
        found=_look_up(odds, who),
        most_found=_MOST_FOUND,
        **context,
    )


def _with_cuts(steps: list[Step]) -> list[tuple[Step, float]]:
    """Each step, with how far it lowers the count's log10."""
    return [(step, before.log10 - step.log10) for before, step in pairwise(steps[:1] + steps)]


def _extremes(odds: Odds) -> tuple[float, float]:
    """The lowest chance and the highest."""
    chances = [chance for _, _, chance, _, _ in odds.people]
    return min(chances), max(chances)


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
def download_file(state: CurrentState, number: int, name: str) -> Response:
    run = state.store.run(number)
    if (offer := _downloads(run, state.store.home(run)).get(name)) is None:
        raise Missing
    return download(offer[0], name)


@router.get("/chances.png")
def chances_plot(state: CurrentState, number: int) -> Response:
    return picture(state.store.home(state.store.run(number)) / "chances.png")


@router.post("/cancel")
def cancel(state: CurrentState, number: int) -> Response:
    with state.lock:
        state.draws.cancel(state.store.run(number))
    return onward(f"/draws/{number}")


@router.post("/resume")
def resume(state: CurrentState, number: int) -> Response:
    with state.lock:
        state.draws.resume(_undeleted(state, number))
    return onward(f"/draws/{number}")


@router.post("/measure")
def measure(state: CurrentState, number: int) -> Response:
    with state.lock:
        state.draws.measure(_undeleted(state, number))
    return onward(f"/draws/{number}")


@router.post("/stop/{queue}")
def stop_job(state: CurrentState, number: int, queue: str) -> Response:
    if queue not in ("count", "chances", "verify"):
        raise Missing
    with state.lock:
        state.jobs.forget(state.store.home(state.store.run(number)), queue)
    return onward(f"/draws/{number}")


def _undeleted(state: AppState, number: int) -> Run:
    if (run := state.store.run(number)).deleted:
        raise Missing
    return run
