"""A tidy pool that is dirtied in every way gives the same problem back."""

import csv
import json
import random
from datetime import date, timedelta

import pytest

import bylot
from bylot.core.canonical.fingerprint import Fingerprint
from bylot.files.writers import workbook_bytes

SEATS = 10
GENDERS = {"Female": ["Woman", "F", "weiblich"], "Male": ["Man", "M", "männlich"]}
DECLINED = ["", " ", "Prefer not to say", "keine Angabe", "Je préfère ne pas répondre"]
BANDS = {"under 25": (16, 24), "25-64": (25, 64), "65+": (65, 90)}
REGIONS = {"North": ["AB1", "AB12 3"], "South": ["AB12", "CD"]}
POSTCODES = {"North": ["AB1 2XY", "AB12 3XY"], "South": ["AB12 4XY", "CD7 1XY"]}
TENURES = ("Owner", "Tenant")
HEADINGS = ("Response ID", "What is your gender?", "Born", "Postcode", "Street", "tenure", "Free?")
ON = date(2027, 3, 1)


def tidy_pool(rng):
    return [
        {
            "Response ID": f"R{rng.randrange(10**9)}",
            "gender": rng.choice([*GENDERS, *GENDERS, "Not stated"]),
            "age": rng.choice(list(BANDS)),
            "region": rng.choice(list(REGIONS)),
            "tenure": rng.choice(TENURES),
            "Street": f"{rng.randint(1, 70)} Elm Road",
        }
        for _ in range(90)
    ]


def birth(rng, band, form):
    """A cell for someone of this band. Half are on a birthday, or a day short of one."""
    youngest, oldest = BANDS[band]
    if form == "age":
        return str(rng.randint(youngest, oldest))
    if form == "year":
        return str(ON.year - rng.randint(youngest + 1, oldest))
    first = ON.replace(year=ON.year - oldest - 1) + timedelta(1)
    last = ON.replace(year=ON.year - youngest)
    day = rng.choice([first, last, *(first + (last - first) * rng.random() for _ in range(2))])
    return str((day - date(1899, 12, 30)).days) if form == "serial" else day.strftime(form)


def carelessly(rng, text):
    return rng.choice([str, str.upper, str.lower, " {} ".format])(text)


def raw_row(rng, person, form):
    answers = (
        [person["gender"], *GENDERS[person["gender"]]] if person["gender"] in GENDERS else DECLINED
    )
    postcode = rng.choice(POSTCODES[person["region"]])
    return [
        person["Response ID"],
        carelessly(rng, rng.choice(answers)),
        birth(rng, person["age"], form),
        carelessly(rng, rng.choice([postcode, postcode.replace(" ", "")])),
        carelessly(rng, person["Street"]),
        carelessly(rng, person["tenure"]),
        carelessly(rng, "Yes"),
    ]


def dirtied(rng, people, form, amendments):
    """The people's rows, shuffled among those of others who must not reach the pool."""
    rows = [raw_row(rng, person, form) for person in people]
    others = [raw_row(rng, person, form) for person in tidy_pool(rng)[:8]]
    for row, (place, cell) in zip(
        others, [(6, "No"), (6, ""), (2, ""), (3, "ZZ1 1ZZ")] * 2, strict=True
    ):
        row[place] = cell
    others[0][6] = "Yes"
    amendments.append(f'[[leave_out]]\nid = "{others[0][0]}"\nreason = "A test"')
    wrong = rng.choice(rows)
    amendments.append(f'[[correct]]\nid = "{wrong[0]}"\ncolumn = "Postcode"\nanswer = "{wrong[3]}"')
    amendments.append('reason = "A slip"')
    wrong[3] = "none"
    rows += [*others, rng.choice([row for row in rows if row is not wrong])]
    rng.shuffle(rows)
    return rows


def save(rng, folder, stem, rows):
    order = rng.sample(range(len(HEADINGS)), len(HEADINGS))
    table = [[row[place] for place in order] for row in (HEADINGS, *rows)]
    table = [["Climate assembly sign-ups"]] * rng.randrange(2) + table
    table += [[f"Total: {len(rows)} responses"]] * rng.randrange(2)
    if rng.random() < 0.2:
        square = [row + [""] * (len(HEADINGS) - len(row)) for row in table]
        (folder / f"{stem}.xlsx").write_bytes(workbook_bytes({"Form": square}))
        return f"{stem}.xlsx"
    encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"])
    with (folder / f"{stem}.csv").open("w", encoding=encoding, newline="") as stream:
        csv.writer(stream, delimiter=rng.choice(",;\t")).writerows(table)
    return f"{stem}.csv"


@pytest.mark.parametrize("seed", range(24))
def test_a_dirtied_pool_gives_the_same_problem(tmp_path, seed):
    rng = random.Random(seed)
    people = tidy_pool(rng)
    features = {"gender": GENDERS, "age": BANDS, "region": REGIONS, "tenure": TENURES}
    quotas = [bylot.Quota(name, value, 2, 7) for name in features for value in features[name]]
    bylot.write_quotas(quotas, tmp_path / "quotas.csv")
    keys = [f"{key},{region}" for region in REGIONS for key in REGIONS[region]]
    (tmp_path / "postcodes.csv").write_text("\n".join(["postcode,region", *keys]))
    forms = ("%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d %B %Y", "serial", "year", "age")
    files = []
    amendments = []
    for number, part in enumerate([people[:50], people[50:]] if seed % 3 == 0 else [people]):
        rows = dirtied(rng, part, forms[(seed + number) % len(forms)], amendments)
        files.append(save(rng, tmp_path, f"export-{number}", rows))
    lines = [
        f"seats = {SEATS}\npool = {json.dumps(files)}\nquotas = 'quotas.csv'",
        "id = 'Response ID'\nhousehold = ['Street']\n[eligible]\n'Free?' = ['Yes']",
        "[features.gender]\ncolumn = 'What is your gender?'\nunknown = 'Not stated'",
        *(f"values.{value} = {json.dumps(answers)}" for value, answers in GENDERS.items()),
        f"[features.age]\ncolumn = 'Born'\non = {ON}\nunknown = 'exclude'",
        "[features.region]\ncolumn = 'Postcode'\nlookup = 'postcodes.csv'\nunknown = 'exclude'",
        *amendments,
    ]
    (tmp_path / "assembly.toml").write_text("\n".join(lines))

    found = bylot.read_assembly(tmp_path / "assembly.toml")

    quotas.append(bylot.Quota("gender", "Not stated", 0, SEATS))
    tidy = bylot.Problem.from_records(
        people, quotas, SEATS, id_column="Response ID", household="Street"
    )
    assert Fingerprint.of(found) == Fingerprint.of(tidy)
    values = {
        one: [found.quotas[code].value for code in codes]
        for one, codes in zip(found.ids, found.codes, strict=True)
    }
    assert values == {
        person["Response ID"]: [person[name] for name in features] for person in people
    }
