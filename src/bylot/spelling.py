"""When two pieces of a user's text mean the same."""

import unicodedata


def fold(text: str) -> str:
    """The form in which names and values are compared and sorted."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())
