"""Reading entries of format 1, which stored each message as the command line's English sentence.

This is the only place where bylot looks at a message's words. Those sentences are on disk, and so
can no longer change. An entry is converted each time that it is loaded, and its file is left alone.
"""

import re
from typing import Any

from bylot.core.messages import Severity
from bylot.core.messages.language import ENGLISH, speaking
from bylot.web.messages import name_option

_QUOTATION_OR_FLAG = re.compile(r'"[^"]*"|(?<!\S)--[a-z]+(?:-[a-z]+)*')


def upgrade(entry: Any) -> Any:
    """The data of a draw.json or an outcome.json in the present format, whichever it was in."""
    if "notes" in entry:
        entry["notes"] = [_note(note) if isinstance(note, str) else note for note in entry["notes"]]
    if "messages" in entry:
        entry["messages"] = [
            fault if "severity" in fault else _fault(fault) for fault in entry["messages"]
        ]
    return entry


def _note(sentence: str) -> dict[str, Any]:
    severity = Severity.WARNING if sentence.startswith("Warning") else Severity.NOTE
    return {"message": _for_a_page(sentence), "severity": severity}


def _fault(fault: dict[str, Any]) -> dict[str, Any]:
    return fault | {"message": _for_a_page(fault["message"]), "severity": Severity.ERROR}


def _for_a_page(sentence: str) -> str:
    def reword(found: re.Match[str]) -> str:
        users_words = found[0].startswith('"')
        return found[0] if users_words else name_option(found[0])

    with speaking(ENGLISH):
        return _QUOTATION_OR_FLAG.sub(reword, sentence)
