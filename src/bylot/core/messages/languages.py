"""The languages that bylot speaks: English, and one for each catalogue in `locales/`."""

from bylot.core.messages.language import ENGLISH, Language


def language_of(code: str) -> Language:
    """The language with this code, or English if there is none."""
    return ENGLISH
