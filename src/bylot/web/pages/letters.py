"""Step 4: editing the letters, printing them, and the file for mail merge."""

import hashlib
from collections.abc import Sequence

from fastapi import APIRouter, Response

from bylot.application.saved_people import FORMATS, spreadsheet
from bylot.core.messages import Fault, Message
from bylot.core.messages.language import spoken
from bylot.web.forms import Form
from bylot.web.jobs import Job
from bylot.web.letter_templates import LONGEST
from bylot.web.mailings import AUDIENCES, COMMON, Mailing, edited_letter, keep_letter, on_roster
from bylot.web.pages import CurrentState
from bylot.web.pages.answers import download, onward, page
from bylot.web.roster import Roster, roster_of
from bylot.web.schema.members import Letter
from bylot.web.state import AppState
from bylot.web.store import Missing
from bylot.web.tasks.spreadsheet import write_workbook

SHEETS = 500
"""Letters on one page to print. A browser cannot lay out many thousands."""

_WRITING = 300.0  # Seconds for which a download waits for its workbook.

router = APIRouter(prefix="/assemblies/{number:int}/letters")


def _mailing(state: AppState, number: int, audience: str) -> tuple[Roster, Mailing, Letter | None]:
    """The last is the template, if it has been edited."""
    assembly = state.store.assembly(number)
    if audience not in AUDIENCES or (roster := roster_of(state, assembly)) is None:
        raise Missing
    mailing = Mailing.of(state, assembly, roster, audience)
    return roster, mailing, edited_letter(state, assembly, audience)


def _version(letter: Letter | None) -> str:
    return hashlib.sha256(ascii(letter).encode()).hexdigest()


@router.get("")
def show_letters(state: CurrentState, number: int) -> Response:
    if (roster := roster_of(state, state.store.assembly(number))) is None:
        return onward(f"/assemblies/{number}/members")
    audience = "new" if on_roster(roster, "new") else "members"
    return onward(f"/assemblies/{number}/letters/{audience}")


@router.get("/{audience}")
def show_editor(state: CurrentState, number: int, audience: str, saved: str = "") -> Response:
    return _editor(state, number, audience, saved=bool(saved))


def _editor(
    state: AppState,
    number: int,
    audience: str,
    typed: Letter | None = None,
    refusals: Sequence[Fault] = (),
    *,
    saved: bool = False,
    status: int = 200,
) -> Response:
    roster, mailing, edited = _mailing(state, number, audience)
    letter = edited or mailing.default()
    stale = mailing.faults(letter)  # A column that it uses may have gone since.
    outcome = roster.outcome
    counts = {each: len(on_roster(roster, each)) for each in AUDIENCES}
    counts["rest"] = outcome.people - len(roster.people)
    return page(
        "letters.html",
        status,
        assembly=mailing.assembly,
        roster=roster,
        audience=audience,
        audiences=AUDIENCES,
        counts=counts,
        total=len(mailing.ids),
        sheets=SHEETS,
        letter=letter,
        typed=typed or letter,
        edited=edited is not None,
        shown_version=_version(edited),
        faults=refusals or stale,
        ready=not stale and not refusals,
        sample=None if stale else next(mailing.sheets(letter, mailing.ids[:1]), None),
        gaps={} if stale else mailing.gaps(letter),
        common=COMMON,
        columns=list(mailing.columns()),
        saved=saved,
    )


@router.post("/{audience}")
def save_template(state: CurrentState, number: int, audience: str, form: Form) -> Response:
    text = form.text("text").replace("\r\n", "\n").replace("\r", "\n")
    typed = Letter(" ".join(form.text("subject").split()), text, spoken().code, form.ticket)
    with state.lock:
        _, mailing, edited = _mailing(state, number, audience)
        wanted = None if form.text("then") == "reset" or typed == mailing.default() else typed
        is_own = edited is not None and edited.ticket == form.ticket
        if form.text("version") != _version(edited) and wanted != edited and not is_own:
            outdated = [Fault.of(Message("outdated.letter"))]
            return _editor(state, number, audience, typed, outdated, status=409)
        if wanted and (faults := _faults(mailing, wanted)):
            return _editor(state, number, audience, typed, faults, status=422)
        keep_letter(state, mailing.assembly, audience, wanted)
    home = f"/assemblies/{number}/letters/{audience}"
    then = form.text("then")
    if then == "print":
        return onward(f"{home}/print")
    return onward(f"{home}/letters.{then}" if then in FORMATS else f"{home}?saved=yes")


def _faults(mailing: Mailing, letter: Letter) -> list[Fault]:
    if not letter.text:
        return [Fault.of(Message("bad-letter.empty"))]
    if len(letter.subject) + len(letter.text) > LONGEST:
        return [Fault.of(Message("bad-letter.long", most=LONGEST))]
    return mailing.faults(letter)


@router.get("/{audience}/print")
def show_sheets(state: CurrentState, number: int, audience: str, part: str = "") -> Response:
    _, mailing, edited = _mailing(state, number, audience)
    letter = edited or mailing.default()
    if mailing.faults(letter) or not mailing.ids:
        return onward(f"/assemblies/{number}/letters/{audience}")
    starts = range(0, len(mailing.ids), SHEETS)
    start = {str(turn): first for turn, first in enumerate(starts, 1)}.get(part, 0)
    return page(
        "print_letters.html",
        assembly=mailing.assembly,
        audience=audience,
        heading=AUDIENCES[audience],
        letters=list(mailing.sheets(letter, mailing.ids[start : start + SHEETS])),
        letter_language=letter.language,
        start=start,
        total=len(mailing.ids),
        part=start // SHEETS + 1,
        parts=len(starts),
    )


@router.get("/{audience}/letters.{ending}")
def download_letters(state: CurrentState, number: int, audience: str, ending: str) -> Response:
    if ending not in FORMATS:
        raise Missing
    _, mailing, edited = _mailing(state, number, audience)
    letter = edited or mailing.default()
    if mailing.faults(letter):
        return onward(f"/assemblies/{number}/letters/{audience}")
    rows = mailing.table(letter)
    name = f"letters-{audience}.{ending}"
    if ending == "csv" or len(rows) <= SHEETS:
        return download(spreadsheet(rows, "letters", ending), name)
    # Written here, a long workbook would hold up every other page.
    with state.store.scratch() as scratch:
        job = state.jobs.finish("read", scratch, Job(write_workbook, (rows, "letters")), _WRITING)
    if job.faults:
        return _editor(state, number, audience, refusals=job.faults, status=500)
    return download(job.news["content"], name)
