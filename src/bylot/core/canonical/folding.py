"""The form in which names and values are compared and sorted."""

import re
import unicodedata

INVISIBLE = "\u00ad\u200b\u200c\u200d\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2060\ufeff"
_LOOK_ALIKES = {
    **dict.fromkeys(map(ord, "‐‑‒–—―−־"), "-"),
    **dict.fromkeys(map(ord, "‘’‚ʼ"), "'"),
    **dict.fromkeys(map(ord, "“”„"), '"'),
    **dict.fromkeys(map(ord, INVISIBLE), ""),
    ord("ı"): "i",
}
# Three decimals are left alone, since 1,000 may be a thousand.
_DECIMAL = re.compile(r"(-?\d+)[.,](?!\d{3}$)(\d+)")


def fold(text: str) -> str:
    """The form in which names and values are compared and sorted.

    It ignores letter case, stray spaces, the kind of dash or quotation mark, how accents are
    composed, and the difference between 3 and 3.0.
    """
    if text.isascii():
        text = text.lower()
    else:
        text = unicodedata.normalize("NFKC", text).casefold().translate(_LOOK_ALIKES)
        text = unicodedata.normalize("NFKC", text.replace("i\u0307", "i"))
    text = " ".join(text.split())
    if "-" in text:
        text = text.replace(" -", "-").replace("- ", "-")
    if number := _DECIMAL.fullmatch(text):
        return f"{number[1]}.{number[2]}" if number[2].strip("0") else number[1]
    return text
