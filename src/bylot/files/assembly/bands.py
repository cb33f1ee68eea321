"""The bands of age that the quotas' values name: 16-29, 65+, under 25."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby

from bylot.core.canonical.folding import fold
from bylot.core.messages import Message
from bylot.core.spelling import suggestion

OLDEST = 120

# Each pattern is matched against a value's words and signs, with N in place of its one number.
_OR = r"(?:and|or|&|und|oder|u|et|ou|y|o|i|e|en|of|lub|es|vagy)"
_ABOVE = (
    r"(?:over|above|older|more|up|upwards?|plus|uber|ueber|alter|aelter|mehr|daruber|mas|mes|mayor"
    r"|mayores|ouder|meer|boven|oltre|piu|sopra|mais|maior|maiores|acima|powyzej|wiecej|felett)"
)
_BELOW = (
    r"(?:under|below|younger|less|unter|junger|juenger|weniger|darunter|moins|menos|menys|menor"
    r"|menores|jonger|minder|onder|meno|sotto|abaixo|ponizej|mniej|alatt)"
)
_AT_LEAST = re.compile(
    rf"N.* (?:\+|plus\b|{_OR} {_ABOVE}\b|en adelante|in su|in poi|upwards?|onwards?)|^N -$"
    r"|(?:> =|≥|\+|\b(?:ge|from|at least|ab|mindestens|partir|des|au moins|desde|vanaf|da|dai|od))"
    r"(?: \w+)? N"
)
_AT_MOST = re.compile(
    rf"N.* {_OR} {_BELOW}\b"
    r"|(?:< =|≤|\b(?:le|up to|at most|bis|bis zu|hochstens|jusqu a|hasta|fins a|tot en met|t m"
    r"|fino a|fino ai|ate|ate aos|do)) N"
)
_MORE_THAN = re.compile(rf">|\b(?:{_ABOVE}|gt)\b")
_LESS_THAN = re.compile(rf"<(?! =)|\b(?:{_BELOW}|lt|u(?= N)|tot(?! en met))\b")
_UNITS = re.compile(
    r"\b(?:aged?|ages|years?|yrs?|y|olds?|alter(?= N)|jahren?|jahrige|j|ans?|anos?|anys|jaar|anni"
    r"|lata?|eves?)\b"
)
_TOKEN = re.compile(r"\d+|[^\W\d_]+|[-+<>=≤≥&]")


def band_of(text: str) -> range | None:
    """The ages in whole years that the text names, if it names any.

    Words mean what they say: `over 65` starts at 66, and `18 to under 30` ends at 29.
    """
    letters = unicodedata.normalize("NFD", re.sub(r"ü(?= ?\d)", "über", fold(text[:200])))
    tokens = _TOKEN.findall(re.sub("[\u0300-\u036f]", "", letters))
    numbers = [int(token) for token in tokens if token.isdecimal()]
    shape = " ".join("N" if token.isdecimal() else token for token in tokens)
    if not numbers or len(numbers) > 2 or numbers[0] > OLDEST or numbers[-1] > 999:
        return None
    first = numbers[0]
    if len(numbers) == 2:
        before, between, after = shape.split("N")
        if "+" in after:
            return range(first, OLDEST + 1)
        start = first + bool(_MORE_THAN.search(before) and not _AT_LEAST.search(before + "N"))
        stop = numbers[1] + (not _LESS_THAN.search(between + "N"))
        return range(start, min(stop, OLDEST + 1)) or None
    if _AT_LEAST.search(shape):
        return range(first, OLDEST + 1)
    if _AT_MOST.search(shape):
        return range(first + 1)
    shape = _UNITS.sub("", shape).strip()
    if _LESS_THAN.search(shape):
        return range(first) or None
    if _MORE_THAN.search(shape):
        return range(first + 1, OLDEST + 1) or None
    return range(first, first + 1) if shape == "N" else None


def are_bands(values: Iterable[str]) -> bool:
    """Whether most of a feature's values are bands, and not all of a single year."""
    found = list(map(band_of, values))
    bands = [band for band in found if band]
    return len(bands) >= max(len(found) / 2, 1) and any(len(band) > 1 for band in bands)


def read_bands(
    values: Sequence[str], stated: Mapping[str, str], faults: list[Message]
) -> dict[str, range]:
    """The band of each value that has one, by its name unless one is `stated` for it."""
    known = set(map(fold, values))
    for name in stated:
        if fold(name) not in known:
            hint = suggestion(name, values, "values")
            faults.append(Message("bad-band.no-value", value=name, suggestion=hint))
    meanings = {fold(name): text for name, text in stated.items()}
    bands = {}
    for value in values:
        text = meanings.get(fold(value), value)
        if band := band_of(text):
            bands[value] = band
        elif fold(value) in meanings or any(map(str.isdecimal, text)):
            faults.append(Message("bad-band", text=text, value=value))
    if not bands and not faults:
        faults.append(Message("bad-band.none", values=list(values)))
    return bands


def flaws(bands: Mapping[str, range]) -> list[tuple[range, list[str]]]:
    """Each run of ages that lies between the bands or in several, with the values that have it."""
    youngest = min(band.start for band in bands.values())
    oldest = max(band.stop for band in bands.values())
    runs = groupby(
        range(youngest, oldest), lambda age: [value for value in bands if age in bands[value]]
    )
    found = [(list(ages), values) for values, ages in runs if len(values) != 1]
    return [(range(ages[0], ages[-1] + 1), values) for ages, values in found]
