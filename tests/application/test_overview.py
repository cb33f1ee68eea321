"""The overview of unfinished sign-ups, against the real reading and against files made for it."""

import random
from collections import Counter
from pathlib import Path

import bylot
import bylot.example
from bylot.application.overview.arrivals import arrival
from bylot.application.overview.reading import overview

EXAMPLE = Path(bylot.example.__file__).parent
RULES = f"""
seats = 40
pool = '{EXAMPLE / "sign-ups.csv"}'
quotas = "quotas.csv"
id = "Response ID"
eligible = {{ "Can you attend all four days?" = ["Yes"] }}
leave_out = [{{ id = "R1002", reason = "Moved" }}]

[features.age]
column = "Date of birth"
on = 2027-03-01
unknown = "exclude"

[features.district]
column = "Postcode"
lookup = '{EXAMPLE / "postcodes.csv"}'
unknown = "exclude"
"""


def test_the_pool_of_the_overview_is_that_of_the_real_reading(tmp_path):
    lines = (EXAMPLE / "quotas.csv").read_text().splitlines()
    kept = [line for line in lines if line.startswith(("feature", "age", "district"))]
    (tmp_path / "quotas.csv").write_text("\n".join(kept))
    file = tmp_path / "assembly.toml"
    file.write_text(RULES)
    problem = bylot.read_assembly(file)
    found, _ = overview(RULES, str(file), True)
    values = [tuple(problem.quotas[code].value for code in codes) for codes in problem.codes]
    in_pool = {row.id: row.values for row in found.rows if row.fate == "pool"}
    assert in_pool == dict(zip(problem.ids, values, strict=True))
    assert found.features[1].counts == Counter(district for _, district in values)
    assert {row.fate for row in found.rows} == {"pool", "listed", "ineligible", "excluded"}


def added(tmp_path, old, new):
    for name, lines in (("old.csv", old), ("new.csv", new)):
        (tmp_path / name).write_text("\n".join(lines))
    text = 'pool = "old.csv"\nquotas = "old.csv"'
    return arrival(text, str(tmp_path / "assembly.toml"), "new.csv", None, None)


def test_rows_that_agree_by_chance_are_not_taken_for_the_same_people(tmp_path):
    rng = random.Random(0)
    old = [f"{rng.choice('fm')},{rng.choice(['town', 'country'])}" for _ in range(60)]
    new = rng.sample(old, len(old))
    found = added(tmp_path, ["sex,home", *old], ["sex,home", *new])
    assert (found.people, found.known) == (60, 0)

    old, new = ([f"{n},{row}" for n, row in enumerate(rows)] for rows in (old, new))
    found = added(tmp_path, ["id,sex,home", *old], ["id,sex,home", *new])
    assert (found.known, found.needs_prefix) == (0, True)
    found = added(tmp_path, ["id,sex,home", *old], ["id,sex,home", *old[:10], "99,f,town"])
    assert (found.known, found.needs_prefix) == (10, False)
