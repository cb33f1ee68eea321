"""A run as it goes, as it waits for its seed, and then its result."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from fastapi import APIRouter, Response

import bylot
from bylot.core import beacon
from bylot.core.limits import LONG_WAIT
from bylot.web.jobs import Job
from bylot.web.pages import CurrentState
from bylot.web.pages.answers import GLANCE, download, onward, page, picture
from bylot.web.run_files import offers
from bylot.web.schema.outcome import Odds, Step
from bylot.web.schema.run import Run
from bylot.web.state import AppState
from bylot.web.store import Missing, load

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
    if now == "waiting":
        return waiting_page(state, run, on_screen=False)
    counting = state.jobs.find("count", folder)
    steps = load(list[Step], folder / "steps.json")
    context: dict[str, Any] = run_context(state, run) | {
        "now": now,
        "busy": busy,
        "jobs": lambda queue: state.jobs.find(queue, folder),
        "steps": _with_cuts(steps or (counting.news.get("steps", []) if counting else [])),
        "counted": bool(steps),
    }
    if now == "running" and (job := state.draws.job(run)):
        return page("running.html", job=job, warming=warming, slow=_is_slow(job), **context)
    if (outcome := state.draws.outcome(run)) is None:
        repair = (folder / "repaired.csv").exists()
        return page("ended.html", repair=repair, downloads=offers(run, folder), **context)
    odds = load(Odds, folder / "chances.json")
    return page(
        "result.html",
        outcome=outcome,
        others=state.draws.rivals(run),
        following=state.draws.following(number),
        downloads=offers(run, folder),
        span=odds and _span(odds),
        odds=odds,
        who=who.strip(),
        found=_look_up(odds, who),
        most_found=_MOST_FOUND,
        **context,
    )


def run_context(state: AppState, run: Run) -> dict[str, Any]:
    """What every page of a run shows. The assembly may have been erased."""
    assembly = next(
        (each for each in state.store.assemblies() if each.number == run.assembly), None
    )
    return {
        "run": run,
        "assembly": assembly,
        "name": assembly.title if assembly else run.heading.name,
        "commitment": state.draws.commitment(run),
        "state": state.draws.state,
        "beacon": beacon,
    }


def waiting_page(
    state: AppState, run: Run, on_screen: bool, typed: str = "", faults: Sequence[bylot.Fault] = ()
) -> Response:
    """The code to publish, and the form for the seed."""
    return page(
        "screen_seed.html" if on_screen else "waiting.html",
        422 if faults else 200,
        typed=typed,
        faults=faults,
        others=state.draws.rivals(run),
        **run_context(state, run),
    )


def _is_slow(job: Job) -> bool:
    """Whether the work has taken long, or is forecast to."""
    progress = job.news.get("progress")
    forecast = (progress and progress.seconds_left) or 0
    return job.state == "running" and job.seconds + forecast > LONG_WAIT


def _with_cuts(steps: list[Step]) -> list[tuple[Step, float]]:
    """Each step, with how far it lowers the count's log10."""
    return [(step, before.log10 - step.log10) for before, step in pairwise(steps[:1] + steps)]


def _span(odds: Odds) -> dict[str, float]:
    """The lowest chance above zero, the highest, and how many people's dots are at zero."""
    chances = [chance for _, _, chance, _, _ in odds.people if chance > 0]
    never = sum(high == 0 for *_, high in odds.people)
    unseen = len(odds.people) - len(chances) - never
    return {"low": min(chances), "high": max(chances), "never": never, "unseen": unseen}


def _look_up(odds: Odds | None, who: str) -> list[tuple[str, str, float, float, float]]:
    """The people who have every word in their id or name. An id that is just that comes first."""
    words = who.casefold().split()
    if odds is None or not words:
        return []
    found = [
        row for row in odds.people if all(word in f"{row[0]} {row[1]}".casefold() for word in words)
    ]
    return sorted(found, key=lambda row: row[0].casefold().split() != words)


@router.get("/files/{name}")
def download_file(state: CurrentState, number: int, name: str) -> Response:
    run = state.store.run(number)
    if (offer := offers(run, state.store.home(run)).get(name)) is None:
        raise Missing
    return download(offer.path, offer.saved_as)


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
