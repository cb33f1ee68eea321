"""Text that a spreadsheet or its author put where data was expected."""

import re

from bylot.core.canonical.folding import fold
from bylot.files.headings import has_word, is_word, words_of

# As Excel abbreviates months in the commonest European languages.
_MONTHS = (
    "jan|janv|ene|gen|feb|fév|févr|fev|mar|mars|mär|mrz|mrt|apr|avr|abr|may|mai|maj|mei|mag|jun"
    "|juin|giu|jul|juil|lug|aug|août|ago|sep|sept|set|oct|okt|ott|out|nov|dec|dez|déc|dic|des"
)
_DITTOS = "\"'„“”»〃"
_IN_DIGITS = r"(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?([-/.])\d\d?\2(\d\d){1,2})([ t]\d\d?:\d\d.*)?"


def is_date(text: str) -> bool:
    """Whether the text is a date as a spreadsheet writes one."""
    # The cheap tests spare most runs the compiling of the patterns.
    text = fold(text)
    month = "".join(filter(str.isalpha, text))
    if month in _MONTHS.split("|"):
        pattern = rf"\d\d?[-./ ]+{month}\.?([-./ ]+\d{{2,4}})?|{month}[-./ ]+\d{{1,4}}"
        return re.fullmatch(pattern, text) is not None
    return sum(map(text.count, "-/.")) > 1 and re.fullmatch(_IN_DIGITS, text) is not None


def is_ditto(text: str) -> bool:
    """Whether the text is a mark for "as above", such as `"` or `-"-`."""
    return any(sign in text for sign in _DITTOS) and not text.strip(_DITTOS + "-– ")


def is_day_number(text: str) -> bool:
    """Whether the text may be a recent date shown as Excel's count of days."""
    return len(text) == 5 and text.isdecimal() and 36_526 <= int(text) <= 60_000


def is_range(text: str) -> bool:
    """Whether the text is a band of numbers, such as 1-5 or 60+."""
    return re.fullmatch(r"\d+[-/]\d+|\d+ ?\+|[<>≤≥]=? ?\d+", fold(text)) is not None


def is_total(text: str, *, anywhere: bool = False) -> bool:
    """Whether the text starts like the label of a row of totals, or has such a word `anywhere`."""
    words = words_of(text)
    starts = any(is_word("".join(words[:end]), "total") for end in (1, 2))
    return starts or (anywhere and has_word(text, "total"))


def says_only_total(text: str, feature: str = "") -> bool:
    """Whether the text is no more than `Total`, `All persons` or `Total for gender`."""
    own = words_of(feature)
    words = [word for word in words_of(text) if word not in own]
    words = [word for word in words if not is_word(word, "filler", "seats", "count", "percent")]
    return is_word("".join(words), "total", "all") and not any(map(str.isdigit, text))


def is_email(text: str) -> bool:
    """Whether the text is an e-mail address."""
    return "@" in text and re.fullmatch(r"[^\s@]{1,99}@[^\s@]{1,99}", text.strip()) is not None


def is_comment(text: str) -> bool:
    """Whether the text starts like a remark: `# checked`, `* provisional`, `Source: census`."""
    return re.match(r"[#*]+ |//|[^\W\d][\w ]*:( |$)", fold(text)) is not None
