"""Filling a template, so that users' text stays text."""

from functools import cache

from jinja2 import Environment

from bylot.core.messages.language import Language, spoken
from bylot.core.messages.templating import environment
from bylot.core.report_page import visible


def render(template_name: str, **context: object) -> str:
    """A page from `templates/`. Every string that it prints is escaped and made `visible`."""
    return _environment(spoken()).get_template(template_name).render(context)


@cache
def _environment(language: Language) -> Environment:
    templates = environment("bylot.report", language, visible)
    templates.keep_trailing_newline = True
    return templates
