"""A made-up language, `qq`, that puts brackets around every marked text. What it misses shows."""

import re
from contextlib import ExitStack, contextmanager
from html.parser import HTMLParser
from pathlib import Path
from unittest.mock import patch

from bylot.core.messages import languages
from bylot.core.messages.language import Language
from bylot.core.messages.template import has_words

PRELUDE = (
    f"import sys; sys.path.append({str(Path(__file__).parent)!r}); "
    "import pseudo_language; pseudo_language.install(); "
)
"""Put before the code of `python -c`, this teaches the language to another process."""

_READ_ALOUD = ("alt", "aria-label", "placeholder", "title")
_NOT_PROSE = ("code", "kbd", "pre", "script", "style", "textarea")
_EMPTY = ("br", "col", "hr", "img", "input", "link", "meta", "wbr")
_installed = ExitStack()


class Pseudo(Language):
    code = "qq"
    machine_translated = True

    def words(self, source, context=None):
        """The fields stay outside the brackets, since English may be passed in as a field."""
        opened = re.sub(
            r"<[^<>]*>|(%\(\w+\)s)", lambda it: f"⟧{it[1]}⟦" if it[1] else it[0], source
        )
        return f"⟦{opened}⟧"

    def counted_words(self, one, many, count, context=None):
        return self.words(one if count == 1 else many)

    def template(self, key, source):
        return f"⟦{source}⟧" if has_words(source) else source

    def day(self, day):
        return f"⟦{super().day(day)}⟧"

    def listed(self, words):
        return ", ".join(words)


PSEUDO = Pseudo()


@contextmanager
def pseudo_language():
    """Within the block, `qq` is one of this process's languages."""
    load = languages._load
    with (
        patch.dict(languages.available(), qq="Pseudo"),
        patch.object(languages, "_load", lambda code: PSEUDO if code == "qq" else load(code)),
    ):
        yield PSEUDO


def install():
    _installed.enter_context(pseudo_language())


def unmarked(page, allowed=()):
    """The pieces of a page in `qq` that a reader meets and that would stay English.

    `allowed` are the user's own words. Code, and elements with translate="no", are passed over.
    """
    reader = _Reader()
    reader.feed(page)
    reader.close()
    words = sorted({"bylot", *map(str, allowed)}, key=len, reverse=True)
    known = re.compile(rf"(?<!\w)(?:{'|'.join(map(re.escape, words))})(?!\w)")
    pieces = (" ".join(piece.split()) for piece in reader.pieces)
    return [piece for piece in pieces if re.search(r"\b[^\W\d_]{2,}\b", known.sub("", piece))]


def _outside_brackets(text, depth=0):
    """The pieces of the text that no brackets hold, and how many are open at its end."""
    pieces = []
    for piece in re.split("([⟦⟧])", text):
        depth += (piece == "⟦") - (piece == "⟧")
        if depth <= 0 and piece != "⟧":
            pieces.append(piece)
    return pieces, depth


class _Reader(HTMLParser):
    def __init__(self):
        super().__init__()
        self.pieces = []
        self._depth = 0
        self._passed_over = []

    def handle_starttag(self, tag, attrs):
        attributes = dict(attrs)
        is_exempt = attributes.get("translate") == "no"
        if not is_exempt and not self._passed_over:
            is_button = attributes.get("type") in ("button", "submit") and tag == "input"
            for name in (*_READ_ALOUD, *["value"] * is_button):
                self.pieces += _outside_brackets(attributes.get(name) or "")[0]
        if tag not in _EMPTY and (is_exempt or tag in _NOT_PROSE or tag in self._passed_over):
            self._passed_over.append(tag)

    def handle_endtag(self, tag):
        if self._passed_over[-1:] == [tag]:
            self._passed_over.pop()

    def handle_data(self, data):
        pieces, self._depth = _outside_brackets(data, self._depth)
        if not self._passed_over:
            self.pieces += pieces
