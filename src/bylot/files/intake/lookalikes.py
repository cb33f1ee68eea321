"""Text that a spreadsheet or its author put where data was expected."""

import re

from bylot.core.canonical.folding import fold

# As Excel abbreviates months in the commonest European languages.
_MONTH = (
    "(jan|janv|ene|gen|feb|fév|févr|fev|mar|mars|mär|mrz|mrt|apr|avr|abr|may|mai|maj|mei|mag|jun"
    "|juin|giu|jul|juil|lug|aug|août|ago|sep|sept|set|oct|okt|ott|out|nov|dec|dez|déc|dic|des)"
)
_DATE = (
    r"(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?([-/.])\d\d?\2(\d\d){1,2})([ t]\d\d?:\d\d.*)?"
    rf"|\d\d?[-./ ]+{_MONTH}\.?([-./ ]+\d{{2,4}})?|{_MONTH}[-./ ]+\d{{1,4}}"
)


def is_date(text: str) -> bool:
    """Whether the text is a date as a spreadsheet writes one."""
    # The first test spares most runs the compiling of the pattern.
    if sum(map(str.isdigit, text)) == 0 or not any(sign in text for sign in "-/. "):
        return False
    return re.fullmatch(_DATE, fold(text)) is not None


def is_day_number(text: str) -> bool:
    """Whether the text may be a recent date shown as Excel's count of days."""
    return len(text) == 5 and text.isdecimal() and 36_526 <= int(text) <= 60_000


def is_range(text: str) -> bool:
    """Whether the text is a band of numbers, such as 1-5 or 60+."""
    return re.fullmatch(r"\d+[-/]\d+|\d+ ?\+|[<>≤≥]=? ?\d+", fold(text)) is not None


def is_total(text: str) -> bool:
    """Whether the text labels a row of totals."""
    words = r"(grand |sub-?)?(totals?|totaal|totale|totalt|sum|summe|suma|gesamt)\b.*"
    return re.fullmatch(words, fold(text)) is not None


def is_comment(text: str) -> bool:
    """Whether the text starts like a remark: `# checked`, `* provisional`, `Source: census`."""
    return re.match(r"[#*]+ |//|[^\W\d][\w ]*:( |$)", fold(text)) is not None
