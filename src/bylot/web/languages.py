"""Answering each request in its reader's language.

That is the one picked with the switch on the page, or else the one given to `bylot serve`, or else
the browser's.
"""

import re
from contextvars import ContextVar
from urllib.parse import quote, urlencode, urlsplit

from starlette.requests import HTTPConnection
from starlette.responses import RedirectResponse, Response
from starlette.types import ASGIApp, Receive, Scope, Send

from bylot.core.messages.language import ENGLISH, speaking
from bylot.core.messages.languages import available, best_code, language_of

_COOKIE = "bylot-language"
_COOKIE_SECONDS = 365 * 86_400
_SWITCH = "/language/"
_OUR_PATH = re.compile(r"/(?![/\\])[!-~]*")
_WISH = re.compile(r"\s*([\w*-]+)\s*(?:;\s*q\s*=\s*(\d(?:\.\d*)?)\s*)?", re.IGNORECASE)

_page = ContextVar("page", default="/")


class InReadersLanguage:
    """Wraps the app, so that its apologies are translated too."""

    def __init__(self, app: ASGIApp, default: str | None = None) -> None:
        self._app = app
        self._default = default

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        request = HTTPConnection(scope)
        if scope["path"].startswith(_SWITCH) and (code := best_code(scope["path"][len(_SWITCH) :])):
            await _switch(request, code)(scope, receive, send)
            return
        picked = best_code(request.cookies.get(_COOKIE, ""))
        code = picked or self._default or preferred(request.headers.get("accept-language", ""))
        _page.set(_way_back(request))
        with speaking(language_of(code)):
            await self._app(scope, receive, send)


def preferred(header: str) -> str:
    """The code of the language that an Accept-Language header likes best."""
    wishes = filter(None, map(_WISH.fullmatch, header.split(",")))
    weighed = [(float(wish[2] or 1), best_code(wish[1])) for wish in wishes]
    possible = [(weight, code) for weight, code in weighed if weight > 0 and code]
    return max(possible, key=lambda wish: wish[0])[1] if possible else ENGLISH.code


def switches() -> list[tuple[str, str, str]]:
    """Each language's tag and name, and the address that shows the present page in it."""
    back = urlencode({"back": _page.get()})
    return [
        (code.replace("_", "-"), name, f"{_SWITCH}{code}?{back}")
        for code, name in available().items()
    ]


def _switch(request: HTTPConnection, code: str) -> Response:
    back = request.query_params.get("back", "")
    answer = RedirectResponse(back if _OUR_PATH.fullmatch(back) else "/", 303)
    secure = request.scope.get("scheme") == "https"
    answer.set_cookie(_COOKIE, code, _COOKIE_SECONDS, secure=secure, httponly=True, samesite="lax")
    return answer


def _way_back(request: HTTPConnection) -> str:
    """The answer to a form cannot be asked for again, so from there it is the form's page."""
    if request.scope["method"] == "GET":
        path = quote(request.scope["path"])
        query = request.scope["query_string"].decode("latin-1")
        return f"{path}?{query}" if query else path
    try:
        return urlsplit(request.headers.get("referer", "/")).path
    except ValueError:
        return "/"
