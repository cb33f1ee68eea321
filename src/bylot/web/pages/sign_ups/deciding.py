"""Guesses, eligibility and undoing."""

from dataclasses import replace

from fastapi import APIRouter, Response

import bylot
from bylot.application.overview.results import Setting
from bylot.core.canonical.folding import fold
from bylot.core.messages import Fault, Message
from bylot.web.forms import Form, garbled
from bylot.web.jobs import Job
from bylot.web.pages import CurrentState
from bylot.web.pages.answers import onward
from bylot.web.pages.sign_ups.shared import address, places, save, show
from bylot.web.schema.inputs import NOTED, Inputs
from bylot.web.sign_ups.agenda import Agenda
from bylot.web.sign_ups.decisions import decide, undo
from bylot.web.state import AppState

router = APIRouter()


@router.post("/guesses")
def answer_guesses(state: CurrentState, number: int, form: Form) -> Response:
    def change(agenda: Agenda) -> Inputs:
        accepted = places(form.texts.get("guess", []), len(agenda.guesses))
        settings: list[Setting] = []
        for place, guess in enumerate(agenda.guesses):
            declined = Setting((NOTED, "guess", *guess[0].key), guess[0].value)
            settings += guess if place in accepted else [declined]
        return decide(agenda.inputs, settings)

    save(state, number, form, change)
    return onward(f"/assemblies/{number}/files")


@router.post("/undo")
def undo_decisions(state: CurrentState, number: int, form: Form) -> Response:
    named = form.texts.get("decision", [])
    with state.lock:
        assembly = state.assemblies.as_shown(number, form.text("version"))
        inputs = assembly.inputs
        inputs = undo(inputs, [one.number for one in inputs.decisions if str(one.number) in named])
        fields = [Setting((key,), None) for key in ("id", "household") if key in named]
        state.assemblies.change(replace(assembly, inputs=decide(inputs, fields)), {})
    return onward(f"/assemblies/{number}/files#decisions")


@router.get("/eligibility")
def show_eligibility(state: CurrentState, number: int, question: str = "") -> Response:
    return _eligibility(state, number, question)


def _eligibility(state: AppState, number: int, heading: str, *refusals: Fault) -> Response:
    def contents(agenda: Agenda, _: Job) -> dict[str, object]:
        questions = [one for one in agenda.overview.questions if one.answers]
        question = next((one for one in questions if fold(one.heading) == fold(heading)), None)
        rules = agenda.inputs.settings().get("eligible", {})
        guessed = {guess[0].key[-1]: guess[0].value for guess in agenda.guesses}
        allowed = rules.get(heading) or guessed.get(heading, ())
        allowed = set(map(fold, allowed)) if isinstance(allowed, list) else set()
        answers = question.answers if question else ()
        return {
            "questions": questions,
            "question": question,
            "heading": heading,
            "is_rule": heading in rules,
            "ticked": [answer.text for answer in answers if fold(answer.text) in allowed],
        }

    return show(state, number, "eligibility.html", contents, refusals)


@router.post("/eligibility")
def set_eligibility(state: CurrentState, number: int, form: Form) -> Response:
    if len(headings := form.chosen("question")) != 1:
        raise garbled()
    answers = None if form.text("then") == "remove" else list(form.chosen("answer"))
    if answers == []:
        fault = bylot.Fault.of(Message("no-choice.answers"))
        return _eligibility(state, number, headings[0], fault)
    setting = Setting(("eligible", headings[0]), answers)
    save(state, number, form, lambda agenda: decide(agenda.inputs, [setting]))
    if answers is None:
        return onward(f"/assemblies/{number}/files")
    return onward(address(number, "eligibility", question=headings[0]))
