"""One problem in seeded random combinations of layouts, some of which cannot be read whole."""

import random
import re

import pytest
from files import saving
from files.saving import Tab, delimited, ods, xlsx
from files.town import (
    HEADER,
    MEANING,
    PEOPLE,
    SEATS,
    VALUES,
    beside,
    meaning,
    of,
    reordered,
    sideways,
)

import bylot

HEADERS = [
    ["feature", "value", "min", "max"],
    ["Kategorie", "Wert", "Min. Sitze", "Max. Sitze"],
    ["critère", "valeur", "minimum", "maximum"],
    ["feature/hu", "value/hu", "legalább", "legfeljebb"],
]
UNKNOWN = ["piirre", "arvo", "vähintään", "enintään"]
CAUSES = {
    "unknown headings": {"left-out", "quota-header", "bad-number", "above-header", "blank-feature"},
    "no header": {"left-out", "blank-id", "blank-value", "unknown-value", "repeated-id"},
    "another heading": {"left-out", "repeated-column", "unknown-value", "blank-value"},
    "late sign-up": {"blank-id"},
    "hidden sheet": {"left-out"},
}
"""Each flaw that may keep a file from being read whole, and the codes that would point to it."""


class Dice(random.Random):
    """Remembers the flaws that it called for."""

    causes = frozenset()

    def flaw(self, name, chance):
        if found := self.random() < chance:
            self.causes |= CAUSES[name]
        return found


def quota_table(rng, features):
    once = rng.random() < 0.3
    subheadings = rng.random() < 0.2
    rows = [UNKNOWN if rng.flaw("unknown headings", 0.06) else rng.choice(HEADERS)]
    for feature in features:
        own = [list(row) for row in rng.sample(of(feature), len(of(feature)))]
        if rng.random() < 0.3:
            own.append([feature, rng.choice(["Total", "Gesamt", "Összesen"]), SEATS, SEATS])
        for turn, row in enumerate(own):
            row[0] = "" if subheadings or (once and turn) else feature
            row[2:] = [f"{5 * seats}%" if rng.random() < 0.1 else seats for seats in row[2:]]
        rows += [[]] * rng.randrange(2) + [[feature]] * subheadings + own
    return reordered(rows, rng.sample(range(4), 4)) if rng.random() < 0.3 else rows


def pool_table(rng, people, first):
    rows = [HEADER, *map(list, people)]
    if not first and rng.flaw("no header", 0.08):
        rows = rows[1:]
    elif not first and rng.flaw("another heading", 0.08):
        rows[0] = [*HEADER[:3], "gender", *HEADER[4:]]
    elif rng.flaw("late sign-up", 0.05):
        person = rng.choice(rows[1:])
        person[0] = ""
        person[rng.randrange(3, 6)] = ""
    elif first and rng.random() < 0.3:
        rows.insert(1, ["", "Your name", "Your street", *["Response"] * 3])
    return reordered(rows, rng.sample(range(6), 6)) if rng.random() < 0.4 else rows


def in_groups(rng, items):
    cuts = sorted(rng.sample(range(1, len(items)), rng.randrange(3)))
    return [items[a:b] for a, b in zip([0, *cuts], [*cuts, len(items)], strict=True)]


def laid_out(rng, tables, may_turn):
    """The tables as a file, and its sheets."""
    way = rng.choice(["stacked", "stacked", "beside", "beside", "sheets"])
    if way == "sheets" and rng.random() < 0.5:
        sheets = {f"Sheet{turn}": rows for turn, rows in enumerate(tables)}
    elif way == "beside":
        sheets = {"Sheet0": beside(*tables, gap=rng.choice([1, 2]))}
    else:
        sheets = {"Sheet0": [row for rows in tables for row in [*rows, []]]}
    for name, rows in sheets.items():
        rows = sideways(rows) if may_turn and rng.random() < 0.15 else rows
        rows = [["Spring assembly"], []] * rng.randrange(2) + rows
        margin = [""] * rng.randrange(2)
        sheets[name] = [margin + list(row) for row in rows]
    if len(sheets) == 1 and rng.random() < 0.95:
        return delimited(sheets["Sheet0"], delimiter=rng.choice(",;\t")).encode(), sheets
    tabs = {
        name: Tab(rows, hidden=name != "Sheet0" and rng.flaw("hidden sheet", 0.2))
        for name, rows in sheets.items()
    }
    return rng.choice([xlsx, ods])(tabs), sheets


def filled_cells(sheets):
    return {
        (name, number, chr(ord("A") + place))
        for name, rows in sheets.items()
        for number, row in enumerate(rows, 1)
        for place, cell in enumerate(row)
        if cell != ""
    }


def parts_at(account, file, cell):
    name, number, letter = cell
    return [
        part
        for part in account
        if re.fullmatch(rf'.*{file}(, sheet "{name}")?', part.file)
        and any(first <= number <= last for first, last in part.rows)
        and (not part.columns or letter in part.columns)
    ]


@pytest.mark.parametrize("seed", range(3))
def test_any_layout_gives_the_same_problem_or_names_the_cause(tmp_path, seed):
    rng = Dice(seed)
    same = 0
    for turn in range(80):
        rng.causes = frozenset()
        groups = enumerate(in_groups(rng, PEOPLE))
        pool, people = laid_out(rng, [pool_table(rng, own, not at) for at, own in groups], False)
        features = in_groups(rng, rng.sample(list(VALUES), 3))
        quotas, figures = laid_out(rng, [quota_table(rng, own) for own in features], True)
        try:
            problem = saving.read(tmp_path, pool, quotas, SEATS)
        except bylot.InputError as error:
            codes = {fault.code for fault in error.faults}
            assert rng.causes & codes, turn
            continue
        if meaning(problem) == MEANING:
            same += 1
        else:
            assert rng.causes & {n.code for n in problem.notes if n.severity == "warning"}, turn
        for file, sheets in (("pool", people), ("quotas", figures)):
            assert all(parts_at(problem.account, file, cell) for cell in filled_cells(sheets)), turn
    assert same > 40
