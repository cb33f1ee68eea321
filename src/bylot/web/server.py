"""Listening for a browser."""

import errno
import html
import secrets
import socket
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, nullcontext
from pathlib import Path

import bylot
from bylot.core.messages import Fault, Message
from bylot.web.guard import Access, is_loopback
from bylot.web.private_files import save
from bylot.web.state import AppState

USUAL_PORT = 8642

_EVERYWHERE = ("0.0.0.0", "::")


def serve(
    folder: Path,
    host: str,
    port: int | None,
    announce: Callable[[str, str], None],
    language: str | None = None,
    private: bool = False,
) -> None:
    """Serve until the process is told to end.

    Once the link will work, `announce` gets it, and an address for a browser's command line.
    """
    access = access_for(host, private)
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
        address = link(access, listener.getsockname()[1])
        with _way_in(state, address) if access.token else nullcontext(address) as way_in:
            announce(address, way_in)
            uvicorn.Server(config).run([listener])


def is_on_network(host: str) -> bool:
    """Whether other computers may reach this address."""
    return not is_loopback(host)


def access_for(host: str, private: bool = False) -> Access:
    """A private server, and any that other computers may reach, gets a fresh token."""
    return Access(host, secrets.token_urlsafe(32) if private or is_on_network(host) else None)


def link(access: Access, port: int) -> str:
    host = socket.gethostname() if access.host in _EVERYWHERE else access.host
    address = f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"
    return f"{address}?token={access.token}" if access.token else address


@contextmanager
def _way_in(state: AppState, address: str) -> Iterator[str]:
    """A private page that leads to the address, since every account can read a command line."""
    target = html.escape(address)
    page = (
        f'<!DOCTYPE html><meta charset="utf-8"><meta http-equiv="refresh" content="0;url={target}">'
        f'<title>bylot</title><a href="{target}">bylot</a>\n'
    )
    with state.store.scratch() as scratch:
        save(scratch / "open.html", page.encode())
        yield (scratch / "open.html").as_uri()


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
