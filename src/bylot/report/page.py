"""Filling a template, so that users' text stays text."""

import re
from functools import cache

from jinja2 import Environment

from bylot.core.messages.language import Language, spoken
from bylot.core.messages.templating import environment

_ACTS_ON_A_PAGE = re.compile(
    r"[\x00-\x1f\x7f-\x9f"  # Control characters.
    r"\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069"  # Changes of writing direction.
    r"\u2028\u2029\ud800-\udfff\ufffe\uffff]"  # Line breaks, and what was never text.
)


def render(template_name: str, **context: object) -> str:
    """A page from `templates/`. Every string that it prints is escaped and made `visible`."""
    return _environment(spoken()).get_template(template_name).render(context)


def visible(text: str) -> str:
    """The text with each character that would hide or reorder words spelt out, as in `\\u202e`."""
    return _ACTS_ON_A_PAGE.sub(lambda found: ascii(found[0])[1:-1], text)


@cache
def _environment(language: Language) -> Environment:
    templates = environment("bylot.report", language, visible)
    templates.keep_trailing_newline = True
    return templates
