"""How a second start finds the server that holds a data folder.

The server leaves a note in the folder. It is as private as the data, which is all that its token
guards. A note may outlive its server, and another program may have the port by then. So it counts
only if whoever answers there can sign a challenge with the note's key.
"""

import hmac
import html
import http.client
import json
import secrets
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

from starlette.types import ASGIApp, Receive, Scope, Send

from bylot.core import system
from bylot.core.atomic import delete
from bylot.web.access import EVERYWHERE, Access
from bylot.web.private_files import DRAFT, save, save_json

# The next server clears away any drafts that a killed one has left.
_NOTE = f"{DRAFT}server.json"
_PAGE = f"{DRAFT}open.html"
_PATIENCE = 60.0  # Seconds. A server that is still starting lets the challenge wait.


@dataclass(frozen=True)
class Running:
    link: str
    host: str
    port: int
    key: str

    def way_in(self, folder: Path) -> str:
        """What to give a browser, whose command line every account may be able to read."""
        if "?token=" not in self.link or system.opens_links_privately():
            return self.link
        return (folder.absolute() / _PAGE).as_uri()

    def signature(self, challenge: bytes) -> bytes:
        return hmac.new(self.key.encode(), challenge, "sha256").hexdigest().encode()


@contextmanager
def noted(folder: Path, access: Access, port: int) -> Iterator[Running]:
    """Leave the note, and a private page that leads to the link. The caller holds the folder."""
    host = EVERYWHERE.get(access.host, access.host)
    running = Running(access.link(port), host, port, secrets.token_hex(32))
    target = html.escape(running.link)
    page = (
        f'<!DOCTYPE html><meta charset="utf-8"><meta http-equiv="refresh" content="0;url={target}">'
        f'<title>bylot</title><a href="{target}">bylot</a>\n'
    )
    try:
        save(folder / _PAGE, page.encode())
        save_json(folder / _NOTE, running)
        yield running
    finally:
        for name in (_NOTE, _PAGE):
            delete(folder / name)


def find(folder: Path) -> Running | None:
    """The server that the folder's note names, if it is still the one at that port."""
    challenge = secrets.token_hex(32)
    try:
        running = Running(**json.loads((folder / _NOTE).read_bytes()))
        connection = http.client.HTTPConnection(running.host, running.port, timeout=_PATIENCE)
        with closing(connection):
            connection.request("HEAD", "/", headers={"Bylot-Challenge": challenge})
            signature = connection.getresponse().getheader("Bylot-Signature", "")
        return running if signature.encode() == running.signature(challenge.encode()) else None
    except (OSError, ValueError, TypeError, http.client.HTTPException):
        return None


class Signing:
    """Wraps the app, and signs challenges for as long as it means to stay."""

    def __init__(self, app: ASGIApp, running: Running, quitting: threading.Event) -> None:
        self._app = app
        self._running = running
        self._quitting = quitting

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        challenge = dict(scope["headers"]).get(b"bylot-challenge")
        if challenge is None or self._quitting.is_set():
            await self._app(scope, receive, send)
            return
        headers = [(b"bylot-signature", self._running.signature(challenge))]
        await send({"type": "http.response.start", "status": 204, "headers": headers})
        await send({"type": "http.response.body"})
