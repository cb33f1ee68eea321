"""The time and memory of `bylot pool` on a raw export with a national table of postcodes."""

import csv
import random
import sys
import tempfile
from collections.abc import Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from datetime import date, timedelta
from itertools import islice, product
from pathlib import Path
from statistics import mean

import harness
import town
from measure import Caps, measure, warm_up

REGIONS = [f"Region {letter}" for letter in "ABCDEFGHIJ"]
BANDS = ["16-29", "30-44", "45-64", "65+"]
LETTERS = "ABDEFGHJLNPRSTUWXYZ"
ASSEMBLY = """\
seats = 40
pool = "sign-ups.csv"
quotas = "quotas.csv"
id = "Response ID"
household = ["Street and number", "Postcode"]

[eligible]
"Can you attend?" = ["Yes"]

[features.gender]
column = "What is your gender?"
values = { Female = ["Woman", "F"], Male = ["Man", "M"] }
unknown = "Not stated"

[features.age]
column = "Date of birth"
on = 2027-03-01
unmatched = "exclude"

[features.region]
column = "Postcode"
lookup = "postcodes.csv"
unmatched = "exclude"
"""


def main() -> None:
    line = harness.parser(__doc__, "sign_ups", seconds=120)
    add = line.add_argument
    add("--runs", type=harness.positive, default=3, help="take the mean of RUNS")
    add("--people", type=harness.positive, default=100_000, help="and a tenth as many")
    add("--keys", type=harness.positive, default=2_000_000, help="and a tenth as many")
    given = line.parse_args()
    results = harness.Results(given.out)
    caps = Caps(given.seconds, given.gigabytes)
    warm_up()
    sizes = [(given.people // 10, given.keys // 10), (given.people, given.keys)]
    with tempfile.TemporaryDirectory() as scratch:
        files = [save(Path(tempfile.mkdtemp(dir=scratch)), *size) for size in sizes]
        # The sizes take turns, as a machine's speed drifts.
        runs = [[_cost(file, caps) for file in files] for _ in range(given.runs)]
    costs = [tuple(map(mean, zip(*own, strict=True))) for own in zip(*runs, strict=True)]
    for (people, keys), (seconds, megabytes) in zip(sizes, costs, strict=True):
        results.add(people=people, keys=keys, seconds=seconds, megabytes=megabytes)
        print(f"{people:8,} rows {keys:10,} keys {seconds:6.2f} s {megabytes:6.0f} MB")
    time, memory = (large / small for small, large in zip(*costs, strict=True))
    print(f"{'growth':>29} {time:6.1f} × {memory:6.1f} ×")


def _cost(assembly: Path, caps: Caps) -> tuple[float, float]:
    run = measure([sys.executable, "-m", "bylot", "pool", assembly], caps)
    if not run.done:
        sys.exit(f"A run ended with: {run.outcome}")
    return run.seconds, run.megabytes


def save(folder: Path, people: int, keys: int) -> Path:
    """Write the files of an assembly, and give its own.

    It runs in a process of its own, since a child's peak memory would include its parent's.
    """
    with ProcessPoolExecutor(1) as executor:
        executor.submit(_save, folder, people, keys).result()
    return folder / "assembly.toml"


def _save(folder: Path, people: int, keys: int) -> None:
    generator = random.Random(1)
    postcodes = _postcodes(keys)
    generator.shuffle(postcodes)
    table = (
        (code, REGIONS[place % len(REGIONS)], f"W{place % 8000:08}", place % 700_000)
        for place, code in enumerate(postcodes)
    )
    _write(folder / "postcodes.csv", ["postcode", "region", "ward", "easting"], table)
    rows = [_sign_up(person, postcodes, generator) for person in town.volunteers(people, seed=1)]
    _write(folder / "sign-ups.csv", ["Response ID", *rows[0]], _numbered(rows))
    quotas = [("gender", value, 18, 22) for value in ("Female", "Male")]
    quotas += [("age", band, 8, 12) for band in BANDS]
    quotas += [("region", region, 3, 5) for region in REGIONS]
    _write(folder / "quotas.csv", ["feature", "value", "min", "max"], quotas)
    (folder / "assembly.toml").write_text(ASSEMBLY)


def _postcodes(count: int) -> list[str]:
    parts = product(LETTERS, LETTERS, range(1, 21), range(10), LETTERS, LETTERS)
    return ["{}{}{} {}{}{}".format(*code) for code in islice(parts, count)]


def _sign_up(person: town.Person, postcodes: list[str], generator: random.Random) -> dict[str, str]:
    born = date(1935, 1, 1) + timedelta(generator.randrange(28_000))
    spelling = generator.choices(["%d/%m/%Y", "%Y-%m-%d", "%d %B %Y"], [8, 1, 1])[0]
    code = generator.choice(postcodes)
    return {
        "Your name": person["name"],
        "Email": person["email"],
        "Street and number": person["address"],
        "Postcode": generator.choices([code, code.lower().replace(" ", ""), "Q1 1QQ"], [90, 9, 1])[
            0
        ],
        "Date of birth": born.strftime(spelling),
        "What is your gender?": generator.choices(["Woman", "Man", "F", "M", ""], [9, 9, 1, 1, 1])[
            0
        ],
        "Can you attend?": generator.choices(["Yes", "No"], [49, 1])[0],
    }


def _numbered(rows: list[dict[str, str]]) -> Iterable[Sequence[object]]:
    return ([f"R{number}", *row.values()] for number, row in enumerate(rows, 1))


def _write(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as stream:
        writer = csv.writer(stream)
        writer.writerow(header)
        writer.writerows(rows)


if __name__ == "__main__":
    main()
