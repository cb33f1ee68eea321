"""Made-up pools. Each has people of its own, so that tests can share one server."""

import csv
import io
import random
from collections import Counter
from itertools import count

ZOE = "<b>Zoë</b>"
SIZE = 6
QUOTAS = [
    ("sex", "f", 3, 3),
    ("sex", "m", 3, 3),
    ("age", "<i>young</i>", 2, 2),
    ("age", "old", 4, 4),
]

_pools = count(1)


def table(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue().encode()


def rows_of(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


def quota_table(quotas=QUOTAS):
    return table([("feature", "value", "min", "max"), *quotas])


def village():
    """A header and 20 people. Only Zoë and one other are young, so both are always seated."""
    tag = f"t{next(_pools)}p"
    people = [
        [f"{tag}{n}", f"Name {tag}{n}", f"{n // 2} {tag} Road", "fm"[n % 2], "old"]
        for n in range(20)
    ]
    people[0][1] = ZOE
    people[0][4] = people[3][4] = "<i>young</i>"
    return [["id", "name", "address", "sex", "age"], *people]


def hopeless():
    """A pool, quotas and size for which panels exist, but no try will ever find one."""
    tag = f"t{next(_pools)}p"
    dice = random.Random(1)
    features = [f"q{n}" for n in range(24)]
    people = [[dice.choice("ab") for _ in features] for _ in range(1200)]
    quotas = [
        (feature, value, seats, seats)
        for place, feature in enumerate(features)
        for value, seats in Counter(person[place] for person in people[:400]).items()
    ]
    pool = [["id", *features], *([f"{tag}{n}", *cells] for n, cells in enumerate(people))]
    return table(pool), quota_table(quotas), 400
