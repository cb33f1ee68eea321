"""Listening for a browser."""

import errno
import secrets
import socket
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

import bylot
from bylot.core.messages import Fault, Message
from bylot.web.guard import Access, is_loopback
from bylot.web.state import AppState

USUAL_PORT = 8642

_EVERYWHERE = ("0.0.0.0", "::")


def serve(
    folder: Path,
    host: str,
    port: int | None,
    announce: Callable[[str], None],
    language: str | None = None,
) -> None:
    """Serve until the process is told to end. `announce` gets the link once it will work."""
    access = access_for(host)
    with _listen(host, port) as listener, closing(AppState(folder)) as state:
        state.warm_up()  # First, so that it compiles while the rest is imported.
        import uvicorn

        from bylot.web.app import make_app

        config = uvicorn.Config(
            make_app(state, access, language),
            lifespan="off",
            ws="none",
            log_level="warning",
            access_log=False,  # An address may hold the token, or a name that was looked up.
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=2,
        )
        announce(link(access, listener.getsockname()[1]))
        uvicorn.Server(config).run([listener])


def access_for(host: str) -> Access:
    """An address that other computers may reach gets a fresh token."""
    return Access(host, None if is_loopback(host) else secrets.token_urlsafe(32))


def link(access: Access, port: int) -> str:
    host = socket.gethostname() if access.host in _EVERYWHERE else access.host
    address = f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"
    return f"{address}?token={access.token}" if access.token else address


def _listen(host: str, port: int | None) -> socket.socket:
    """Listen on this port, or else on the usual one or, if that is taken, on any."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        if not host.strip():
            raise ValueError("it is empty")
        return socket.create_server((host, USUAL_PORT if port is None else port), family=family)
    except (OSError, OverflowError, TypeError, ValueError) as error:
        taken = getattr(error, "errno", None) == errno.EADDRINUSE
        if taken and port is None:
            return _listen(host, 0)
        reason = str(getattr(error, "strerror", None) or error).partition(" (while")[0]
        key = "cannot-listen.taken" if taken else "cannot-listen"
        message = Message(key, host=host, port=port or USUAL_PORT, reason=reason)
        raise bylot.InputError(Fault.of(message)) from None
