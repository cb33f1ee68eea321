"""Write results that every later version must verify: `python -m records.freeze FOLDER` in tests.

Run it once for each new format or procedure, into new folders. Never rewrite an old one.
Name kinds after the folder, such as `frozen-bylot-2`, to write only those.
"""

import random
import shutil
import subprocess
import sys
from dataclasses import replace
from itertools import combinations
from pathlib import Path
from unittest.mock import patch

import numpy as np
from records.town import QUOTAS, SIZE, Town, listing, read_csv, replaceable, write_csv

import bylot
from bylot.procedure.diverse.proposal import Pooling
from bylot.procedure.plan import StoredPlan

DICE = "41729 03588 10622 74953"
ROUND_1000 = (
    "b44679b9a59af2ec876b1a6b1ad52ea9b1615fc3982b1957"
    "6350f93447cb1125e342b73a8dd2bacbe47e4b6b63ed5e39"
)
NARROW_QUOTAS = [
    ("gender", "Woman", 4, 5),
    ("gender", "Man", 2, 3),
    ("age", "Younger", 0, 2),
    ("age", "Middling", 0, 1),
    ("age", "Older", 5, 6),
    ("area", "Côte", 1, 4),
    ("area", "Upland", 3, 6),
]
ASSEMBLY = """seats = 7
pool = "sign-ups.csv"
quotas = "quotas.csv"
id = "id"
household = "address"
reserves = 3

[eligible]
"Can you come?" = ["Yes"]

[features.gender]
values = { Woman = ["F"], Man = ["M"] }

[features.age]
column = "Born"
on = 2027-03-01
bands = { Younger = "16-34", Middling = "35-59", Older = "60+" }
"""


def freeze_town(folder):
    """Every kind and method, on a pool small enough for a verifier in plain Python."""
    town = Town.make(folder)
    for method in (name for name in bylot.METHODS if name != "diverse"):
        sampler = town.sampler(method)
        draw = sampler.draw("4172 9035 Zoë")
        first = town.save(draw, f"draw-{method}")
        town.save(bylot.lottery(sampler, 12, "2"), f"lottery-{method}")
        targets = dict.fromkeys(town.problem.ids, 7 / 30) if method == "fair" else None
        options = {"method": method, "seed": "3", "targets": targets}
        mended = bylot.replace(town.problem, first, replaceable(draw), **options)
        town.save(mended, f"replacement-{method}")

    picked = bylot.pick(folder / "lottery-leximin", 7)
    mended = bylot.replace(town.problem, town.save(picked, "pick"), replaceable(picked), seed="4")
    second = town.save(mended, "replacement-after-pick")
    town.save(
        bylot.replace(town.problem, second, replaceable(mended), seed="4"), "replacement-twice"
    )

    bylot.commit(town.sampler(), folder / "plan", seed_source="Dice")
    plan = bylot.commit(town.sampler("fair-leximin"), folder / "committed", seed_source="Dice")
    town.save(bylot.prepare(town.problem, plan=plan).draw("5"), "committed")
    town.save(town.sampler(approximate=True).draw("6"), "approximate")
    with patch("bylot.planning.routes.RoutePlanner._tries_are_cheap", lambda *_: False):
        town.save(bylot.lottery(town.sampler("fair-goldilocks"), 20, "7"), "lottery-walked")

    with listing():
        town.save(bylot.lottery(town.sampler("fair-leximin"), 20, "9"), "lottery-listed")

    # The planner would choose none of this for so small a pool.
    stored = StoredPlan.parse(town.sampler("fair-goldilocks").draw().plan._data)
    tries = stored.route["tries"] | {"sort_feature": 0, "sort_order": [2, 0, 1], "chunk": 64}
    tries |= {"fold_households": True, "lanes": 2, "seats_modulus": 3, "axes": [], "rare_axes": 0}
    tries |= {"stages": [[5, 90, 0.9921875], [3, 30, 0.984375]]}
    plan = replace(stored, route=stored.route | {"tries": tries}, panels=20).sealed()
    town.save(bylot.lottery(bylot.prepare(town.problem, plan=plan), 20, "8"), "lottery-split")


def freeze_renumbered(folder):
    """A chain over three pools with no ids, each sorted anew and without the member who left."""
    town = Town.make(folder)
    header, *rows = (row[1:] for row in read_csv(town.pool))
    write_csv(town.pool, [header, *rows])
    result = town.sampler("legacy").draw("1")
    last = town.save(result, "earlier/0")
    for name in ("earlier/1", "replacement"):
        leaver = result.members[0]
        del rows[int(leaver) - 1]
        random.Random(name).shuffle(rows)
        write_csv(town.pool, [header, *rows])
        result = bylot.replace(town.problem, last, [leaver], method="legacy", seed="2")
        last = town.save(result, name)
    for book in folder.rglob("*.xlsx"):
        book.unlink()


def freeze_tree(folder):
    """Procedure bylot-2, on the pool that a verifier in plain Python can follow."""
    town = Town.make(folder)

    def planned(method):
        return town.sampler(method, procedure="bylot-2")

    def with_curves(method, panels=None):
        """The planner would choose no curve and no unit for so small a pool."""
        stored = StoredPlan.parse(planned(method).draw().plan._data)
        tilt = stored.route["tries"]["tilt"]
        curve = {"points": 8, "power": 3.5, "variances": [0, 0.5, 1.25], "heights": [0.25, 0.1, 0]}
        curve["tilts"] = [[theta + 0.125 for theta in tilt], [theta * 0.75 for theta in tilt]]
        tries = {"order": [4, 3, 2, 0, 1, 6, 5], "tilt": tilt, "unit_threshold": 0, "chunk": 32}
        tries["log_base"] = stored.route["tries"]["log_base"]
        tries["curves"] = [curve | {"value": value} for value in (2, 0, 6)]
        plan = replace(stored, route=stored.route | {"tries": tries}, panels=panels).sealed()
        return bylot.prepare(town.problem, plan=plan)

    draw = with_curves("maxent").draw("4172 9035 Zoë")
    first = town.save(draw, "draw-units")
    mended = bylot.replace(town.problem, first, replaceable(draw), seed="2", procedure="bylot-2")
    town.save(mended, "replacement")
    town.save(planned("fair-leximin").draw("3"), "draw-fair-leximin")
    town.save(bylot.lottery(with_curves("fair-goldilocks", 40), 40, "4"), "lottery-curves")
    with patch("bylot.planning.routes.RoutePlanner._tries_are_cheap", lambda *_: False):
        town.save(bylot.lottery(planned("fair-leximin"), 20, "5"), "lottery-walked")
    for book in folder.rglob("*.xlsx"):
        book.unlink()


def freeze_city(folder):
    """A pool whose table is built on several threads, in loops long enough to be vectorised."""
    features = {"a": 6, "b": 5, "c": 4, "d": 4, "e": 3, "f": 3, "g": 2, "h": 2}
    freeze_draw(folder, features, people=400, seats=60, loose="cd")


def freeze_nation(folder):
    """A pool whose plan of bylot-2 has many curves."""
    features = {"a": 8, "b": 6, "c": 6, "d": 4, "e": 4, "f": 3, "g": 2}
    freeze_draw(folder, features, people=800, seats=96, loose="bcd", procedure="bylot-2")


def freeze_diverse(folder):
    """The method diverse, where some vectors must repeat, by every kind of route and pooling."""
    town = Town.make(folder)
    write_csv(town.quotas, [("feature", "value", "min", "max"), *NARROW_QUOTAS])

    def pooling(pooled, slack, **options):
        """The planner would choose otherwise for so small a pool."""

        def chosen(coded, least, run):
            vectors = coded.vectors()
            shared = np.flatnonzero(np.bincount(vectors) > 1)
            return Pooling(coded, least, vectors, np.isin(range(vectors.max() + 1), shared[pooled]))

        with patch("bylot.methods.diverse.choose_pooling", chosen):
            return town.sampler("diverse", slack=slack, **options)

    plan = bylot.commit(town.sampler("diverse"), folder / "committed", seed_digits=20, reserves=3)
    draw = bylot.prepare(town.problem, plan=plan).draw(DICE)
    first = town.save(draw, "committed")
    town.save(bylot.replace(town.problem, first, replaceable(draw), seed="1"), "replacement")
    bylot.commit(town.sampler("diverse", slack=1), folder / "plan", seed_source="Dice")
    everything = slice(None)
    samplers = {
        "all": pooling(everything, 2),
        "some": pooling(slice(None, None, 2), 1),
        "none": pooling(slice(0), 0),
        "tree": pooling(everything, 1, procedure="bylot-2"),
    }
    for name, sampler in samplers.items():
        town.save(bylot.lottery(sampler, 40, "2", independent=True), f"lottery-{name}")
    town.save(bylot.pick(folder / "lottery-all", 7), "pick")
    with patch("bylot.planning.routes.RoutePlanner._tries_are_cheap", lambda *_: False):
        town.save(bylot.lottery(pooling(everything, 1), 40, "3"), "lottery-walked")
    town.save(pooling(everything, 1, approximate=True).draw("4"), "approximate")
    for book in folder.rglob("*.xlsx"):
        book.unlink()


def freeze_one_candidate(folder):
    """The method diverse with a seat for each vector, so that only the dealing is random."""
    town = Town.make(folder)
    problem = bylot.read_problem(town.pool, town.quotas, SIZE, household="address")
    vectors = len(np.unique(problem.codes, axis=0))
    open_quotas = [(feature, value, 0, vectors) for feature, value, _, _ in QUOTAS]
    write_csv(town.quotas, [("feature", "value", "min", "max"), *open_quotas])
    problem = bylot.read_problem(town.pool, town.quotas, vectors, household="address")
    made = bylot.lottery(bylot.prepare(problem, "diverse"), 300, "1")
    bylot.write_result(problem, made, folder / "lottery")
    for table in [*folder.glob("lottery/*.csv"), folder / "lottery/lottery.xlsx"]:
        table.unlink()


def freeze_crowd(folder):
    """The method diverse on a pool with few vectors for its seats."""
    freeze_draw(folder, {"a": 5, "b": 4, "c": 3}, people=200, seats=60, loose="b", method="diverse")


def freeze_draw(folder, features, people, seats, loose, procedure=None, method="maxent"):
    """The record of one draw from a skewed pool. Quotas are exact but for the loose features."""
    rng = random.Random(1)
    rows = [
        (
            n,
            n // 2 if n < 40 else n,
            *(int(rng.random() ** 1.3 * kinds) for kinds in features.values()),
        )
        for n in range(1, people + 1)
    ]
    quotas = [
        (f, v, seats // kinds - (f in loose), seats // kinds + (f in loose))
        for f, kinds in features.items()
        for v in range(kinds)
    ]
    write_csv(folder / "pool.csv", [("id", "home", *features), *rows])
    write_csv(folder / "quotas.csv", [("feature", "value", "min", "max"), *quotas])
    problem = bylot.read_problem(folder / "pool.csv", folder / "quotas.csv", household="home")
    sampler = bylot.prepare(problem, method, procedure=procedure)
    bylot.write_result(problem, sampler.draw("1"), folder / "draw")
    for table in [*folder.glob("draw/*.csv"), folder / "draw/panel.xlsx"]:
        table.unlink()


def freeze_apart(folder):
    """Plans that list who is a household of one in spite of their address."""
    town = Town.make(folder).with_addresses(p10="N/A", p11="n/a", p12="N/A", p13="-", p14="-")
    plan = bylot.commit(town.sampler(), folder / "committed")
    draw = bylot.prepare(town.problem, plan=plan).draw("1")
    first = town.save(draw, "committed")
    town.save(bylot.replace(town.problem, first, replaceable(draw), seed="2"), "replacement")
    for book in folder.glob("*/*.xlsx"):
        book.unlink()


def freeze_proofs(folder):
    """Reserves, seals, the seed's terms and certificates, and a panel that another tool drew."""
    town = Town.make(folder)
    plan = bylot.commit(town.sampler(), folder / "digits", seed_digits=20, reserves=4)
    draw = bylot.prepare(town.problem, plan=plan).draw(DICE)
    town.save(draw, "digits")
    plan = bylot.commit(town.sampler("legacy"), folder / "beacon", beacon_round=1000, reserves=2)
    town.save(bylot.prepare(town.problem, plan=plan).draw(ROUND_1000), "beacon")
    for method in ("leximin", "maximin", "nash", "goldilocks", "fair-leximin", "fair-goldilocks"):
        town.save(town.sampler(method).draw("1"), f"draw-{method}")
    sampler = town.sampler("maximin")
    plan = bylot.commit(sampler, folder / "lottery", seed_digits=4, panels=12)
    town.save(bylot.lottery(bylot.prepare(town.problem, plan=plan), 12, "0042"), "lottery")
    town.save(bylot.pick(folder / "lottery", 7), "pick")

    leaver = replaceable(draw)
    taken_over = bylot.replace(town.problem, draw.members, leaver, reserves=draw.reserves, seed="2")
    town.save(taken_over, "another-tool")
    bylot.commit_replacement(
        town.problem, folder / "digits", leaver, folder / "plan", seed_digits=6
    )
    for book in folder.rglob("*.xlsx"):
        book.unlink()


def run_in(folder, *commands):
    for command in commands:
        subprocess.run([sys.executable, "-m", "bylot", *command.split()], cwd=folder, check=True)


def freeze_reports(folder):
    """Reports whose facts are checked, as the command line writes them, in two languages."""
    Town.make(folder)
    files = "pool.csv quotas.csv"
    run_in(folder, f"draw {files} --size 7 --household address --reserves 4 --seed 1 --out draw")
    leaver = read_csv(folder / "draw" / "selected.csv")[1][0]
    options = f"--panel draw --withdrew {leaver} --seed 2 --language de"
    run_in(folder, f"replace {files} {options} --out replacement")
    for book in folder.rglob("*.xlsx"):
        book.unlink()


def freeze_assembly(folder):
    """A draw from raw sign-ups, beside the tidy pool that the assembly's rules make of them."""
    town = Town.make(folder)
    years = {"Younger": 2000, "Middling": 1980, "Older": 1950}
    rows = [
        (id_, name, address, "FM"[gender == "Man"], f"{years[age]}-05-{n % 28 + 1:02}", area)
        for n, (id_, name, address, gender, age, area) in enumerate(read_csv(town.pool)[1:])
    ]
    header = ("id", "name", "address", "gender", "Born", "area", "Can you come?")
    answered = [(*row, "No" if n in (9, 20) else "Yes") for n, row in enumerate(rows)]
    write_csv(folder / "sign-ups.csv", [header, *answered])
    (folder / "assembly.toml").write_text(ASSEMBLY)
    town.pool.unlink()
    run_in(
        folder,
        "pool assembly.toml --out pool.csv",
        "commit assembly.toml --seed-digits 4 --out draw",
        "draw assembly.toml --plan draw --seed 2027 --out draw",
    )
    for name in ("panel.xlsx", "report.html"):
        (folder / "draw" / name).unlink()


def freeze_chain(folder):
    """Committed replacements over a grown pool and repaired quotas, with the earlier files."""
    town = Town.make(folder)
    steps = [folder / f"step-{number}" for number in range(4)] + [folder / "replacement"]
    plan = bylot.commit(town.sampler(), steps[0], seed_digits=20, reserves=5)
    result = bylot.prepare(town.problem, plan=plan).draw(DICE)
    town.save(result, steps[0].name)

    def step(number, leavers, **options):
        before, out = steps[number - 1 : number + 1]
        plan = bylot.commit_replacement(
            town.problem, before, leavers, out, seed_digits=3, **options
        )
        mended = bylot.replace(town.problem, before, plan=plan, seed=f"00{number}")
        town.save(mended, out.name)
        return mended

    def leavers(panel, count, from_reserves):
        """The first members for whose seats just so many reserves can be taken."""
        return next(
            gone
            for gone in combinations(result.members, count)
            if len(bylot.replace(town.problem, panel, gone, seed="0").from_reserves)
            == from_reserves
        )

    result = step(1, leavers(steps[0], 1, from_reserves=1))
    shutil.copy(town.pool, folder / "earlier-pool.csv")
    header, *rows = read_csv(town.pool)
    late = [(f"q{n}", f"Noël Late {n}", f"{n} Medlar Row", *rows[n][3:]) for n in range(4)]
    write_csv(town.pool, [header, *late, *rows])
    result = step(2, leavers(steps[1], 2, from_reserves=1), method="leximin")
    shutil.copy(town.quotas, folder / "earlier-quotas.csv")
    write_csv(town.quotas, [*read_csv(town.quotas)[:-1], ("area", "Upland", 3, 6)])
    result = step(3, result.members[:3], leave_empty=1)
    step(4, result.reserves[:1])
    for before in steps[:3]:
        shutil.rmtree(before)
    for book in folder.rglob("*.xlsx"):
        book.unlink()


if __name__ == "__main__":
    kinds = {
        "frozen": freeze_town,
        "frozen-apart": freeze_apart,
        "frozen-large": freeze_city,
        "frozen-renumbered": freeze_renumbered,
        "frozen-bylot-2": freeze_tree,
        "frozen-bylot-2-large": freeze_nation,
        "frozen-proofs": freeze_proofs,
        "frozen-assembly": freeze_assembly,
        "frozen-chain": freeze_chain,
        "frozen-reports": freeze_reports,
        "frozen-diverse": freeze_diverse,
        "frozen-diverse-dealt": freeze_one_candidate,
        "frozen-diverse-large": freeze_crowd,
    }
    for kind in sys.argv[2:] or kinds:
        folder = Path(__file__).parent / kind / sys.argv[1]
        folder.mkdir(parents=True)
        kinds[kind](folder)
        if kind == "frozen":
            for book in folder.glob("*/*.xlsx"):
                if not book.parent.name.endswith("-maxent"):
                    book.unlink()
