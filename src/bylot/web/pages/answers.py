"""The three kinds of answer: a page, a file, and the way to another page."""

import json
import secrets
from functools import cache
from pathlib import Path
from urllib.parse import quote

from fastapi.responses import HTMLResponse, RedirectResponse, Response
from jinja2 import Environment

import bylot
from bylot.core.atomic import patiently
from bylot.core.limits import MOST_MEGABYTES
from bylot.core.messages.language import Language, spoken
from bylot.core.messages.templating import environment
from bylot.web import filters
from bylot.web.languages import switches
from bylot.web.messages import is_warning, name_option
from bylot.web.schema.run import REPAIRED_QUOTAS
from bylot.web.seed_terms import has_beacon
from bylot.web.store import Missing
from bylot.web.visits import is_local

GLANCE = 0.6
"""Seconds for which a page waits for quick work, rather than show that it is waiting."""


@cache
def _templates(language: Language) -> Environment:
    templates = environment("bylot.web", language, filters.visible, name_option)
    templates.filters |= {each.__name__: each for each in filters.FILTERS} | {"json": json.dumps}
    templates.tests["warning"] = is_warning
    templates.globals |= {
        "has_beacon": has_beacon,
        "describe": bylot.describe_method,
        "is_local": is_local,
        "language_switches": switches,
        "new_ticket": lambda: secrets.token_hex(16),
        "most_megabytes": MOST_MEGABYTES,
        "repaired_quotas": REPAIRED_QUOTAS,
        "version": bylot.__version__,
    }
    return templates


def page(template: str, status: int = 200, **context: object) -> Response:
    return HTMLResponse(_templates(spoken()).get_template(template).render(context), status)


def onward(path: str) -> Response:
    return RedirectResponse(path, 303)


def download(content: Path | bytes | None, name: str) -> Response:
    """A file to save. No browser shows it as one of these pages, whatever it holds."""
    # A header holds only ASCII, so other names are encoded as in RFC 6266.
    named = f'filename="{name}"' if name.isascii() else f"filename*=UTF-8''{quote(name, safe='')}"
    headers = {"Content-Disposition": f"attachment; {named}"}
    return Response(_bytes(content), headers=headers, media_type="application/octet-stream")


def picture(content: Path | bytes | None) -> Response:
    return Response(_bytes(content), media_type="image/png")


def _bytes(content: Path | bytes | None) -> bytes:
    if content is None:
        raise Missing
    try:
        return content if isinstance(content, bytes) else patiently(content.read_bytes)
    except FileNotFoundError:
        raise Missing from None
