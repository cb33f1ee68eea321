"""Who may talk to the app, and what the browser may do with its pages."""

import hmac
import socket

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from bylot.core.messages.labels import gettext
from bylot.core.messages.language import speaking
from bylot.core.messages.languages import language_of
from bylot.web.access import HOST, Access, is_loopback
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
_LOOPBACK = ("localhost", "127.0.0.1", "::1")
_ADDED_BY_PROXIES = ("forwarded", "via", "x-forwarded-", "x-real-ip")


class Guard:
    """Wraps the whole app, so that its errors get the headers too."""

    def __init__(self, app: ASGIApp, access: Access, language: str | None = None) -> None:
        self._app = app
        self._language = language
        self._token = access.token
        self._proxy = access.proxy
        self._is_local = access.is_local
        self._names = {*_LOOPBACK, access.host.lower(), _name_in(access.proxy or "localhost")}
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
                refusal = self._unannounced_proxy(request) or self._foreign(request)
                answer = refusal or self._without_token(request) or self._app
            await answer(self._as_sent(scope), receive, send_guarded)

    def _as_sent(self, scope: Scope) -> Scope:
        """The request as the browser sent it, whatever a proxy's headers claim."""
        if self._proxy is None:
            return scope
        sent = {**scope, "scheme": "https"}
        MutableHeaders(scope=sent)["host"] = self._proxy
        return sent

    def _unannounced_proxy(self, request: HTTPConnection) -> Response | None:
        """Its visitors would pass for the local user, who needs no token."""
        if self._token or not _is_passed_on(request):
            return None
        return _refusal(gettext("Behind a proxy, start bylot with --public-url."), 403)

    def _foreign(self, request: HTTPConnection) -> Response | None:
        """Refuse what another site makes a browser send, also under a name that it points here."""
        hosts = [host.lower() for host in request.headers.getlist("host")]
        name = _name_in(hosts[0]) if len(hosts) == 1 else None
        reached = (request.scope.get("server") or ("",))[0]
        if name is None or name not in {*self._names, reached}:
            return _refusal(gettext("Open bylot at the address that it printed."), 400)
        site = f"https://{self._proxy}" if self._proxy else f"http://{hosts[0]}"
        ours = all(origin.lower() == site for origin in request.headers.getlist("origin"))
        if request.headers.get("sec-fetch-site") in ("cross-site", "same-site"):
            is_link = request.headers.get("sec-fetch-dest") == "document"
            ours = ours and is_link and request.scope["method"] == "GET"
        return None if ours else _refusal(gettext("bylot answers only its own pages."), 403)

    def _without_token(self, request: HTTPConnection) -> Response | None:
        if not self._token:
            return None
        # Cookies take no notice of ports, so each port has its own.
        cookie = f"bylot-{(request.scope.get('server') or ('', ''))[1]}"
        if self._proxy:
            cookie = f"__Host-{cookie}"  # No other site of the same domain can set such a one.
        if self._is_token(request.query_params.get("token")):
            answer = RedirectResponse("/", 303)
            secure = self._proxy is not None
            answer.set_cookie(cookie, self._token, secure=secure, httponly=True, samesite="lax")
            return answer
        if self._is_token(request.cookies.get(cookie)):
            return None
        advice = gettext("Open the whole link that bylot printed, with its token.")
        if self._is_local:
            advice += " " + gettext("Or start bylot again, which opens it for you.")
        return _refusal(advice, 403)

    def _is_token(self, text: str | None) -> bool:
        given = (text or "").encode(errors="replace")
        wanted = (self._token or "").encode(errors="replace")
        return hmac.compare_digest(given, wanted)


def _name_in(host: str) -> str | None:
    found = HOST.fullmatch(host)
    return None if found is None else found[1] or found[2]


def _is_passed_on(request: HTTPConnection) -> bool:
    """Whether it shows signs of a proxy.

    nginx by default adds no header, but speaks HTTP/1.0. A local script may too, but no browser.
    """
    is_marked = any(name.startswith(_ADDED_BY_PROXIES) for name in request.headers)
    is_from_browser = request.headers.get("user-agent", "").startswith("Mozilla/")
    return is_marked or (is_from_browser and request.scope.get("http_version") == "1.0")


def _refusal(sentence: str, status: int) -> Response:
    return PlainTextResponse(f"{sentence}\n", status)
