"""The routes put together, and what each kind of error looks like."""

import mimetypes
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp

from bylot.core.messages.labels import Label, gettext
from bylot.web.access import Access
from bylot.web.assemblies import Outdated
from bylot.web.guard import Guard
from bylot.web.jobs import Busy
from bylot.web.languages import InReadersLanguage
from bylot.web.pages import (
    closing,
    details,
    files,
    groups,
    home,
    letters,
    members,
    method,
    percentages,
    quitting,
    quotas,
    replace,
    replace_in_result,
    result,
    screen,
    seed,
    sign_ups,
    verify,
)
from bylot.web.pages.answers import page
from bylot.web.state import AppState
from bylot.web.store import Missing
from bylot.web.visits import Visits

_NOT_FOUND = Label("There is nothing here. It may have been deleted.")
_NO_TELEMETRY: Any = dict.fromkeys(("tracing", "metrics", "logs", "auto_configure"), False)
# Windows's registry may name other types, which the browser would refuse.
_TYPES = {".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}


def make_app(state: AppState, access: Access, language: str | None = None) -> ASGIApp:
    app = FastAPI(openapi_url=None, docs_url=None, redoc_url=None, telemetry=_NO_TELEMETRY)
    app.state.bylot = state
    for module in (
        home,
        details,
        closing,
        percentages,
        files,
        quotas,
        groups,
        method,
        result,
        seed,
        screen,
        members,
        replace,
        letters,
        replace_in_result,
        sign_ups,
        verify,
    ):
        app.include_router(module.router)
    if access.is_local:
        app.include_router(quitting.router)
    for ending, media_type in _TYPES.items():
        mimetypes.add_type(media_type, ending)
    app.mount("/static", StaticFiles(packages=[("bylot.web", "static")]))
    for kind in (HTTPException, Missing, Busy, Outdated, OSError, Exception):
        app.add_exception_handler(kind, _apology)
    routes = InReadersLanguage(app.build_middleware_stack(), language)
    app.middleware_stack = Visits(routes, state.visited, access.is_local)
    return Guard(app, access, language)


def _apology(request: Request, error: Exception) -> Response:
    status = 500
    message = gettext("bylot met a fault of its own. What was saved is safe. Please report it.")
    if isinstance(error, HTTPException):
        status = error.status_code
        message = _NOT_FOUND if status in (404, 405) else error.detail
    elif isinstance(error, Missing):
        status = 404
        message = _NOT_FOUND
    elif isinstance(error, Outdated):
        status = 409
        message = gettext(
            "This assembly has changed since the page was shown, perhaps in another tab. "
            "Nothing was saved. Go back and reload the page."
        )
    elif isinstance(error, Busy):
        status = 503
        message = gettext(
            "Too much work is waiting. Let some finish, or cancel some, and try again."
        )
    elif isinstance(error, OSError):
        message = gettext(
            "The data folder could not be read or written (%(reason)s).",
            reason=error.strerror or str(error),
        )
    return page("apology.html", status, message=message)
