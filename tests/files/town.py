"""A pool and its quotas as rows, to be laid out in many ways, and what they mean."""

import random
from itertools import zip_longest

from files.saving import delimited, ods, xlsx

SEATS = 20
VALUES = {
    "sex": ["woman", "man"],
    "age": ["under 30", "30 to 64", "over 64"],
    "ward": ["Harbour", "Hill", "Old Town"],
}
BOUNDS = [(9, 11), (8, 12), (4, 6), (9, 10), (3, 7), (5, 8), (6, 9), (2, 5)]
PAIRS = [(feature, value) for feature, values in VALUES.items() for value in values]
QUOTAS = [[*pair, *bounds] for pair, bounds in zip(PAIRS, BOUNDS, strict=True)]
QUOTA_HEADER = ["feature", "value", "min", "max"]
HEADER = ["id", "name", "street", *VALUES]


def _people():
    rng = random.Random(1)
    given = ["Ines", "Tomas", "Yara", "Pavel", "Noor", "Felix"]
    family = ["Quill", "Marsh", "Okoro", "Lindt"]
    return [
        [f"P{number + 10}", f"{given[number % 6]} {family[number // 6]}", f"{number + 1} Elm Road"]
        + [rng.choice(values) for values in VALUES.values()]
        for number in range(24)
    ]


PEOPLE = _people()
POOL = [HEADER, *PEOPLE]
TABLE = [QUOTA_HEADER, *QUOTAS]
MEANING = (
    {person[0]: set(person[3:]) for person in PEOPLE},
    {(feature, value): (low, high) for feature, value, low, high in QUOTAS},
)


def meaning(problem):
    people = zip(problem.ids, problem.codes, strict=True)
    return (
        {person: {problem.quotas[code].value for code in codes} for person, codes in people},
        {(q.feature, q.value): (q.min, q.max) for q in problem.quotas},
    )


def of(feature):
    return [row for row in QUOTAS if row[0] == feature]


def beside(*tables, gap=1):
    """The tables side by side, with empty columns between them."""
    widths = [max(map(len, table)) + gap for table in tables]
    return [
        [cell for row, width in zip(rows, widths, strict=True) for cell in padded(row, width)]
        for rows in zip_longest(*tables, fillvalue=())
    ]


def padded(row, width):
    return [*row, *[""] * (width - len(row))]


def reordered(rows, order):
    return [[padded(row, len(order))[place] for place in order] for row in rows]


def sideways(rows):
    return [list(column) for column in zip_longest(*rows, fillvalue="")]


def csv(sheets):
    (rows,) = sheets.values()
    return delimited(rows, delimiter=";").encode()


FORMATS = [csv, xlsx, ods]
WORKBOOKS = [xlsx, ods]
