"""Plans of every method and procedure: reading one, following it and verifying it."""

import json
from functools import cache

from fuzz.mutations import WHOLES, change_json, few
from fuzz.results import TIME_LIMIT, donors, files_of, folders, load, plan_of, problem_of, stored

import bylot

SECONDS = 6
MEGABYTES = 2800  # A plan may have tables of 2.4 GB.

_FEATURES = ([0, 1, 2], [3, 4], [5, 6])  # The town's values, by feature.


@cache
def _starts():
    """The folders whose plan is for the whole pool, by procedure and by whether it has a route."""
    kinds = {}
    for folder in folders():
        document = load(folder)
        if document.get("kind") != "replacement":
            plan = plan_of(document)
            kinds.setdefault((plan["procedure"], plan["route"] is None), []).append(folder)
    return list(kinds.values())


def make(rng):
    folder = rng.choice(rng.choice(_starts()))
    plan = plan_of(load(folder))
    options = {key: plan["problem"][key] for key in ("size", "household")}
    tries = (plan["route"] or {}).get("tries") or {}
    rebuilt = tries and rng.random() < 0.4
    if rebuilt and "axes" in tries:
        _rearrange(rng, tries, options["size"])
    elif rebuilt and len(tries["order"]) == 7:
        _regrow(rng, tries)
    for _ in range(rng.randrange(2)) if rebuilt else few(rng):
        change_json(rng, plan, donors(), rng.choice(((), ("law", "route"), ("law", "route"))))
    made = {"plan.json": stored(rng, plan), "options.json": json.dumps(options).encode()}
    return files_of(folder) | made


def _rearrange(rng, tries, size):
    """Another table for bylot-1, whose keys must agree in ways that chance seldom finds."""
    values = rng.sample(range(len(tries["factors"])), rng.randrange(len(tries["factors"])))
    cut = rng.randint(0, len(values))
    floors = (0, 1, 30, 90, rng.choice(WHOLES))
    tries["axes"] = [[value, rng.choice((0, 0, 3, size + 1))] for value in values[:cut]]
    tries["stages"] = [[value, rng.choice(floors), rng.random() ** 0.1] for value in values[cut:]]
    tries["rare_axes"] = rng.randint(0, cut)
    tries["seats_modulus"] = rng.randint(0, size + 1)
    tries["sort_feature"] = None
    tries["sort_order"] = []
    tries["lanes"] = 0


def _regrow(rng, tries):
    """Another tree for bylot-2, with its numbers often at the edge of what is allowed."""
    features = [rng.sample(values, len(values)) for values in rng.sample(_FEATURES, 3)]
    scale = rng.choice((0, 1, 4, 16))

    def tilt():
        return [scale * rng.choice((-1, 1, rng.uniform(-1, 1))) for _ in tries["tilt"]]

    def curve(value):
        lines = rng.randint(1, 4)
        gap = rng.choice((1 / 16, 1, 1, 64))
        drop = min(gap, 1) * rng.choice((1e-300, 1e-3, 0.5, 1))
        return {
            "value": value,
            "points": rng.choice((1, 2, 10, 128)),
            "power": rng.choice((4, 4, 16, 512 if drop < 0.01 else 8)),
            "variances": [gap * knot for knot in range(lines + 1)],
            "heights": [drop * knot for knot in range(lines, -1, -1)],
            "tilts": [tilt() for _ in range(lines)],
        }

    tries["order"] = [value for values in features for value in values]
    tries["tilt"] = tilt()
    tries["log_base"] = rng.choice((-64, 0, 0, 64))
    tries["curves"] = [curve(value) for values in features[1:] for value in values[:-1]]
    tries["unit_threshold"] = rng.choice((None, 0, 0.1, 1e300, -1))


def calls(folder, options):
    limits = {"threads": 1, "time_limit": TIME_LIMIT}

    def follow():
        plan = bylot.read_plan(folder)
        sampler = bylot.prepare(problem_of(folder, options), plan=plan, **limits)
        if plan.panels is None:
            return sampler.draw("1", time_limit=TIME_LIMIT)
        return bylot.lottery(sampler, plan.panels, "1", time_limit=TIME_LIMIT)

    def verify():
        return bylot.verify(folder, folder / "pool.csv", folder / "quotas.csv", **limits)

    return {"prepare": follow, "verify": verify}
