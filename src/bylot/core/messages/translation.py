"""A language other than English: its words from a gettext catalogue, and its formats from Babel.

A translation that is missing, marked fuzzy or faulty is passed over for the English.
"""

import re
from collections.abc import Sequence
from datetime import date
from gettext import c2py
from pathlib import Path

from babel import Locale, UnknownLocaleError
from babel.dates import format_date
from babel.lists import format_list
from babel.messages import Catalog
from babel.messages import Message as Entry
from babel.messages.pofile import PoFileError, read_po
from babel.numbers import get_decimal_symbol, get_group_symbol

from bylot.core.messages.labels import FIELD, with_fields
from bylot.core.messages.language import ENGLISH, Language
from bylot.core.messages.template import has_words
from bylot.core.messages.translation_checks import label_flaws, template_flaws


class UnreadableError(Exception):
    """A catalogue is not in the format of gettext."""


def read_catalogue(path: Path) -> Catalog:
    try:
        with path.open("rb") as file:
            catalogue = read_po(file, locale=path.stem, abort_invalid=True)
        c2py(catalogue.plural_expr)
    except (OSError, PoFileError, ValueError, LookupError, SyntaxError) as error:
        raise UnreadableError(f"{path.name}: {error}") from error
    return catalogue


def read_translation(path: Path) -> "Translation":
    return Translation(path.stem, read_catalogue(path))


def forms_of(text: str | Sequence[str] | None) -> tuple[str, ...]:
    """An entry's English or its translation, as one text for each plural form."""
    return (text or "",) if text is None or isinstance(text, str) else tuple(text)


class Translation(Language):
    def __init__(self, code: str, catalogue: Catalog) -> None:
        self.code = code.replace("_", "-")
        self.machine_translated = "machine" in catalogue.last_translator.lower()
        self._catalogue = catalogue
        self._rule = c2py(catalogue.plural_expr)
        self._sound: dict[tuple[str | None, str], tuple[str, ...]] = {}
        try:
            self._locale = Locale.parse(self.code, sep="-")
        except (UnknownLocaleError, ValueError):
            self._locale = Locale("en", "GB")
        signs = {",": get_group_symbol(self._locale), ".": get_decimal_symbol(self._locale)}
        self._signs = str.maketrans(signs)
        percent = self._locale.percent_formats[None].pattern.partition(";")[0]
        self._percent = re.sub("[#0,.]+", "{}", percent)

    def words(self, source: str, context: str | None = None) -> str:
        forms = self._forms(source, context)
        return forms[min(self.plural_form(1), len(forms) - 1)] if forms else source

    def counted_words(self, one: str, many: str, count: float, context: str | None = None) -> str:
        entry = self._entry(one, context)
        forms = self._forms(one, context) if entry and forms_of(entry.id) == (one, many) else ()
        if not forms:
            return ENGLISH.counted_words(one, many, count)
        return self.choose(forms, count, lambda form: set(FIELD.findall(form)) - {""})

    def template(self, key: str, source: str) -> str | None:
        if not has_words(source):
            return source
        if (key, source) not in self._sound:
            entry = self._entry(source, key)
            text = forms_of(entry.string)[0] if entry else ""
            is_sound = text and not template_flaws(source, text, self._catalogue.num_plurals)
            self._sound[key, source] = (text,) if is_sound else ()
        return next(iter(self._sound[key, source]), None)

    def plural_form(self, count: object) -> int:
        try:
            if count == (whole := int(count)):  # type: ignore[call-overload]
                return int(self._rule(abs(whole)))
        except (ArithmeticError, TypeError, ValueError):
            pass
        return self._catalogue.num_plurals - 1

    def figure(self, english: str) -> str:
        number = english.removesuffix("%").translate(self._signs)
        return self._percent.format(number) if english.endswith("%") else number

    def day(self, day: date) -> str:
        return format_date(day, "long", self._locale)

    def listed(self, words: Sequence[str]) -> str:
        return format_list(words, locale=self._locale)

    def quoted(self, text: str) -> str:
        return with_fields(self.words("“%(text)s”"), {"text": text})

    def _entry(self, source: str, context: str | None) -> Entry | None:
        entry = self._catalogue.get(source, context) if source else None
        return None if entry is None or entry.fuzzy else entry

    def _forms(self, source: str, context: str | None) -> tuple[str, ...]:
        """A label's translations if they are sound. Each is checked when it is first needed."""
        if (entry := self._entry(source, context)) is None:
            return ()
        if (context, source) not in self._sound:
            forms = forms_of(entry.string)
            flaws = label_flaws(forms_of(entry.id), forms, self._catalogue.num_plurals)
            self._sound[context, source] = () if flaws or not all(forms) else forms
        return self._sound[context, source]
