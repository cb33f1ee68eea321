"""Checking a record, be it one of ours or anyone's."""

import os
import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import filterfalse
from pathlib import Path

from fastapi import APIRouter, Response

from bylot.application.request import Request
from bylot.core.atomic import delete
from bylot.core.messages import Fault, as_message
from bylot.core.messages.labels import gettext
from bylot.web.chains import evidence, lineage
from bylot.web.forms import Fields, Form
from bylot.web.jobs import Job
from bylot.web.messages import is_warning, plain, retold
from bylot.web.pages import CurrentState
from bylot.web.pages.answers import GLANCE, onward, page
from bylot.web.private_files import DRAFT, save
from bylot.web.schema.assembly import Assembly
from bylot.web.schema.inputs import Upload
from bylot.web.schema.run import Run
from bylot.web.sign_ups.wording import for_pages, is_settled
from bylot.web.state import AppState
from bylot.web.store import Missing, upload_of
from bylot.web.tasks.verify import Claim, verify, verify_export

router = APIRouter()

_EARLIER = ("earlier-1", "earlier-2", "earlier-3", "earlier-4")
_CHANGES = ("unchecked.changed-files", "unchecked.changed-rules")
_OWN_NAMES = {"record": "record.json", "report": "report.html", "export": "export.zip"}


@router.get("/verify")
def show_form() -> Response:
    return page("verify.html", refusal=None, typed={}, earlier=_EARLIER)


@router.post("/verify")
def check_upload(state: CurrentState, form: Form) -> Response:
    sent = form.files.keys()
    if not (sent == {"export"} if "export" in sent else sent >= {"record", "pool", "quotas"}):
        refusal = gettext(
            "Choose all three files: the record, the pool and the quotas. "
            "Or choose an exported assembly, and nothing else."
        )
        return page("verify.html", 422, refusal=refusal, typed=form.typed(), earlier=_EARLIER)
    state.jobs.check_room("verify")
    folder = state.store.new_scratch()
    uploads = _keep(form, folder)
    paths = {role: folder / upload.file for role, upload in uploads.items()}
    files = Request(
        pool=paths.get("pool", folder),
        quotas=paths.get("quotas"),
        pool_sheet=form.text("pool-sheet") or None,
        quota_sheet=form.text("quotas-sheet") or None,
        encoding=form.text("encoding") or None,
    )
    claim = Claim(
        result=folder if "report" in paths else paths.get("record", folder),
        files=files,
        earlier=[paths[role] for role in _EARLIER if role in paths],
        digests=_lines(form.text("digest")),
        seeds=_lines(form.text("seed")),
        uploads=tuple(uploads.values()),
    )
    task = verify_export if "export" in paths else verify
    arguments = (claim, paths["export"]) if "export" in paths else (claim,)
    state.jobs.start("verify", folder, Job(task, arguments, lambda *_: delete(folder)))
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
        if run.rehearsal:  # It has no record.
            raise Missing
        folder = state.store.home(run)
        if not ((job := state.jobs.find("verify", folder)) and job.active):
            chain = evidence(state.store, run)
            claim = Claim(
                result=folder / "result",
                files=run.inputs.request(folder),
                earlier=chain.earlier,
                digests=chain.digests,
                seeds=chain.seeds,
                uploads=[
                    one for each in chain.runs if each.inputs for one in each.inputs.uploads()
                ],
            )
            state.jobs.start("verify", folder, Job(verify, (claim,)))
    return onward(f"/draws/{number}/verify")


@router.get("/draws/{number:int}/verify")
def show_run(state: CurrentState, number: int) -> Response:
    run = state.store.run(number)
    folder = state.store.home(run)
    if state.jobs.find("verify", folder) is None:
        return onward(f"/draws/{number}")
    return _verdict(state, folder, f"/draws/{number}/stop/verify", run)


def _keep(form: Fields, folder: Path) -> dict[str, Upload]:
    """Save the files, by their boxes. No table is named as an assembly's file would be."""
    uploads = {}
    for role in form.files.keys() & {"pool", "quotas", *_EARLIER, *_OWN_NAMES}:
        sent = form.files[role]
        if role in _OWN_NAMES:
            uploads[role] = Upload(_OWN_NAMES[role], sent.name)
        else:
            uploads[role] = upload_of(role, sent.name, sent.content)
        save(folder / uploads[role].file, sent.content)
    return uploads


def _lines(text: str) -> list[str]:
    return list(filter(None, map(str.strip, text.splitlines())))


def _verdict(state: AppState, folder: Path, stop: str, run: Run | None) -> Response:
    if (job := state.jobs.find("verify", folder)) is None:
        raise Missing
    job.wait(GLANCE)
    active = job.active
    found = job.news.get("verification")
    claim = job.arguments[0]
    assert isinstance(claim, Claim)
    checked = found.checked if found else ()
    unchecked = found.unchecked if found else ()
    homes = re.compile(
        "|".join(re.escape(f"{home}{os.sep}") for home in {folder, *_homes(state, run)})
    )

    def as_told(fault: Fault) -> Fault:
        """With the user's names for their files, and no path of this computer."""
        (fault,) = retold([fault], folder, *claim.uploads)
        message = homes.sub("", plain(fault.message))
        return replace(fault, message=message, file=fault.file and homes.sub("", fault.file))

    def said(sentences: Iterable[str]) -> list[str]:
        faults = for_pages(Fault.of(as_message(sentence)) for sentence in sentences)
        return [as_told(fault).message for fault in faults]

    decided = list(filter(None, map(_decision, unchecked)))
    remarks = [sentence for sentence in unchecked if not _decision(sentence)]

    return page(
        "verdict.html",
        job=job,
        active=active,
        verification=found,
        keys={as_message(sentence).key for sentence in (*checked, *unchecked)},
        results=job.news.get("results"),
        faults=list(map(as_told, for_pages(found.faults) if found else job.faults)),
        checked=said(checked),
        decided=list(map(as_told, for_pages(decided))),
        warnings=said(filter(is_warning, remarks)),
        limits=said(filterfalse(is_warning, remarks)),
        stop=stop,
        run=run,
        assembly=run and _assembly_of(state, run),
    )


def _decision(sentence: str) -> Fault | None:
    """What a remark tells of the organiser's decisions, if that is all that it does."""
    message = as_message(sentence)
    if message.key == "unchecked.reading":
        note = message.fields["note"]
        return note if isinstance(note, Fault) and is_settled(note) else None
    return Fault.of(message) if message.key in _CHANGES else None


def _homes(state: AppState, run: Run | None) -> list[Path]:
    return [] if run is None else [state.store.home(each) for each in lineage(state.store, run)]


def _assembly_of(state: AppState, run: Run) -> Assembly | None:
    try:
        return state.store.assembly(run.assembly)
    except Missing:
        return None
