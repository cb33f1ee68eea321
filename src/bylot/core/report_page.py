"""What the writer and the verifier of `report.html` agree on.

Specification: record-format.md, "The report".
"""

import hashlib
import html
import re

_ACTS_ON_A_PAGE = re.compile(
    r"[\x00-\x1f\x7f-\x9f"  # Control characters.
    r"\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069"  # Changes of writing direction.
    r"\u2028\u2029\ud800-\udfff\ufffe\uffff]"  # Line breaks, and what was never text.
)
_SPELT_OUT = re.compile(r"\\(?:[tnr]|x[0-9a-f]{2}|u[0-9a-f]{4})")
_MARKUP = re.compile(r"<style>[^<]*|<[^<>]*>")


def visible(text: str) -> str:
    """The text with each character that would hide or reorder words spelt out, as in `\\u202e`."""
    return _ACTS_ON_A_PAGE.sub(lambda found: ascii(found[0])[1:-1], text)


def meant(text: str) -> str:
    """The text with such spellings read back. A text and its `visible` form mean the same."""
    return _SPELT_OUT.sub(lambda found: found[0].encode().decode("unicode_escape"), text)


def checksum(page: str) -> str:
    """Of a page's words, whatever their markup and spacing. It shows an edit, not a forgery."""
    words = html.unescape(_MARKUP.sub(" ", page)).split()
    return hashlib.sha256(" ".join(words).encode(errors="replace")).hexdigest()
