"""Whether a translation can stand in for its English. Each flaw is a sentence for a translator."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from string import Formatter

from bylot.core.messages.labels import FIELD
from bylot.core.messages.template import plural_forms

_TAG = re.compile(r"<[^<>]*>")
_PAIRED_TAG = re.compile(r"<(/?)(?!br\b|wbr\b|img\b|input\b)(\w+)[^<>]*>")
_MARKUP_SIGN = re.compile(r'[<>"]|&#?\w+;')
_FLAG = re.compile(r"(?<![\w-])--[a-z]+(?:-[a-z]+)*")


def template_flaws(source: str, text: str, plurals: int) -> list[str]:
    """The flaws in the translation of a message, for a language with this many plural forms."""
    try:
        parts = list(_parts(text))
    except ValueError as error:
        return [f"Its braces cannot be read: {error}."]
    english = list(_parts(source))
    counts = {name for name, _, forms in english if forms}
    chosen = {name for name, _, forms in parts if forms}
    wanted = {written for _, written, forms in english if not forms}
    # A language may need a number where English says "one", or a plural where English has none.
    allowed = {f"{{{name}{style}}}" for name in counts for style in ("", ":,")}
    names = {name for name, _, _ in english if not name.startswith("--")}
    flaws = _differences(wanted, {written for _, written, forms in parts if not forms}, allowed)
    flaws += [f"It chooses by {name}, which is no field." for name in sorted(chosen - names)]
    flaws += [
        f"{written} needs {plurals} forms."
        for _, written, forms in parts
        if forms not in (0, plurals)
    ]
    if plurals > 1:
        flaws += [f"It lacks the forms {{{name}:…|…}}." for name in sorted(counts - chosen)]
    return flaws + _spacing_flaws(source, text)


def label_flaws(sources: Sequence[str], texts: Sequence[str], plurals: int) -> list[str]:
    """The flaws in the translation of a label or of a page's sentence, in all its plural forms."""
    if len(texts) != (needed := plurals if len(sources) > 1 else 1):
        return [f"It needs {needed} forms."]
    allowed = {field for source in sources for field in _fields(source)}
    flaws = []
    for place, text in enumerate(texts):
        source = sources[0 if place == 0 and len(texts) > 1 else -1]
        flaws += _differences(_fields(source), _fields(text), allowed)
        flaws += _differences(_FLAG.findall(source), _FLAG.findall(text))
        flaws += _markup_flaws(source, text) + _spacing_flaws(source, text)
    return list(dict.fromkeys(flaws))


def _parts(template: str) -> Iterator[tuple[str, str, int]]:
    """Each field and option: its name, how it is written, and its number of plural forms or 0."""
    for _, name, style, conversion in Formatter().parse(template):
        if name is None:
            continue
        written = name + (f"!{conversion}" if conversion else "") + (f":{style}" if style else "")
        forms = plural_forms(style or "")
        yield name, f"{{{written}}}", len(forms)
        for form in forms:
            yield from _parts(form)


def _fields(text: str) -> set[str]:
    return {found[0] for found in FIELD.finditer(text) if found[1]}


def _differences(
    wanted: Iterable[str], found: Iterable[str], allowed: Iterable[str] = ()
) -> list[str]:
    lacking = sorted(set(wanted).difference(found))
    extra = sorted(set(found).difference(wanted, allowed))
    return [
        *(f"It lacks {each}." for each in lacking),
        *(f"It has {each}, which the English has not." for each in extra),
    ]


def _markup_flaws(source: str, text: str) -> list[str]:
    """A page trusts a sentence's markup, so a translation may only put it in another order."""
    if Counter(_TAG.findall(text)) != Counter(_TAG.findall(source)):
        return [f"Its tags must be those of the English: {''.join(_TAG.findall(source)) or 'none'}"]
    if _is_nested(source) and not _is_nested(text):
        return ["Its tags do not close in order."]
    signs = _MARKUP_SIGN.findall(_TAG.sub("", text))
    return _differences((), signs, allowed=_MARKUP_SIGN.findall(_TAG.sub("", source)))


def _is_nested(text: str) -> bool:
    opened: list[str] = []
    for closing, name in _PAIRED_TAG.findall(text):
        if not closing:
            opened.append(name)
        elif not opened or opened.pop() != name:
            return False
    return not opened


def _spacing_flaws(source: str, text: str) -> list[str]:
    if (source[:1] == " ", source[-1:] == " ") != (text[:1] == " ", text[-1:] == " "):
        return ["It must start and end with a space just where the English does."]
    return []
