"""Rows that may be one person.

Two rows are compared only if they share an e-mail address, a telephone, an address or a whole name,
and each with a bounded number of others. So the time grows in step with the pool.
"""

import re
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from enum import Enum, auto
from functools import cache, cached_property
from itertools import pairwise

from bylot.core.canonical.folding import fold
from bylot.files.intake.addresses import Address
from bylot.files.intake.details import DetailColumns
from bylot.files.intake.words import mostly, one_slip_apart, plain, vocabulary
from bylot.files.table import Row

_MOST_SHARING = 12
"""A contact or address with more names than this is an office's, and says nothing of a person."""
_GENERATION = 10
"""The least difference in years, between ages or the starts of bands, of a parent and a child."""
_MOST_COINCIDENCES = 0.2
"""How many namesakes may be expected to give the same answers, if that alone is to raise doubt."""
_BIRTHDAYS = 3650
"""How many dates of birth people of one band of ages have, at a low guess."""
_TELEPHONE_DIGITS = 8
"""Those at the end, which no prefix for the country or area changes."""
_NOT_DIGITS = re.compile(r"[^\d\0]+")
_NUMBER = re.compile(r"\d{1,4}")

Name = tuple[str, ...]
Pair = tuple[int, int]


class _Likeness(Enum):
    SAME = auto()
    MISSPELT = auto()
    POSSIBLE = auto()
    """An initial, a middle name, another ending, or no name at all."""
    DIFFERENT = auto()


class Doubles:
    """The search of one pool."""

    def __init__(
        self,
        rows: Sequence[Row],
        columns: DetailColumns,
        features: Sequence[int],
        addresses: Sequence[Address | None],
    ) -> None:
        self._rows = rows
        self._columns = columns
        self._features = features
        self._fold = cache(fold)
        self._addresses = addresses or [None] * len(rows)
        self._names = [tuple(sorted(text.split())) for text in plain(self._texts(columns.names))]
        self._emails = [
            [row[place].strip().casefold() if "@" in row[place] else "" for row in rows]
            for place in columns.emails
        ]
        self._telephones = [_telephones(self._texts([place])) for place in columns.telephones]

    def pairs(self) -> Iterator[Pair]:
        """Pairs of places among the rows. One pair may come several times."""
        for column in self._emails:
            for group in self._sharing(column):
                if any(self._compared(group, contact=True, own=True)):
                    own = self._is_one_persons(group, column[group[0]])
                    yield from self._compared(group, contact=True, own=own)
        for column in self._telephones:
            for group in self._sharing(column):
                yield from self._compared(group, contact=True, own=self._has_moved(group))
        for group in self._sharing(self._addresses):
            yield from self._compared(group, contact=False, own=False)
        yield from self._namesakes()

    def _sharing(self, keys: Sequence[Hashable]) -> Iterator[list[int]]:
        for group in _groups(keys):
            if len(group) <= _MOST_SHARING:
                yield group
            elif self._columns.names and len({self._names[p] for p in group}) <= _MOST_SHARING:
                yield sorted(group, key=self._names.__getitem__)

    def _compared(self, group: Sequence[int], contact: bool, own: bool) -> Iterator[Pair]:
        for turn, first in enumerate(group, 1):
            for second in group[turn : turn + _MOST_SHARING]:
                if self._are_one(first, second, contact, own):
                    yield first, second
                    break

    def _are_one(self, first: int, second: int, contact: bool, own: bool) -> bool:
        """Judge two rows that share an address or a `contact`, which may be one person's `own`."""
        likeness = self._likeness(self._names[first], self._names[second])
        if likeness is _Likeness.DIFFERENT or self._born_apart(first, second, likeness):
            return False
        changes = self._changes(first, second)
        if likeness is _Likeness.POSSIBLE:
            named = min(len(self._names[first]), len(self._names[second])) > 1
            return not changes and (contact or named) and (named or not self._differ(first, second))
        if own or self._same_birth(first, second):
            return True
        return not self._generation_apart(first, second) and (contact or changes <= 1)

    def _namesakes(self) -> Iterator[Pair]:
        """Rows with one name and the same answers, where that is unlikely to be chance."""
        groups = _groups([name if len(name) > 1 else None for name in self._names])
        pairs = sum(len(group) * (len(group) - 1) // 2 for group in groups)
        alike = [
            (group[first], group[second])
            for group in groups
            for same in _groups([(self._answers(p), self._birth(p)) for p in group])
            for first, second in pairwise(same)
        ]
        if not alike:
            return
        profiles = Counter(self._texts(self._features)).values()
        chance = sum(count * count for count in profiles) / len(self._rows) ** 2
        expected = (pairs - len(alike)) * chance
        for first, second in alike:
            if self._birth(first):
                doubt = expected / _BIRTHDAYS < _MOST_COINCIDENCES
            else:
                trusted = not self._columns.names_guessed and not self._live_apart(first, second)
                doubt = trusted and expected < _MOST_COINCIDENCES
            if doubt:
                yield first, second

    def _likeness(self, first: Name, second: Name) -> _Likeness:
        if len(first) < 2 or len(second) < 2:
            fits = set(first) <= set(second) or set(second) <= set(first)
            joined = "".join(first) in ("".join(second), "".join(second[::-1]))
            return _Likeness.POSSIBLE if fits or joined else _Likeness.DIFFERENT
        if first == second:
            return _Likeness.SAME
        # Most pairs are relatives, whose given names share neither their start nor their end.
        if len(first) == len(second) and len(differing := set(first) ^ set(second)) == 2:
            one, other = differing
            if one[0] != other[0] and one[-1] != other[-1]:
                return _Likeness.DIFFERENT
        mine = [word for word in first if word not in second]
        theirs = [word for word in second if word not in first]
        if not mine or not theirs:
            return _Likeness.POSSIBLE
        if len(mine) + len(theirs) == 3:
            (whole,), parts = sorted((mine, theirs), key=len)
            joined = whole in ("".join(parts), "".join(parts[::-1]))
            return _Likeness.SAME if joined else _Likeness.DIFFERENT
        if len(mine) + len(theirs) > 2 or not (mine[0] + theirs[0]).isalpha():
            return _Likeness.DIFFERENT
        short, long = sorted((mine[0], theirs[0]), key=len)
        if not one_slip_apart(short, long):
            return _Likeness.POSSIBLE if long.startswith(short) else _Likeness.DIFFERENT
        # Maria and Mario are two names, as is shown by others who bear them or by their endings.
        if min(self._bearers[short], self._bearers[long]) > 2:
            return _Likeness.POSSIBLE
        feminine = short.startswith(long[:-1]) and (long[-1] in "ae" or short[-1] == "a")
        return _Likeness.POSSIBLE if feminine else _Likeness.MISSPELT

    def _is_one_persons(self, group: Sequence[int], email: str) -> bool:
        """Whether nothing shows the e-mail address to be a family's."""
        name = self._names[group[0]]
        if any(self._likeness(name, self._names[p]) is _Likeness.DIFFERENT for p in group[1:]):
            return False
        (mailbox,) = plain([email.partition("@")[0]])
        return not any(word in mailbox for word in vocabulary()["family"])

    def _has_moved(self, group: Sequence[int]) -> bool:
        """Whether a telephone is at two addresses, and so is not a home's."""
        return self._live_apart(group[0], group[-1])

    def _live_apart(self, first: int, second: int) -> bool:
        return _conflict(self._addresses[first], self._addresses[second])

    def _differ(self, first: int, second: int) -> bool:
        """Whether both rows give an e-mail address or a telephone, and not the same."""
        columns = (*self._emails, *self._telephones)
        return any(_conflict(column[first], column[second]) for column in columns)

    def _changes(self, first: int, second: int) -> int:
        return sum(map(str.__ne__, self._answers(first), self._answers(second)))

    def _answers(self, person: int) -> tuple[str, ...]:
        row = self._rows[person]
        return tuple([self._fold(row[place]) for place in self._features])

    def _birth(self, person: int) -> tuple[int, ...]:
        """The numbers of the date of birth, sorted so that their order does not matter."""
        if not self._columns.births:
            return ()
        cell = self._rows[person][self._columns.births[0]]
        return tuple(sorted(map(int, _NUMBER.findall(cell)[:3])))

    def _same_birth(self, first: int, second: int) -> bool:
        return bool(self._birth(first)) and self._birth(first) == self._birth(second)

    def _born_apart(self, first: int, second: int, likeness: _Likeness) -> bool:
        """Whether the dates of birth differ, by more than a slip if the name is the same."""
        mine = self._birth(first)
        theirs = self._birth(second)
        if not _conflict(mine, theirs):
            return False
        return likeness is not _Likeness.SAME or abs(mine[-1] - theirs[-1]) >= _GENERATION

    def _generation_apart(self, first: int, second: int) -> bool:
        ages = (
            (_age(self._rows[first][place]), _age(self._rows[second][place]))
            for place in self._age_columns
        )
        return any(abs(mine - theirs) >= _GENERATION for mine, theirs in ages)

    @cached_property
    def _age_columns(self) -> list[int]:
        """The features whose values start with numbers that could be ages."""
        return [
            place
            for place in self._features
            if mostly(lambda cell: 12 < _age(cell) < 100, list({row[place] for row in self._rows}))
        ]

    @cached_property
    def _bearers(self) -> Counter[str]:
        """In how many different names each word is."""
        return Counter(word for name in set(self._names) for word in name)

    def _texts(self, places: Sequence[int]) -> list[str]:
        cells = ([row[place] for row in self._rows] for place in places)
        return list(map(" ".join, zip(*cells, strict=True))) or [""] * len(self._rows)


def _groups(keys: Iterable[Hashable]) -> list[list[int]]:
    """The places that share a key, for each key that is given and repeated."""
    firsts: dict[Hashable, int] = {}
    groups: dict[int, list[int]] = {}
    for place, key in enumerate(keys):
        if key and (first := firsts.setdefault(key, place)) != place:
            groups.setdefault(first, [first]).append(place)
    return list(groups.values())


def _conflict(first: object, second: object) -> bool:
    return bool(first and second) and first != second


def _telephones(cells: Sequence[str]) -> list[str]:
    """The last digits of each number, or nothing for one like 000000."""
    text = "\0".join(cell.replace("\0", "") for cell in cells).replace(" ", "")
    ends = (digits[-_TELEPHONE_DIGITS:] for digits in _NOT_DIGITS.sub("", text).split("\0"))
    return [end if len(end) > 5 and end.strip(end[0]) else "" for end in ends]


def _age(cell: str) -> int:
    number = _NUMBER.search(cell)
    return int(number[0]) if number else 0
