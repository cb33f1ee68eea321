"""Step 6: checking a record, be it one of ours or anyone's."""

import shutil
from dataclasses import replace
from pathlib import Path

from fastapi import APIRouter, Response

from bylot.web.forms import Form
from bylot.web.jobs import Job
from bylot.web.messages import retold
from bylot.web.pages import CurrentState
from bylot.web.pages.answers import GLANCE, onward, page
from bylot.web.private_files import DRAFT, save
from bylot.web.schema.inputs import Upload
from bylot.web.state import AppState
from bylot.web.store import Missing, upload_of
from bylot.web.tasks.verify import verify

router = APIRouter()


@router.get("/verify")
def show_form() -> Response:
    return page("verify.html", refusal=None)


@router.post("/verify")
def check_upload(state: CurrentState, form: Form) -> Response:
    if not form.files.keys() >= {"record", "pool", "quotas"}:
        return page("verify.html", 422, refusal="Choose all three files.")
    state.jobs.check_room("verify")
    folder = state.store.new_scratch()
    uploads = {"record": Upload("sent.json", form.files["record"].name)}
    for role in ("pool", "quotas"):
        upload = upload_of(role, form.files[role].name, form.files[role].content)
        uploads[role] = replace(upload, sheet=form.text(f"{role}-sheet") or None)
    for role, upload in uploads.items():
        save(folder / upload.file, form.files[role].content)
    options = (form.text(name) or None for name in ("encoding", "digest"))
    arguments = (folder, *uploads.values(), *options)
    job = Job(verify, arguments, lambda *_: shutil.rmtree(folder))
    state.jobs.start("verify", folder, job)
    return onward(f"/verify/{folder.name.removeprefix(DRAFT)}")


@router.get("/verify/{key}")
def show_upload(state: CurrentState, key: str) -> Response:
    return _verdict(state, state.store.folder / f"{DRAFT}{key}", f"/verify/{key}/stop", None)


@router.post("/verify/{key}/stop")
def stop_upload(state: CurrentState, key: str) -> Response:
    state.jobs.forget(state.store.folder / f"{DRAFT}{key}", "verify")
    return onward("/verify")


@router.post("/draws/{number:int}/verify")
def check_run(state: CurrentState, number: int) -> Response:
    with state.lock:
        run = state.store.run(number)
        if run.inputs is None or run.inputs.quotas is None or state.draws.state(run) != "done":
            raise Missing
        folder = state.store.home(run)
        inputs = run.inputs
        if not ((job := state.jobs.find("verify", folder)) and job.active):
            arguments = (folder, None, inputs.pool, inputs.quotas, inputs.encoding)
            state.jobs.start("verify", folder, Job(verify, arguments))
    return onward(f"/draws/{number}/verify")


@router.get("/draws/{number:int}/verify")
def show_run(state: CurrentState, number: int) -> Response:
    folder = state.store.home(state.store.run(number))
    if state.jobs.find("verify", folder) is None:
        return onward(f"/draws/{number}")
    return _verdict(state, folder, f"/draws/{number}/stop/verify", number)


def _verdict(state: AppState, folder: Path, stop: str, number: int | None) -> Response:
    if (job := state.jobs.find("verify", folder)) is None:
        raise Missing
    job.wait(GLANCE)
    active = job.active
    verification = job.news.get("verification")
    uploads = (each for each in job.arguments if isinstance(each, Upload))
    return page(
        "verdict.html",
        job=job,
        active=active,
        verification=verification,
        faults=retold(verification.faults if verification else job.faults, folder, *uploads),
        stop=stop,
        run=None if number is None else state.store.run(number),
    )
