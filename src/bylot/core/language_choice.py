"""The language that a user asks for by its code."""

from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.core.messages.language import Language, spoken
from bylot.core.messages.languages import available, best_code, language_of


def chosen_language(code: str | None) -> Language:
    """The language with this code, or without one the language that is being spoken."""
    if code is None:
        return spoken()
    if not isinstance(code, str) or best_code(code) is None:
        raise InputError(Fault.of(Message("bad-language", code=str(code), codes=[*available()])))
    return language_of(code)
