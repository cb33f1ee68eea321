"""The Quit button. A server for other computers has none of these routes."""

from fastapi import APIRouter, Response

from bylot.web.forms import Form
from bylot.web.pages import CurrentState
from bylot.web.pages.answers import onward, page

router = APIRouter()


@router.get("/quit")
def ask_to_quit(state: CurrentState) -> Response:
    return page("quit.html", runs=state.draws.running(), state=state.draws.state)


@router.post("/quit")
def quit_now(state: CurrentState, form: Form) -> Response:
    if state.draws.running() and not form.text("sure"):
        return onward("/quit")
    state.jobs.close()
    answer = page("stopped.html", folder=str(state.store.folder))
    state.quitting.set()
    return answer
