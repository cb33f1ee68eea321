"""How two rows that are not the same compare: as one person corrected, or as two people."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from difflib import SequenceMatcher

from bylot.records.cells import Cells

_LEAST_RATIO = 0.8  # Of letters that a misspelling shares with its correction.
_LONGEST = 200  # Letters that are compared.
_DIGITS = re.compile(r"\d+")


@dataclass
class Likeness:
    """The headings of the cells that both rows fill, by how the two cells compare."""

    equal: set[str] = field(default_factory=set)
    respelt: set[str] = field(default_factory=set)
    numbers: set[str] = field(default_factory=set)
    """They differ and have no letters, like two telephone numbers."""
    different: set[str] = field(default_factory=set)

    @classmethod
    def of(cls, one: Cells, other: Cells, headings: Iterable[str]) -> "Likeness":
        likeness = cls()
        for heading in headings:
            if heading not in one or heading not in other:
                continue
            if one[heading] == other[heading]:
                likeness.equal.add(heading)
            elif not any(map(str.isalpha, one[heading] + other[heading])):
                likeness.numbers.add(heading)
            elif _is_respelt(one[heading], other[heading]):
                likeness.respelt.add(heading)
            else:
                likeness.different.add(heading)
        return likeness

    @property
    def changed(self) -> set[str]:
        return self.respelt | self.numbers | self.different


def _is_respelt(one: str, other: str) -> bool:
    if _DIGITS.findall(one) != _DIGITS.findall(other):  # Such as the house next door.
        return False
    if one.partition("@")[2] == other.partition("@")[2]:  # Strangers share a mail provider.
        one = one.partition("@")[0]
        other = other.partition("@")[0]
    matcher = SequenceMatcher(None, one[:_LONGEST], other[:_LONGEST], autojunk=False)
    return matcher.quick_ratio() >= _LEAST_RATIO and matcher.ratio() >= _LEAST_RATIO
