"""What the form of the draw's step chooses."""

from dataclasses import dataclass

import bylot
from bylot.core.limits import MOST_LINES, MOST_SEATS
from bylot.core.messages import Fault, Message
from bylot.web.forms import Fields, garbled
from bylot.web.schema.run import Kind, Terms
from bylot.web.seed_terms import random_seed, terms_of

CARRIED = (
    *("method", "way", "panels", "reserves", "approximate", "targets-file", "targets-name"),
    *("source", "digits", "occasion", "beacon-time", "seed"),
)
"""The fields that go from the form to the review, and from there to the draw or back."""

_MAY_BE_APPROXIMATE = ("maxent", "fair-leximin", "fair-goldilocks", "fair", "diverse")


@dataclass(frozen=True)
class Choices:
    """The fields are those of a `Run`."""

    kind: Kind
    method: str
    panels: int | None
    reserves: int
    approximate: bool
    terms: Terms | None
    seed: str | None


def choices_of(form: Fields) -> Choices:
    """Raises `InputError`."""
    if (method := form.text("method")) not in bylot.METHODS:
        raise garbled()
    approximate = bool(form.text("approximate"))
    if approximate and method not in _MAY_BE_APPROXIMATE:
        raise bylot.InputError(Fault.of(Message("unused-option.approximate-in-form")))
    if form.text("then") == "rehearse":
        return Choices("rehearsal", method, None, _reserves(form), approximate, *_rehearsed(form))
    if form.text("way") == "lottery":
        panels = form.whole("panels", 1, MOST_LINES, "bad-number.panels")
        return Choices("lottery", method, panels, 0, approximate, *_real(form))
    return Choices("draw", method, None, _reserves(form), approximate, *_real(form))


def proposed_reserves(people: int, seats: int) -> int:
    """One for every three seats, and at most half of those who would be left."""
    return max(0, min(round(seats / 3), (people - seats) // 2))


def _reserves(form: Fields) -> int:
    if not form.text("reserves"):
        return 0
    return form.whole("reserves", 0, MOST_SEATS, "bad-number.reserves")


def _real(form: Fields) -> tuple[Terms | None, str | None]:
    """Terms or a seed, and never both: a committed plan takes no seed that was typed before it."""
    source = form.text("source")
    if source and not form.text("seed"):
        return terms_of(form), None
    if source not in ("", "computer"):
        raise bylot.InputError(Fault.of(Message("two-seed-terms.typed")))
    return None, form.text("seed") or random_seed()


def _rehearsed(form: Fields) -> tuple[Terms, str | None]:
    """Only dice need practice, so any other rehearsal goes straight on to its panel."""
    if form.text("source") == "dice":
        return terms_of(form), None
    return Terms(), random_seed()
