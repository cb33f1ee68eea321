"""An assembly's name, organiser and date."""

from dataclasses import replace
from datetime import date
from typing import Any

from fastapi import APIRouter, HTTPException, Response

from bylot.core.messages.labels import gettext
from bylot.web.assemblies import Outdated
from bylot.web.forms import Fields, Form
from bylot.web.pages import CurrentState
from bylot.web.pages.answers import onward, page

_MOST_CHARACTERS = 200

router = APIRouter(prefix="/assemblies/{number:int}")


@router.get("/details")
def show_details(state: CurrentState, number: int, saved: str = "") -> Response:
    assembly = state.store.assembly(number)
    typed = {"name": assembly.name, "organiser": assembly.organiser, "meets": assembly.meets or ""}
    return page("details.html", assembly=assembly, typed=typed, saved=saved, outdated=False)


@router.post("/details")
def change_details(state: CurrentState, number: int, form: Form) -> Response:
    with state.lock:
        try:
            assembly = state.assemblies.as_shown(number, form.text("version"))
        except Outdated:
            assembly = state.store.assembly(number)
            typed = form.typed()
            return page(
                "details.html", 409, assembly=assembly, typed=typed, saved="", outdated=True
            )
        state.assemblies.change(replace(assembly, **details_in(form)), {})
    return onward(f"/assemblies/{number}/details?saved=yes")


def details_in(form: Fields) -> dict[str, Any]:
    """The fields of `Assembly` that the macro `detail_fields` asks for."""
    names = {name: " ".join(form.text(name).split()) for name in ("name", "organiser")}
    if max(map(len, names.values())) > _MOST_CHARACTERS:
        refusal = gettext(
            "A name may have at most %(most)s characters. Go back and shorten it.",
            most=_MOST_CHARACTERS,
        )
        raise HTTPException(422, refusal)
    try:
        meets = date.fromisoformat(form.text("meets")) if form.text("meets") else None
    except ValueError:
        refusal = gettext("The day was not understood. Go back and write it like 2030-03-25.")
        raise HTTPException(422, refusal) from None
    return {**names, "meets": meets}
