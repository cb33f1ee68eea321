"""Listening for a browser, from taking the data folder to giving it back."""

import asyncio
import errno
import socket
import threading
import time
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

import bylot
from bylot.core.messages import Fault, Message
from bylot.web import running
from bylot.web.access import Access
from bylot.web.state import AppState

USUAL_PORT = 8642

# Seconds.
_PATIENCE = 10.0  # For the folder's holder to say where it is, or to let go.
_FAREWELL = 1.0  # For the last page to fetch its styles.
_MINUTE = 60.0


def serve(
    folder: Path,
    access: Access,
    port: int | None,
    announce: Callable[[str, str], None],
    language: str | None = None,
    idle_minutes: int | None = None,
) -> running.Running | None:
    """Serve until told to end, or else return the server that has the folder already.

    Once a browser may set out, `announce` gets the link, and an address for its command line.
    With `idle_minutes`, it also ends after so long with no page open and no work to do.
    """
    state = _take(folder)
    if isinstance(state, running.Running):
        return state
    with (
        closing(state),
        _listen(access.host, port) as listener,
        running.noted(state.store.folder, access, listener.getsockname()[1]) as this,
    ):
        # The browser starts and the kernels compile while the rest is imported.
        announce(this.link, this.way_in(folder))
        state.warm_up()
        import uvicorn

        from bylot.web.app import make_app

        config = uvicorn.Config(
            running.Signing(make_app(state, access, language), this, state.quitting),
            lifespan="off",
            ws="none",
            log_level="warning",
            access_log=False,  # An address may hold the token, or a name that was looked up.
            use_colors=False,  # Or it would ask a standard output that may not exist.
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=2,
        )
        server = uvicorn.Server(config)

        def end_in_time() -> None:
            await_end(state, idle_minutes)
            time.sleep(_FAREWELL)
            server.should_exit = True

        threading.Thread(target=end_in_time, daemon=True).start()
        # Windows's usual loop would take over the handling of Ctrl-C.
        with asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner:
            runner.run(server.serve([listener]))
    return None


def await_end(state: AppState, idle_minutes: int | None) -> None:
    """Wait for Quit, or for so many idle minutes. They are counted, so sleep adds none."""
    idle = 0
    while not state.quitting.wait(_MINUTE):
        idle = 0 if state.visited.is_set() or state.jobs.at_work() else idle + 1
        state.visited.clear()
        if idle == idle_minutes:
            state.quitting.set()


def _take(folder: Path) -> AppState | running.Running:
    """The folder's state, or the server that holds it, which may just be starting or ending."""
    deadline = time.monotonic() + _PATIENCE
    while True:
        try:
            return AppState(folder)
        except bylot.InputError as error:
            if error.faults[0].code != "in-use" or time.monotonic() > deadline:
                raise
        if other := running.find(folder):
            return other
        time.sleep(0.1)


def _listen(host: str, port: int | None) -> socket.socket:
    """Listen on this port, or else on the usual one or, if that cannot be had, on any."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        if not host.strip():
            raise ValueError("it is empty")
        return socket.create_server((host, USUAL_PORT if port is None else port), family=family)
    except (OSError, OverflowError, TypeError, ValueError) as error:
        number = getattr(error, "errno", None)
        if port is None and number in (errno.EADDRINUSE, errno.EACCES):  # Windows reserves some.
            return _listen(host, 0)
        reason = str(getattr(error, "strerror", None) or error).partition(" (while")[0]
        key = "cannot-listen.taken" if number == errno.EADDRINUSE else "cannot-listen"
        message = Message(key, host=host, port=port or USUAL_PORT, reason=reason)
        raise bylot.InputError(Fault.of(message)) from None
