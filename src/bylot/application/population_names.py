"""What the pool calls the features and values of a table of the population."""

from collections.abc import Collection, Mapping, Sequence

from bylot.core.canonical.folding import fold, fold_heading
from bylot.files.assembly.bands import band_of
from bylot.files.assembly.guess.wording import reply, terms

Values = Mapping[str, Collection[str]]
"""Each feature's values."""


def in_pools_words(groups: Sequence[tuple[str, str]], pool: Values) -> list[tuple[str, str]]:
    """Each feature and value as the pool has it, or as it is if the pool has none like it."""
    table: dict[str, list[str]] = {}
    for heading, text in groups:
        table.setdefault(heading, []).append(text)
    features = _features(table, pool)
    values = {
        heading: _values(texts, pool.get(features[heading], ())) for heading, texts in table.items()
    }
    return [(features[heading], values[heading].get(text, text)) for heading, text in groups]


def _features(table: Values, pool: Values) -> dict[str, str]:
    """Pair features by their names, and the rest by their values where that leaves no doubt."""
    names = {fold_heading(feature): feature for feature in pool}
    paired = {heading: names.get(fold_heading(heading), heading) for heading in table}
    free = [feature for feature in pool if feature not in paired.values()]
    fits = [
        (heading, feature)
        for heading, texts in table.items()
        if paired[heading] not in pool
        for feature in free
        if _mostly_shared(texts, pool[feature])
    ]
    for heading, feature in fits:
        if sum(heading == one or feature == other for one, other in fits) == 1:
            paired[heading] = feature
    return paired


def _mostly_shared(texts: Collection[str], values: Collection[str]) -> bool:
    # Any question may be answered with yes, or with 3.
    telling = [text for text in _values(texts, values) if not (reply(text) or text.isdecimal())]
    return 2 * len(telling) > len(texts)


def _values(texts: Collection[str], values: Collection[str]) -> dict[str, str]:
    """Pair values by their spelling, and the rest by their meaning, one to one."""
    spelt = {fold(value): value for value in values}
    paired = {text: spelt[fold(text)] for text in texts if fold(text) in spelt}
    meanings: dict[tuple[object, ...], list[str]] = {}
    for value in set(values) - set(paired.values()):
        meanings.setdefault(_meaning(value), []).append(value)
    rest = {text: _meaning(text) for text in texts if text not in paired}
    for text, meaning in rest.items():
        alike = meanings.get(meaning, [])
        if meaning and len(alike) == 1 and list(rest.values()).count(meaning) == 1:
            paired[text] = alike[0]
    return paired


def _meaning(value: str) -> tuple[object, ...]:
    """Its ages or its words. Words alone would lose the signs of "< 500" and "> 500"."""
    if any(map(str.isdigit, value)):
        return tuple(band_of(value) or ())
    return terms(value)
