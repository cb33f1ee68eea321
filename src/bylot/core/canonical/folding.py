"""The form in which names and values are compared and sorted (record-format.md, "Folding").

It decides the order of people and values, and so which panel a seed gives.
"""

import re
import unicodedata

# The soft hyphen, and marks of no width that join, break or set the direction of text.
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
    """Return the text in its folded form.

    It ignores letter case, stray spaces, the kind of dash or quotation mark, how accents are
    composed, and the difference between 3 and 3.0.
    """
    if text.isascii():  # Steps 1 to 3 come to no more than this.
        text = text.lower()
    else:
        text = unicodedata.normalize("NFKC", text).casefold().translate(_LOOK_ALIKES)
        # Case folding leaves a combining dot, U+0307, after the i of a Turkish İ.
        text = unicodedata.normalize("NFKC", text.replace("i\u0307", "i"))
    text = " ".join(text.split())  # Step 4.
    if "-" in text:  # Step 5.
        text = text.replace(" -", "-").replace("- ", "-")
    if number := _DECIMAL.fullmatch(text):  # Step 6.
        whole, decimals = number.groups()
        return f"{whole}.{decimals}" if decimals.strip("0") else whole
    return text


def fold_heading(text: str) -> str:
    """Like `fold`, but `Unique ID`, `unique_id` and `UniqueId` are one heading."""
    return fold(text).replace(" ", "").replace("_", "").replace("-", "")
