"""Addresses that are written differently, and may be one home.

Only the words may differ. The numbers and single letters must agree, since 12 is not 12a, and flat
1 is not flat 2.
"""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from bylot.files.intake.address_columns import Part
from bylot.files.intake.words import one_slip_apart, placeholders_among, plain, vocabulary

_SHORTEST_MISSPELT = 4
_LEFT_OUT = ("street", "filler")
_NOT_IN_ADDRESSES = ("placeholder", "family")
_NUMBER = re.compile(r"(\d+)")
_SPLIT_POSTCODE = re.compile(r" (?=\d)((?<![^\W\d]{2} )(?=\d[a-z]{2}\b)|(?<=\b\d\d )(?=\d{3}\b))")
_is_roman = re.compile("[ivx]+").fullmatch


class Address(NamedTuple):
    """An address without its case, accents, punctuation and abbreviations."""

    numbers: str
    """The numbers and single letters in their order, with the flat's last."""
    words: tuple[str, ...]
    """The other words, sorted."""
    postcode: str


class _Wording(NamedTuple):
    """What addresses share that differ only in their numbers."""

    numbers: str
    """A format string, which places the numbers among the single letters."""
    words: tuple[str, ...]
    spellings: tuple[str, str]
    """The words run together in their order: with abbreviations resolved, and as typed."""


class Addresses:
    """Each person's address, which is None if they gave none."""

    def __init__(self, columns: Sequence[Sequence[str]], parts: Sequence[Part]) -> None:
        self._streets = Part.STREET in parts
        self._spellings: dict[Address, tuple[str, str]] = {}
        self._wordings: dict[tuple[str, ...], _Wording] = {}
        cells: dict[Part, list[Sequence[str]]] = {part: [] for part in Part}
        for column, part in zip(columns, parts, strict=True):
            blank = placeholders_among(column)
            cells[part].append(["" if cell in blank else cell for cell in column])
        people = len(columns[0]) if columns else 0
        lines = _joined([*cells[Part.STREET], *cells[Part.NUMBER], *cells[Part.OTHER]], people)
        lines = _SPLIT_POSTCODE.sub("", "\0".join(lines)).split("\0") if lines else []
        postcodes = _joined(cells[Part.POSTCODE], people)
        self.of_person = list(map(self._parsed, lines, postcodes))
        for column in (*cells[Part.STREET], *cells[Part.NUMBER]):
            for person, cell in enumerate(column):
                if not cell and not self._has_street_and_number(self.of_person[person]):
                    self.of_person[person] = None

    def near_pairs(self) -> Iterator[tuple[Address, Address]]:
        """Addresses with the same numbers that are a space, a slip or a missing postcode apart.

        Such a pair shares its start or its end. So each address is compared only with its
        neighbours when they are sorted, forwards and backwards.
        """
        if not self._streets:
            return
        blocks: dict[str, list[Address]] = {}
        for address in filter(None, dict.fromkeys(self.of_person)):
            blocks.setdefault(address.numbers, []).append(address)
        everyone = [address for block in blocks.values() for address in block]
        streets = Counter(address.words for address in everyone)
        postcodes = Counter(address.postcode for address in everyone)
        for block in blocks.values():
            for first, second in self._neighbours(block) if len(block) > 1 else ():
                # A spelling that several houses use is no slip: Mill Lane is not Hill Lane.
                if first.postcode == second.postcode:
                    rare = min(streets[first.words], streets[second.words]) < 3
                    near = self._alike(first, second) or (rare and _misspelt(first, second))
                else:
                    rare = min(postcodes[first.postcode], postcodes[second.postcode]) < 2
                    slip = rare and one_slip_apart(first.postcode, second.postcode)
                    missing = not first.postcode or not second.postcode
                    near = (slip or missing) and self._alike(first, second)
                if near:
                    yield first, second

    def _neighbours(self, block: Sequence[Address]) -> Iterator[tuple[Address, Address]]:
        """The neighbours that are spelt alike, or one slip apart under one postcode."""
        spellings = [self._spellings[address] for address in block]
        postcodes = [address.postcode for address in block]
        for form in zip(*spellings, strict=True):
            for step in (1, -1):
                texts = [text[::step] for text in form]
                ordered = sorted(zip(postcodes, texts, block, strict=True))
                for (code, text, first), (other_code, other, second) in pairwise(ordered):
                    if code == other_code and one_slip_apart(text, other):
                        yield first, second
            for (text, first), (other, second) in pairwise(sorted(zip(form, block, strict=True))):
                if text == other:
                    yield first, second

    def _alike(self, first: Address, second: Address) -> bool:
        mine = self._spellings[first]
        theirs = self._spellings[second]
        return first.words == second.words or mine[0] == theirs[0] or mine[1] == theirs[1]

    def _parsed(self, line: str, postcode: str) -> Address | None:
        if not line and not postcode:
            return None
        postcode = postcode.replace(" ", "").lstrip("0")
        if not self._streets:
            return Address(
                " ".join(filter(None, map(str.strip, _NUMBER.split(line)))), (), postcode
            )
        pieces = _NUMBER.split(line)
        texts = tuple(pieces[::2])
        if (wording := self._wordings.get(texts)) is None:
            wording = self._wordings.setdefault(texts, _wording(texts))
        address = Address(wording.numbers.format(*pieces[1::2]), wording.words, postcode)
        self._spellings.setdefault(address, wording.spellings)
        return address

    @staticmethod
    def _has_street_and_number(address: Address | None) -> bool:
        return address is not None and bool(address.numbers) and len(address.words) > 1


def _joined(columns: Sequence[Sequence[str]], people: int) -> list[str]:
    """Each person's cells as one plain text."""
    if not columns:
        return [""] * people
    return plain(_spelt_out(list(map(" ".join, zip(*columns, strict=True)))))


def _spelt_out(lines: list[str]) -> list[str]:
    """Complete each unknown abbreviation, such as `nám.`, that starts just one other word."""
    text = " ".join(lines)
    if "." not in text:
        return lines
    words = sorted(set(text.lower().replace(".", ". ").replace(",", " ").split()))
    shortened = [word[:-1] for word in words if word[-1] == "." and word[:-1].isalpha()]
    whole = [word for word in words if word.isalpha()]
    longer = {}
    for stem, key in zip(shortened, plain(shortened), strict=True):
        start = bisect_left(whole, stem)
        found = [word for word in whole[start : start + 2] if word.startswith(stem)]
        if len(found) == 1 and len(stem) > 2 and _meanings(key) == (key,):
            longer[stem + "."] = found[0]
    if not longer:
        return lines
    parted = (line.lower().replace(".", ". ").split() for line in lines)
    return [" ".join(longer.get(word, word) for word in line) for line in parted]


def _wording(texts: Sequence[str]) -> _Wording:
    """Make sense of the texts before, between and after an address's numbers."""
    tokens = texts[0].split()
    for number, text in enumerate(texts[1:]):
        tokens += [f"{{{number}}}", *text.split()]
    if 1 in map(len, tokens):
        tokens = _with_letters_resolved(tokens)
    house: list[str] = []
    flat: list[str] = []
    words: list[str] = []
    typed = ""
    in_flat = False
    for token, following in pairwise([*tokens, ""]):
        if len(token) == 1 or token[0] == "{":
            (flat if in_flat else house).append(token)
            # The letter of flat 2b goes with its number.
            in_flat = in_flat and len(token) > 1 and len(following) == 1
            continue
        typed += token
        meanings = _meanings(token)
        if meanings == ("flat",):
            in_flat = True
        elif meanings:
            words += meanings
            in_flat = False
    return _Wording(" ".join(house + flat), tuple(sorted(words)), ("".join(words), typed))


def _with_letters_resolved(tokens: Sequence[str]) -> list[str]:
    """Spell out the letters of `C/ Mayor`, `V.le Europa` and `5 m. 7`, which are no house's."""
    words = vocabulary()
    has_kind = any(len(token) > 1 and token in _street_words() for token in tokens)
    resolved: list[str] = []
    for token, following in pairwise([*tokens, ""]):
        before = resolved[-1] if resolved else ""
        if len(before) == 1 and len(token) > 1 and before + token in _street_words():
            resolved[-1] += token
        elif len(token) > 1 or not following or before in words["flat"]:
            resolved.append(token)
        elif token in words["flat"] and following[0] == "{":
            resolved.append("flat")
        elif token in words["street"] and not has_kind and token + following not in _street_words():
            resolved.append("street")
        else:
            resolved.append(token)
    return resolved


def _meanings(word: str) -> tuple[str, ...]:
    """The word as it is compared. `Hauptstr` and `Hauptstraße` are both `haupt`."""
    table = _abbreviations()
    if word in table:
        return table[word]
    if word.endswith(_endings()):
        ending = next(filter(word.endswith, _endings()))
        return (word.removesuffix(ending), *table[ending])
    return (word,)


@cache
def _abbreviations() -> dict[str, tuple[str, ...]]:
    return {
        word: () if meaning in _LEFT_OUT else (meaning,)
        for meaning, words in vocabulary().items()
        if meaning not in _NOT_IN_ADDRESSES
        for word in words
    }


@cache
def _street_words() -> frozenset[str]:
    return frozenset(_abbreviations()) - vocabulary()["filler"] - vocabulary()["flat"]


@cache
def _endings() -> tuple[str, ...]:
    """The words for a street that German and Dutch join to its name, with the longest first."""
    words = frozenset().union(*(vocabulary()[kind] for kind in ("street", "avenue", "square")))
    joined = (word for word in words if len(word) > 3 or word in ("str", "pl", "ln", "pln"))
    return tuple(sorted(joined, key=lambda word: (-len(word), word)))


def _misspelt(first: Address, second: Address) -> bool:
    """Whether the words that differ are long enough to be misspelt, unlike block AB or floor II."""
    differing = set(first.words) ^ set(second.words)
    long = max(map(len, differing), default=0) >= _SHORTEST_MISSPELT
    return long and not any(map(_is_roman, differing))
