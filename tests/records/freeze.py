"""Write results that every later version must verify: `python -m records.freeze FOLDER` in tests.

Run it once for each new format or procedure, into new folders. Never rewrite an old one.
Name kinds after the folder, such as `frozen-bylot-2`, to write only those.
"""

import random
import sys
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

from records.town import Town, listing, read_csv, replaceable, write_csv

import bylot
from bylot.procedure.plan import StoredPlan


def freeze_town(folder):
    """Every kind and method, on a pool small enough for a verifier in plain Python."""
    town = Town.make(folder)
    for method in bylot.METHODS:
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


def freeze_draw(folder, features, people, seats, loose, procedure=None):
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
    sampler = bylot.prepare(problem, procedure=procedure)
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


if __name__ == "__main__":
    kinds = {
        "frozen": freeze_town,
        "frozen-apart": freeze_apart,
        "frozen-large": freeze_city,
        "frozen-renumbered": freeze_renumbered,
        "frozen-bylot-2": freeze_tree,
        "frozen-bylot-2-large": freeze_nation,
    }
    for kind in sys.argv[2:] or kinds:
        folder = Path(__file__).parent / kind / sys.argv[1]
        folder.mkdir(parents=True)
        kinds[kind](folder)
        if kind == "frozen":
            for book in folder.glob("*/*.xlsx"):
                if not book.parent.name.endswith("-maxent"):
                    book.unlink()
