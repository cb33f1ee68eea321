"""How `misread/` was written, by bylot 0.1.0: `python freeze_misread.py FOLDER`. Never rewrite it.

Each folder has files that that release misread, and what it made from them.
"""

import csv
import sys
from pathlib import Path

from xlsxwriter import Workbook

import bylot

HEADER = ("id", "name", "phone", "address", "gender", "area")
PEOPLE = [
    (n, f"Person {'ABCDEFGHIJKLMNOPQRSTUVWX'[n - 1]}", 5550100 + 7 * n, f"{n} Medlar Row", *values)
    for n, values in enumerate([("f", "hill"), ("m", "hill"), ("f", "vale"), ("m", "vale")] * 6, 1)
]
GENDER = [("feature", "value", "min", "max"), ("gender", "f", 1, 3), ("gender", "m", 1, 3)]
QUOTAS = [*GENDER, ("area", "hill", 1, 3), ("area", "vale", 1, 3)]
SIZE = 4


def text_file(path, rows):
    with path.open("w", encoding="utf-8", newline="") as stream:
        csv.writer(stream, lineterminator="\n").writerows(rows)
    return path


def workbook(path, sheets):
    """A cell that is a pair has a number format."""
    with Workbook(path) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                for place, cell in enumerate(row):
                    value, code = cell if isinstance(cell, tuple) else (cell, "General")
                    sheet.write(number, place, value, book.add_format({"num_format": code}))
    return path


def files(folder, pool, quotas):
    folder.mkdir(parents=True)
    return [
        workbook(folder / f"{name}.xlsx", rows)
        if isinstance(rows, dict)
        else text_file(folder / f"{name}.csv", rows)
        for name, rows in (("pool", pool), ("quotas", quotas))
    ]


def freeze(folder, pool=(HEADER, *PEOPLE), quotas=QUOTAS, **options):
    problem = bylot.read_problem(*files(folder, pool, quotas), SIZE, household="address", **options)
    sampler = bylot.prepare(problem)
    draw = sampler.draw("1")
    bylot.commit(sampler, folder / "plan")
    bylot.write_result(problem, draw, folder / "draw")
    bylot.write_result(problem, bylot.lottery(sampler, 10, "2"), folder / "lottery")
    mended = bylot.replace(problem, folder / "draw", draw.members[:1], seed="3")
    bylot.write_result(problem, mended, folder / "replacement")


def freeze_changed(folder, change):
    """A draw from a pool with no ids, and a replacement after a change to the pool."""
    people = sorted(((name, gender) for _, name, _, _, gender, _ in PEOPLE), key=lambda row: row[1])
    pool, quotas = files(folder, [("name", "gender"), *people], GENDER)
    problem = bylot.read_problem(pool, quotas, SIZE)
    draws = (bylot.prepare(problem).draw(str(seed)) for seed in range(1000))
    draw = next(one for one in draws if not {"1", "12", "13", "23", "24"} & set(one.members))
    bylot.write_result(problem, draw, folder / "draw")
    text_file(pool, [("name", "gender"), *change(people)])
    later = bylot.read_problem(pool, quotas, SIZE)
    mended = bylot.replace(later, folder / "draw", draw.members[:1], seed="3")
    bylot.write_result(later, mended, folder / "replacement")


def main(root):
    late = [("", f"Late {name}", "", f"{name} Cottage", "f", "") for name in ("Ash", "Birch")]
    freeze(root / "late-sign-ups", [HEADER, *PEOPLE, *late])
    block = [("", "Area", "", ""), ("", "hill", 1, 3), ("", "vale", 1, 3)]
    freeze(root / "block-after-gap", quotas=[*GENDER, (), *block])
    sheets = {"Gender": GENDER, "Area": [GENDER[0], *QUOTAS[3:]]}
    freeze(root / "sheet-of-quotas", quotas=sheets, quota_sheet="Gender")
    sheets = {"Online": [HEADER, *PEOPLE[:16]], "Post": [HEADER, *PEOPLE[16:]]}
    freeze(root / "sheet-of-people", sheets, pool_sheet="Online")
    formulas = [(feature, value, "=2-1", high) for feature, value, _, high in QUOTAS[1:]]
    freeze(root / "uncalculated", quotas={"Quotas": [QUOTAS[0], *formulas]})
    freeze(root / "percent", quotas={"Quotas": [*QUOTAS[:4], ("area", "vale", 1, (1, "0%"))]})
    total = ("gender", "Total", "=SUM(C2:C3)", "=SUM(D2:D3)")
    freeze(root / "total-row", quotas={"Quotas": [*GENDER, total]})
    labels = [((n, '"V"000'), name, (phone, "000-0000"), *rest) for n, name, phone, *rest in PEOPLE]
    freeze(root / "formatted-ids", {"Pool": [HEADER, *labels]})
    phones = [(n, name, (phone, "000-0000"), *rest) for n, name, phone, *rest in PEOPLE]
    freeze(root / "formatted-phones", {"Pool": [HEADER, *phones]})
    unknown = [(*row[:3], "N/A", *row[4:]) for row in PEOPLE[:5]]
    freeze(root / "placeholders", [HEADER, *unknown, *PEOPLE[5:]])
    freeze_changed(root / "last-rows-deleted", lambda people: people[:-2])
    freeze_changed(root / "value-corrected", lambda people: [*people[:-1], (people[-1][0], "f")])
    freeze_changed(root / "first-row-deleted", lambda people: people[1:])
    for copy in root.glob("*/*/*.xlsx"):
        if copy.parts[-3] != "formatted-phones":
            copy.unlink()


if __name__ == "__main__":
    main(Path(sys.argv[1]))
