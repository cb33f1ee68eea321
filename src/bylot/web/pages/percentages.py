"""Step 2: quotas from the population's head counts or percentages."""

import re

from fastapi import APIRouter, Response

import bylot
from bylot.core.limits import MOST_SEATS
from bylot.core.messages import Fault, Message
from bylot.web.forms import Form
from bylot.web.pages import CurrentState
from bylot.web.pages.answers import onward, page
from bylot.web.pages.files import look, seats
from bylot.web.state import AppState

router = APIRouter(prefix="/assemblies/{number:int}")


@router.get("/percentages")
def show_percentages(state: CurrentState, number: int) -> Response:
    assembly = state.store.assembly(number)
    typed = {(feature, value): text for feature, value, text in assembly.percentages}
    return _percentages(state, number, typed, assembly.inputs.size or "", assembly.slack)


def _percentages(
    state: AppState,
    number: int,
    typed: dict[tuple[str, str], str],
    size: int | str,
    slack: int | str,
    faults: tuple[bylot.Fault, ...] = (),
) -> Response:
    assembly, job = look(state, number)
    active = job.active
    features = job.news.get("features")
    if features is None or (active and not features):
        if active:
            return page("reading.html", assembly=assembly, step="quotas")
        return onward(f"/assemblies/{number}/files")
    return page(
        "percentages.html",
        422 if faults else 200,
        assembly=assembly,
        features={
            feature: sorted(values.items(), key=lambda pair: _naturally(pair[0]))
            for feature, values in features.items()
            if 1 < len(values) < sum(values.values()) and feature not in assembly.inputs.household
        },
        typed=typed,
        size=size,
        slack=slack,
        faults=faults,
    )


@router.post("/percentages")
def apportion(state: CurrentState, number: int, form: Form) -> Response:
    rows = form.rows("feature", "value", texts=("percent",))
    typed = {(feature, value): text for feature, value, text in rows}
    used = {feature for feature, _, text in rows if text}
    try:
        if not used:
            raise bylot.InputError(Fault.of(Message("no-percentages")))
        size = seats(form)
        slack = form.whole("slack", 0, MOST_SEATS, "bad-number.slack")
        shares = [(feature, value, text) for feature, value, text in rows if feature in used]
        with state.lock:
            state.assemblies.apportion(state.store.assembly(number), size, shares, slack)
    except bylot.InputError as error:
        return _percentages(
            state, number, typed, form.text("size"), form.text("slack"), error.faults
        )
    return onward(f"/assemblies/{number}/quotas")


def _naturally(value: str) -> str:
    """A key that puts 9 before 10."""
    return re.sub("[0-9]+", lambda digits: digits[0].zfill(12), value.casefold())
