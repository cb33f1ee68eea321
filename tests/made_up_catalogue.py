"""Catalogues that tests write, so that none depends on a real translation."""

from contextlib import contextmanager
from unittest.mock import patch

from babel.messages import Catalog
from babel.messages.pofile import write_po

from bylot.core.messages import languages
from bylot.core.messages.catalogue import CATALOGUE

RULES = {
    "de": "nplurals=2; plural=(n != 1);",
    "fr": "nplurals=2; plural=(n > 1);",
    "pl": "nplurals=3; plural=(n == 1 ? 0 : n % 10 >= 2 && n % 10 <= 4 ? 1 : 2);",
}


def write_catalogue(folder, code, texts, fuzzy=()):
    """`texts` has translations by a message's key, a label's English, or its two plural forms."""
    catalogue = Catalog(code, last_translator="machine", language_team=code.upper(), fuzzy=False)
    catalogue.mime_headers = [("Plural-Forms", RULES[code])]
    for source, text in texts.items():
        flags = ["fuzzy"] if source in fuzzy else []
        if source in CATALOGUE:
            catalogue.add(CATALOGUE[source].template, text, flags=flags, context=source)
        else:
            catalogue.add(source, text, flags=flags)
    with (folder / f"{code}.po").open("wb") as file:
        write_po(file, catalogue)


@contextmanager
def catalogues_in(folder):
    """Within the block, bylot's languages are those of this folder."""

    def forget():
        languages.available.cache_clear()
        languages._load.cache_clear()

    forget()
    try:
        with patch.object(languages, "FOLDER", folder):
            yield
    finally:
        forget()
