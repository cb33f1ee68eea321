"""Who may talk to the app, and what the browser may do with its pages."""

import hmac
import ipaddress
import re
import socket
from dataclasses import dataclass

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from bylot.core.messages.labels import gettext
from bylot.core.messages.language import speaking
from bylot.core.messages.languages import language_of
from bylot.web.languages import preferred

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
        "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    "Cache-Control": "no-store",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    # With no-referrer, a browser would hide the Origin of our own forms.
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}
_HOST = re.compile(r"(?:\[([0-9a-f:.]+)\]|([a-z0-9._-]+))(?::[0-9]{1,5})?")
_LOOPBACK = ("localhost", "127.0.0.1", "::1")


@dataclass(frozen=True)
class Access:
    """The address that the server listens on, and the token that it asks for."""

    host: str = "127.0.0.1"
    token: str | None = None

    def __post_init__(self) -> None:
        if not self.token and not is_loopback(self.host):
            raise ValueError("An address that other computers can reach needs a token.")


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


class Guard:
    """Wraps the whole app, so that its errors get the headers too."""

    def __init__(self, app: ASGIApp, access: Access, language: str | None = None) -> None:
        self._app = app
        self._language = language
        self._token = access.token
        self._names = {*_LOOPBACK, access.host.lower()}
        if not is_loopback(access.host):
            computer = socket.gethostname().lower()
            self._names |= {computer, f"{computer}.local"}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        if scope["type"] == "http":
            request = HTTPConnection(scope)
            code = self._language or preferred(request.headers.get("accept-language", ""))
            with speaking(language_of(code)):
                answer = self._foreign(request) or self._without_token(request) or self._app
            await answer(scope, receive, send_guarded)

    def _foreign(self, request: HTTPConnection) -> Response | None:
        """Refuse what another site makes a browser send, also under a name that it points here."""
        hosts = [host.lower() for host in request.headers.getlist("host")]
        named = _HOST.fullmatch(hosts[0]) if len(hosts) == 1 else None
        reached = (request.scope.get("server") or ("",))[0]
        if named is None or (named[1] or named[2]) not in {*self._names, reached}:
            return _refusal(gettext("Open bylot at the address that it printed."), 400)
        origins = request.headers.getlist("origin")
        ours = all(origin.lower() == f"http://{hosts[0]}" for origin in origins)
        if request.headers.get("sec-fetch-site") in ("cross-site", "same-site"):
            is_link = request.headers.get("sec-fetch-dest") == "document"
            ours = ours and is_link and request.scope["method"] == "GET"
        return None if ours else _refusal(gettext("bylot answers only its own pages."), 403)

    def _without_token(self, request: HTTPConnection) -> Response | None:
        if not self._token:
            return None
        # Cookies take no notice of ports, so each port has its own.
        cookie = f"bylot-{(request.scope.get('server') or ('', ''))[1]}"
        if self._is_token(request.query_params.get("token")):
            answer = RedirectResponse("/", 303)
            answer.set_cookie(cookie, self._token, httponly=True, samesite="lax")
            return answer
        if self._is_token(request.cookies.get(cookie)):
            return None
        return _refusal(gettext("Open the whole link that bylot printed, with its token."), 403)

    def _is_token(self, text: str | None) -> bool:
        given = (text or "").encode(errors="replace")
        wanted = (self._token or "").encode(errors="replace")
        return hmac.compare_digest(given, wanted)


def _refusal(sentence: str, status: int) -> Response:
    return PlainTextResponse(f"{sentence}\n", status)
