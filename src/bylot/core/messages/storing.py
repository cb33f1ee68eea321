"""A message as JSON, so that it can be said later in any language.

Only what the sentence shows is kept: no unused field, and no more of a list or a text than is seen.
"""

import math
from numbers import Integral, Real
from typing import Any

from bylot.core.messages.catalogue import CATALOGUE
from bylot.core.messages.fault import Fault
from bylot.core.messages.labels import Label
from bylot.core.messages.message import Message
from bylot.core.messages.quoting import LONGEST_QUOTE, MOST_LISTED
from bylot.core.messages.template import styles_of


def stored(said: object, styles: frozenset[str] = frozenset({""})) -> Any:
    """A message, or a field that is shown in these styles, as data for JSON."""
    if isinstance(said, Message):
        used = styles_of(CATALOGUE[said.key].template)
        names = [name for name in used if name in said.fields]
        fields = {name: stored(said.fields[name], used[name]) for name in names}
        return {"key": said.key, "fields": fields}
    if isinstance(said, Fault):
        place = [said.file, said.row and int(said.row), said.column]
        return {"fault": stored(said.message), "code": said.code, "place": place}
    if isinstance(said, Label):
        return {"label": said[:]}
    if isinstance(said, list | tuple):
        seen = said[:MOST_LISTED] if styles <= {"listed", "quoted-list"} else said
        return {"items": [stored(item, styles) for item in seen], "more": len(said) - len(seen)}
    if isinstance(said, Integral) and str(said) == str(int(said)):
        return int(said)
    if isinstance(said, Real) and not isinstance(said, Integral) and math.isfinite(said):
        return float(said)
    if isinstance(text := str(said), Message):
        return stored(text)
    is_cut = styles <= {"quoted", "shown", "quoted-list"}
    return text[: LONGEST_QUOTE + 1] if is_cut else text


def restored(data: Any) -> Any:
    """What was `stored`.

    It raises LookupError, TypeError or ValueError if that no longer fits the catalogue.
    """
    if not isinstance(data, dict):
        return data
    if "key" in data:
        fields = {name: restored(field) for name, field in dict(data["fields"]).items()}
        return Message(data["key"], **fields)
    if "fault" in data:
        return Fault(data["code"], restored(data["fault"]), *data["place"])
    if "label" in data:
        return Label(data["label"])
    return [*map(restored, data["items"]), *[""] * data["more"]]
