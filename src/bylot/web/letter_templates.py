"""A letter's template: plain text, in which a word in braces stands for one person's own."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping

from bylot.core.messages import Fault, Message
from bylot.core.messages.labels import gettext
from bylot.core.messages.language import spoken
from bylot.core.spelling import nearest
from bylot.web.schema.members import Letter

LONGEST = 10_000
"""Characters of a template. With its values filled in, it must still fit a spreadsheet's cell."""

_BRACES = re.compile(r"\{\{|\}\}|\{([^{}\n]*)\}|[{}]")


def key_of(placeholder: str) -> str:
    """Letter case and spacing do not matter. A heading's own braces are typed as brackets."""
    return " ".join(placeholder.replace("{", "(").replace("}", ")").casefold().split())


def used(text: str) -> list[str]:
    """The key of each placeholder in the text."""
    return [key_of(found[1]) for found in _BRACES.finditer(text) if found[1] is not None]


def mistakes(text: str, known: Collection[str]) -> Iterator[Fault]:
    """Each placeholder that is not known, and each brace that has no partner."""
    for line, words in enumerate(text.split("\n"), 1):
        for found in _BRACES.finditer(words):
            if found[1] is not None and key_of(found[1]) not in known:
                close = nearest(key_of(found[1]), known, 0.6)
                key = "bad-letter.nearest" if close else "bad-letter.unknown"
                yield Fault.of(Message(key, line=line, typed=found[0], nearest=f"{{{close}}}"))
            elif found[0] in ("{", "}"):
                yield Fault.of(Message("bad-letter.brace", line=line, typed=found[0]))


class Template:
    """A text with no `mistakes`, taken apart once so that it is quick to fill in many times."""

    def __init__(self, text: str) -> None:
        self._parts: list[tuple[str, str | None]] = []
        end = 0
        for found in _BRACES.finditer(text):
            words = text[end : found.start()]
            is_brace = found[1] is None
            self._parts.append(
                (words + found[0][0], None) if is_brace else (words, key_of(found[1]))
            )
            end = found.end()
        self._parts.append((text[end:], None))

    def filled(self, values: Mapping[str, str]) -> str:
        """A value is never looked at, so braces in one are only text."""
        return "".join(words if key is None else words + values[key] for words, key in self._parts)


def split_at_subject(text: str) -> tuple[str, str]:
    """What a sheet has above its subject, which is any address and date, and what it has below."""
    paragraphs = text.split("\n\n")
    for end, paragraph in enumerate(paragraphs[:2], 1):
        if key_of(paragraph) == key_of("{today}"):
            return "\n\n".join(paragraphs[:end]), "\n\n".join(paragraphs[end:])
    return "", text


def default_letter(audience: str, address: str, blank: Collection[str]) -> Letter:
    """A letter in the reader's language, which leaves out what would be `blank` for everyone."""
    subject, *paragraphs = _default_words(audience)
    if "date" not in blank and audience != "rest":
        paragraphs.insert(1, gettext("The assembly first meets on %(date)s.", date="{date}"))
    greeting = gettext("Dear %(name)s,", name="{name}")
    parts = [
        address,
        "{today}",
        gettext("Dear volunteer,") if "name" in blank else greeting,
        *paragraphs,
        gettext("Yours sincerely,") + ("" if "organiser" in blank else "\n{organiser}"),
    ]
    return Letter(subject, "\n\n".join(filter(None, parts)), spoken().code)


def _default_words(audience: str) -> tuple[str, ...]:
    """The subject, and then the paragraphs. Placeholders are fields, which are not translated."""
    name = {"assembly": "{assembly}"}
    please_answer = gettext(
        "Please tell us soon whether you can take part. If you cannot, we will draw someone else "
        "for your seat."
    )
    return {
        "members": (
            gettext("You have been drawn for %(assembly)s", **name),
            gettext(
                "Thank you for volunteering for %(assembly)s. You have been drawn by lot, and we "
                "are glad to offer you a seat.",
                **name,
            ),
            please_answer,
        ),
        "new": (
            gettext("A seat for you in %(assembly)s", **name),
            gettext(
                "Thank you for volunteering for %(assembly)s. A seat has become free, and you have "
                "been drawn by lot to take it.",
                **name,
            ),
            please_answer,
        ),
        "reserves": (
            gettext("You are a reserve for %(assembly)s", **name),
            gettext(
                "Thank you for volunteering for %(assembly)s. You have been drawn by lot as a "
                "reserve. If a member drops out, we may offer you their seat.",
                **name,
            ),
            gettext("Please tell us if you are no longer available."),
        ),
        "rest": (
            gettext("The draw for %(assembly)s", **name),
            gettext(
                "Thank you for volunteering for %(assembly)s. More people volunteered than there "
                "are seats, so the members were drawn by lot. You were not drawn this time.",
                **name,
            ),
            gettext(
                "That is no judgement of you. If a seat becomes free that no reserve can take, you "
                "may still be drawn, and we will then write to you again."
            ),
        ),
    }[audience]
