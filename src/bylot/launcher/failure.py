"""Telling a user who has no terminal why bylot did not start.

The page is served once, and not saved. So it needs no room on the disk, reaches a browser that may
not read files, and is in the browser's language.
"""

import html
import re
import secrets
import sys
import threading
import traceback
import webbrowser
from http.server import BaseHTTPRequestHandler
from socketserver import ThreadingTCPServer

import bylot
from bylot.cli.output import remark
from bylot.core.messages import Fault, Message
from bylot.core.messages.labels import gettext, translated
from bylot.core.messages.language import speaking, spoken
from bylot.core.messages.languages import language_of

_PATIENCE = 120.0  # Seconds for a browser to start.
_STYLE = "max-width: 46rem; margin: 3rem auto; padding: 0 1rem; font: 100%/1.5 system-ui"


def report(error: Exception) -> None:
    """Print the reason if anything is listening, and show it in the browser."""
    reasons = _reasons(error)
    is_expected = isinstance(error, bylot.InputError | OSError)
    details = "" if is_expected else "".join(traceback.format_exception(error))
    lines: list[str | Fault] = [*details.splitlines(), *reasons]
    for line in lines:
        remark(line)
    if sys.stderr is None or not sys.stderr.isatty():
        _show(reasons, details)


def _reasons(error: Exception) -> tuple[Fault, ...]:
    if isinstance(error, bylot.InputError):
        return error.faults
    if isinstance(error, OSError):
        key = "failed.named-file" if error.filename else "failed.system"
        return (Fault.of(Message(key, file=error.filename, reason=error.strerror or str(error))),)
    return (Fault.of(Message("failed.start")),)


def _show(reasons: tuple[Fault, ...], details: str) -> None:
    path = f"/{secrets.token_hex(16)}"
    shown = threading.Event()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self) -> None:
            if self.path != path:
                self.send_error(404)
                return
            first_wish = re.split("[,;]", self.headers.get("Accept-Language", ""))[0]
            with speaking(language_of(first_wish)):
                page = _page(reasons, details).encode(errors="replace")
            self.send_response(200)
            self.send_header("Content-Type", "text/html; charset=utf-8")
            self.send_header("Content-Length", str(len(page)))
            self.end_headers()
            self.wfile.write(page)
            shown.set()

        def log_message(self, *_: object) -> None:
            """There may be no standard error to log to."""

    server = ThreadingTCPServer(("127.0.0.1", 0), Handler)
    server.daemon_threads = True
    threading.Thread(target=server.serve_forever, daemon=True).start()
    if webbrowser.open(f"http://127.0.0.1:{server.server_address[1]}{path}"):
        shown.wait(_PATIENCE)


def _page(reasons: tuple[Fault, ...], details: str) -> str:
    title = html.escape(gettext("bylot could not start"))
    paragraphs = "".join(f"<p>{html.escape(translated(reason))}</p>" for reason in reasons)
    return (
        f'<!DOCTYPE html><html lang="{spoken().code}"><title>{title}</title>'
        f'<main style="{_STYLE}; overflow-wrap: anywhere"><h1>{title}</h1>{paragraphs}'
        f'<pre style="white-space: pre-wrap">{html.escape(details)}</pre></main></html>\n'
    )
