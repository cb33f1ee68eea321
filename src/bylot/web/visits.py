"""That somebody is there, and whether they sit at this computer."""

import threading
from contextvars import ContextVar

from starlette.types import ASGIApp, Receive, Scope, Send

_local = ContextVar("local", default=False)


class Visits:
    """Wraps the app, so that its apologies know it too."""

    def __init__(self, app: ASGIApp, visited: threading.Event, local: bool) -> None:
        self._app = app
        self._visited = visited
        self._local = local

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        self._visited.set()
        _local.set(self._local)
        await self._app(scope, receive, send)


def is_local() -> bool:
    """Whether the present page is served to this computer alone."""
    return _local.get()
