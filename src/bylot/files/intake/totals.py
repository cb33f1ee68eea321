"""Which lines of quotas only add up the others."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence

from bylot.core.canonical.folding import fold
from bylot.files.headings import TRANSLATED, words_of
from bylot.files.intake.lines import Line
from bylot.files.intake.lookalikes import says_only_total
from bylot.files.intake.pool_values import PoolValues
from bylot.files.numerals import size_of


def find_totals(lines: Sequence[Line], size: int | None, pool: PoolValues) -> list[bool]:
    """Whether each line is a total, by its label or else its figures. No person's value is one."""
    found = dict(_sums(lines, size, pool))
    # One such line may be chance: a group that nobody was recruited from.
    labels = Counter(found.values())
    sums = {place for place, label in found.items() if labels[label] > 1}
    return [
        place in sums
        or (
            says_only_total(line.value, line.feature)
            and not pool.has_under(line.feature, line.value)
        )
        for place, line in enumerate(lines)
    ]


def _sums(
    lines: Sequence[Line], size: int | None, pool: PoolValues
) -> Iterator[tuple[int, frozenset[str]]]:
    """The place and label of each line that opens or closes a feature with its sums or all seats.

    Only a table in another language may have a word for "total" that is unknown.
    """
    features: dict[str, list[int]] = {}
    feature = ""
    for place, line in enumerate(lines):
        # A total's label may stand among the features, and then it has no value.
        feature = fold(line.feature) if line.value else feature
        if line.block.rank >= TRANSLATED:
            features.setdefault(feature, []).append(place)
    for feature, places in features.items():
        bounds = {place: _bounds(lines[place]) for place in places}
        for end in (places[-1], places[0]) if len(places) > 2 else ():
            line = lines[end]
            low, high = bounds[end]
            whole = 100 if "%" in line.cell(line.block.layout.max) else size
            lows, highs = zip(*(bounds[place] for place in places if place != end), strict=True)
            adds_up = math.isclose(low, sum(lows)) and math.isclose(high, sum(highs))
            is_total = low > 0 and (adds_up or low == high == whole)
            if is_total and pool and not pool.has_under(line.feature, line.value):
                yield end, frozenset(words_of(line.value or line.feature)) - {*words_of(feature)}
                break


def _bounds(line: Line) -> tuple[float, float]:
    layout = line.block.layout
    return size_of(line.cell(layout.min)), size_of(line.cell(layout.max))
