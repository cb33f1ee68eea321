"""Seeded random spellings of one problem, and seeded random damage."""

import contextlib
import random
import unicodedata

import pytest
from files.saving import POOL, QUOTAS, cells, delimited, ods, read, unzipped, xls, xlsx, zipped

from bylot import InputError, Problem
from bylot.core.canonical.form import canonical_form

FEATURES = {
    "Gender": ["Female", "male", "Non-binary"],
    "âge": ["18-24", "25-64", "65+"],
    "Région": ["Île-de-France", "north east", "Côte d'Or", "Süd, West"],
    "children": ["0", "1", "2", "10"],
}
HEADERS = [
    ["feature", "value", "min", "max"],
    ["category", "name", "min", "max"],
    ["category", "feature", "min", "max"],
    ["FeatureName", "ValueName", "MinQuota", "MaxQuota"],
]


def respell(rng, text, western):
    if text.isdecimal():
        return rng.choice([text, f"{text}.0", f" {text}", int(text)])
    text = rng.choice([str, str.upper, str.lower, str.title])(text)
    text = text.replace("-", rng.choice("-–—")).replace("'", rng.choice("'’"))
    text = text.replace(" ", rng.choice([" ", "  ", "\u00a0"]))
    if not western:
        text = unicodedata.normalize(rng.choice(["NFC", "NFD"]), text)
    return rng.choice(["", " "]) + text + rng.choice(["", " ", "\u00a0"])


def save(rng, header, body):
    encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
    order = rng.sample(range(len(header)), len(header))
    rows = [
        [respell(rng, row[column], encoding == "cp1252") for column in order]
        for row in [header, *rng.sample(body, len(body))]
    ]
    for _ in range(rng.randrange(3)):
        rows.insert(rng.randrange(len(rows)), rng.choice([[], [""] * len(header)]))
    rows = [["Assembly; round 2, final"]] * rng.randrange(2) + rows
    rows += [["Source: the census"]] * rng.randrange(2)
    if rng.random() < 0.06:
        return rng.choice([xlsx, xls, ods])({"Sheet1": rows})
    separator = rng.choice(",;\t")
    end = rng.choice(["\n", "\r\n", "\r"])
    text = delimited(rows, delimiter=separator, lineterminator=end, quoting=rng.randrange(2))
    return (rng.choice(["", "", f"sep={separator}{end}"]) + text).encode(encoding)


@pytest.mark.parametrize("seed", range(10))
def test_one_problem_in_many_spellings_has_one_digest(tmp_path, seed):
    rng = random.Random(seed)
    header = ["id", "address", *FEATURES]
    people = [
        [rng.choice(["", "p", "Q-"]) + str(number), rng.choice(["", f"{number // 4} Rue d'Été"])]
        + [rng.choice(values) for values in FEATURES.values()]
        for number in range(25)
    ]
    quotas = [
        [feature, value, str(rng.randrange(3)), str(rng.randrange(3, 9))]
        for feature, values in FEATURES.items()
        for value in values
    ]
    records = [dict(zip(header, person, strict=True)) for person in people]
    expected = canonical_form(
        Problem.from_records(records, quotas, 8, household="address")
    ).coded.digest()
    for _ in range(20):
        files = save(rng, header, people), save(rng, rng.choice(HEADERS), quotas)
        assert (
            canonical_form(read(tmp_path, *files, 8, household="address")).coded.digest()
            == expected
        )
    quotas[0][3] = "2"
    assert (
        canonical_form(Problem.from_records(records, quotas, 8, household="address")).coded.digest()
        != expected
    )


def damage(rng, data):
    data = bytearray(data)
    for _ in range(rng.choice([1, 1, 2, 8])):
        at = rng.randrange(len(data) + 1)
        junk = rng.choice([rng.randbytes(rng.randrange(4)), rng.choice(b'",;\n\r\0-9').to_bytes()])
        data[at : at + rng.choice([0, len(junk), len(junk), 10, len(data)])] = junk
    return bytes(data)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
def test_damaged_text_gives_a_problem_or_our_own_error(tmp_path, encoding):
    rng = random.Random(encoding)
    for _ in range(150):
        files = [POOL.encode(encoding), QUOTAS.encode(encoding)]
        which = rng.randrange(2)
        files[which] = damage(rng, files[which])
        with contextlib.suppress(InputError):
            canonical_form(read(tmp_path, *files, rng.choice([2, None]))).coded.digest()


@pytest.mark.parametrize("kind", [xlsx, xls, ods])
def test_damaged_workbooks_give_a_problem_or_our_own_error_in_silence(tmp_path, capfd, kind):
    rng = random.Random(kind.__name__)
    whole = kind({"Sheet1": cells(POOL)})
    for turn in range(10):
        if kind is xls or turn % 2:
            broken = damage(rng, whole)
        else:
            parts = unzipped(whole)
            name = "content.xml" if kind is ods else "xl/worksheets/sheet1.xml"
            broken = zipped({**parts, name: damage(rng, parts[name])})
        with contextlib.suppress(InputError):
            read(tmp_path, broken)
    assert capfd.readouterr() == ("", "")
