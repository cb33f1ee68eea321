"""The languages that bylot speaks: English, and one for each catalogue in `locales/`."""

import re
from collections.abc import Mapping
from functools import cache
from pathlib import Path

from bylot.core.messages.language import ENGLISH, Language

FOLDER = Path(__file__).parents[2] / "locales"

_NAME = re.compile(r'^"Language-Team: *([^<\\"]*[^ <\\"])', re.MULTILINE)


@cache
def available() -> Mapping[str, str]:
    """Each language's own name for itself, by its code. This loads no catalogue."""
    others = {path.stem: _name(path) for path in sorted(FOLDER.glob("[!.]*.po"))}
    return {ENGLISH.code: "English"} | others


def best_code(wanted: str) -> str | None:
    """The code of the language that suits a tag such as `de` or `de-AT`, if there is one."""
    codes = {code.lower().replace("_", "-"): code for code in available()}
    tag = wanted.strip().lower().replace("_", "-")
    return codes.get(tag) or codes.get(tag.partition("-")[0])


def language_of(wanted: str) -> Language:
    """The language that suits this tag, or English if there is none."""
    code = best_code(wanted)
    return ENGLISH if code in (None, ENGLISH.code) else _load(code)


@cache
def _load(code: str) -> Language:
    from bylot.core.messages.translation import UnreadableError, read_translation

    try:
        return read_translation(FOLDER / f"{code}.po")
    except UnreadableError:
        return ENGLISH


def _name(path: Path) -> str:
    try:
        with path.open(encoding="utf-8", errors="replace") as file:
            found = _NAME.search(file.read(4096))
    except OSError:
        found = None
    return found[1] if found else path.stem
