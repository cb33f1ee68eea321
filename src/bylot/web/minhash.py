"""Whether two pools hold much the same people, however they were saved, sorted or touched up.

A pool is seen as two sets: its whole rows, which survive a new order or new ids, and its pairs of
an id and a cell, which survive added and edited columns. Each set is hashed into buckets, and one
byte of each bucket's least hash is kept (one-permutation MinHash). The share of equal bytes then
estimates the overlap of two sets, and the bytes are too few to name anyone.

Sketches are stored, so nothing here may change how one is made.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cache
from hashlib import blake2b

_BUCKETS = 256
_ENOUGH = 0.5
"""Unrelated pools with the ids 1, 2, 3… share at most about a third of their pairs."""


def sketch(ids: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """A short text that stands for these people."""
    plain = cache(_plain)
    people = [
        (plain(person), sorted(filter(None, map(plain, row))))
        for person, row in zip(ids, rows, strict=True)
    ]
    whole = (" ".join(cells) for _, cells in people)
    # What nearly everyone answered, such as "yes" to consent, is as common in any other pool.
    answers = Counter(cell for _, cells in people for cell in set(cells))
    telling = {cell for cell, count in answers.items() if 3 * count <= 2 * len(people)}
    pairs = (
        f"{person} {cell}"
        for person, cells in people
        for cell in telling.intersection(cells) - {person}
    )
    return (_least(whole) + _least(pairs)).hex()


def alike(one: str, other: str) -> bool:
    """Whether two sketches stand for much the same people."""
    bytewise = list(zip(*(re.findall("..", each) for each in (one, other)), strict=False))
    for half in (bytewise[:_BUCKETS], bytewise[_BUCKETS:]):
        same = [mine == theirs for mine, theirs in half if (mine, theirs) != ("00", "00")]
        if same and sum(same) >= _ENOUGH * len(same):
            return True
    return False


def _plain(cell: str) -> str:
    """Letters and digits alone, without what a spreadsheet adds to a number or takes from it."""
    text = re.sub(r"[.,]0+$", "", unicodedata.normalize("NFKD", cell).casefold().strip())
    return "".join(filter(str.isalnum, text)).lstrip("0")


def _least(items: Iterable[str]) -> bytes:
    """A byte for each bucket, which is 0 for an empty one."""
    least: dict[int, bytes] = {}
    for item in items:
        digest = blake2b(item.encode(), digest_size=10).digest()
        if digest <= least.get(digest[0], digest):
            least[digest[0]] = digest
    return bytes(least[place][-1] % 255 + 1 if place in least else 0 for place in range(_BUCKETS))
