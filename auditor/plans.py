"""Checking an untrusted plan, and following it.

See "The plan" in record-format.md, and "Methods" in procedure.md.
"""

import itertools
import math
from collections.abc import Iterable, Iterator

from auditor import legacy, listed
from auditor.bits import add, digest
from auditor.diverse import DIVERSE_LAW, Proposal, Screens, check_diverse_form, unscreened
from auditor.explicit import Distribution
from auditor.narrowing import face, presolve
from auditor.problems import Panel, Pool, Problem
from auditor.rules import Json, Maybe, format_of, require, shaped
from auditor.seals import SEAL, check_seal_form
from auditor.tree.chunks import TreeTries
from auditor.tree.plan import TREE
from auditor.tries import Tries, power
from auditor.walk import Walk

Lines = list[list[str]]
"""Panels, each as sorted ids."""

FINGERPRINT = {
    "people": int,
    "size": int,
    "id_column": Maybe(str),
    "household": [str],
    "ids": str,
    "values": str,
    "quotas": str,
    "households": str,
}
PLAN = {
    "format": int,
    "procedure": str,
    "method": str,
    "exact": bool,
    "problem": FINGERPRINT,
    "law": dict,
    "route": Maybe(dict),
    "panels": Maybe(int),
    "committed": bool,
    "seed_source": Maybe(str),
}
REPLACING = {
    "previous": Maybe(str),
    "caveat": Maybe(str),
    "problem": FINGERPRINT,
    "sitting": [str],
    "withdrawn": [str],
    "reserves": [str],
    "empty": int,
    "others": int,
}
CERTIFICATE = {"gap": float, "prices": Maybe([float]), "tangent": Maybe([float])}
ADDED: dict[int, Json] = {
    1: {},
    2: {"apart": [str]},
    3: {
        "apart": [str],
        "rules": [(str, str)],
        "certificate": Maybe(CERTIFICATE),
        "reserves": int,
        "replacing": Maybe(REPLACING),
        "seal": SEAL,
        "seed_digits": Maybe(int),
        "beacon_round": Maybe(int),
    },
}
"""Each format's keys, beyond those of `PLAN`."""
ADDED[4] = ADDED[3] | {"pooled": [int]}
TRIES = {
    "base": float,
    "factors": [float],
    "sort_feature": Maybe(int),
    "sort_order": [int],
    "seats_modulus": int,
    "axes": [(int, int)],
    "fold_households": bool,
    "lanes": int,
    "stages": [(int, int, float)],
    "rare_axes": int,
    "chunk": int,
}
WALK = {"leniency": [(float, float)], "spacing": int, "steps": int, "chains": int}
ROUTE = {
    "tries": Maybe(dict),
    "log2_tries": int,
    "walk": Maybe(WALK),
    "starts": int,
    "origin": Maybe([int]),
}
FAIR_LAW = {"targets": [float], "face": bool, "weights": [int], "panels": Maybe([[int]])}
EXPLICIT_LAW = {"excluded": [int], "columns": [[int]], "shares": [float]}
PROCEDURES = ("bylot-1", "bylot-2")
FAIR = ("fair", "fair-leximin", "fair-goldilocks")
EXPLICIT = ("leximin", "maximin", "nash", "goldilocks")
PRICED = ("leximin", "maximin", "fair-leximin")
SMOOTH = ("nash", "goldilocks", "fair-goldilocks")
CAVEAT = "This proves nothing about how the sitting panel or its reserves were drawn."


def read_plan(data: object) -> Json:
    """The plan, if it has the right keys and types."""
    stated = format_of(data, max(ADDED))
    plan: Json = shaped(data, PLAN | ADDED[stated], "the plan")
    apart = plan.get("apart", [])
    require(apart == sorted(set(apart)) and (apart or stated != 2), "the ids apart do not rise")
    require(plan["procedure"] in PROCEDURES, "the procedure is unknown")
    has_tries = plan["route"] and plan["route"].get("tries") is not None
    require(plan["procedure"] == "bylot-1" or has_tries, "a plan with no tries names bylot-2")
    require(plan["panels"] is None or 1 <= plan["panels"] <= 100_000, "the lines are out of range")
    if stated >= 3:
        _check_format_3(plan)
    require((stated == 4) == (plan["method"] == "diverse"), "the format does not suit the method")
    if stated == 4:
        check_diverse_form(plan)
    return plan


def _check_format_3(plan: Json) -> None:
    names = [name for name, _ in plan["rules"]]
    require(names == sorted(set(names)), "the rules' names do not rise")
    optimised = plan["method"] in PRICED + SMOOTH
    require(optimised == bool(plan["certificate"]), "the certificate does not suit the method")
    most = 1000 if plan["panels"] is None and plan["replacing"] is None else 0
    require(0 <= plan["reserves"] <= most, "the reserves are out of range")

    check_seal_form(plan["seal"])
    limits = {"seed_digits": 200, "beacon_round": 10**10}
    terms = [key for key in limits if plan[key] is not None]
    sound = len(terms) <= 1 and all(1 <= plan[key] <= limits[key] for key in terms)
    require(sound, "the seed's terms are out of range")
    require(plan["committed"] or not (terms or plan["seal"]), "the plan is not committed")

    if replacing := plan["replacing"]:
        require(plan["panels"] is None, "a replacement has no lines")
        caveat = CAVEAT if replacing["previous"] is None else None
        require(replacing["caveat"] == caveat, "the caveat is amiss")
        lists = [replacing[key] for key in ("sitting", "withdrawn", "reserves")]
        require(all(ids == sorted(ids) for ids in lists), "the ids do not rise")
        require(len(set().union(*lists)) == sum(map(len, lists)), "someone is named twice")


def plan_digest(plan: Json) -> str:
    """As it is published: 160 bits, in groups of four digits."""
    digits = digest(plan).hex()
    return " ".join(digits[place : place + 4] for place in range(0, 40, 4))


def follow(pool: Pool, plan: Json, seed: str) -> Lines:
    """The plan's one draw or its lottery's lines, each as sorted ids."""
    require(pool.fits(plan["problem"]), "the plan is for other files")
    method = plan["method"]
    law = plan["law"]
    count = plan["panels"] or 1
    problem, seated = presolve(pool.problem)
    panels: Iterable[Panel]
    if method == "maxent":
        shaped(law, {}, "the law")
        panels = _route(problem, None, plan, seed)
    elif method in FAIR:
        law = shaped(law, FAIR_LAW, "the law")
        problem, certain, weights = fair_problem(problem, method, law)
        seated += certain
        if law["panels"] is None:
            panels = _route(problem, weights, plan, seed)
        else:
            require(plan["exact"] and plan["route"] is None, "a list is exact and has no route")
            panels = itertools.islice(listed.panels(problem, law, weights, seed), count)
    elif method in EXPLICIT:
        require(plan["exact"] and plan["route"] is None, "the method is exact and has no route")
        stored = Distribution(problem, shaped(law, EXPLICIT_LAW, "the law"))
        panels = stored.lines(count, seed) if plan["panels"] else [stored.draw(seed)]
    elif method == "diverse":
        problem = pool.problem
        seated = []
        proposal = Proposal(problem, shaped(law, DIVERSE_LAW, "the law"), plan["pooled"])
        panels = _route(proposal.problem, proposal.weights, plan, seed, proposal.screens)
    else:
        require(method == "legacy", "the method is unknown")
        require(plan["exact"] and plan["route"] is None, "the method is exact and has no route")
        precedence = shaped(law, {"precedence": [int]}, "the law")["precedence"]
        require(sorted(precedence) == list(range(len(problem.low))), "the precedence is amiss")
        problem = pool.problem
        seated = []
        panels = itertools.islice(legacy.panels(problem, precedence, seed), count)

    lines = [sorted(seated + [problem.names[person] for person in panel]) for panel in panels]
    places = {name: place for place, name in enumerate(pool.problem.names)}
    valid = all(pool.problem.is_valid([places[name] for name in line]) for line in lines)
    require(valid, "a panel is not valid")
    return lines


def fair_problem(problem: Problem, method: str, law: Json) -> tuple[Problem, list[str], list[int]]:
    """The problem that a fair law draws from, those whom it seats, and the others' weights."""
    groups = problem.people if method == "fair" else problem.profiles()
    lengths = len(law["targets"]) == len(law["weights"]) == len(set(groups))
    require(lengths, "a group lacks its target or weight")
    group_of = dict(zip(problem.names, groups, strict=True))
    targets = {name: law["targets"][group] for name, group in group_of.items()}
    weights = {name: law["weights"][group] for name, group in group_of.items()}
    require(all(0 <= target <= 1 for target in targets.values()), "a target is out of range")
    slack = 1e-3 * (len(targets) + 1)
    require(abs(add(targets.values()) - problem.seats) <= slack, "the targets miss the seats")
    homes = dict.fromkeys(problem.homes, 0.0)
    for home, target in zip(problem.homes, targets.values(), strict=True):
        homes[home] += target - 1e-3
    require(all(total <= 1 for total in homes.values()), "a household's targets pass one seat")

    seated: list[str] = []
    if law["face"]:
        problem, seated = face(problem, targets)
    drawn = [weights.pop(name) for name in problem.names]
    require(all(1 <= weight <= 10**12 for weight in drawn), "a weight is out of range")
    require(not any(weights.values()), "someone who is not drawn has a weight")
    return problem, seated, drawn


def _route(
    problem: Problem,
    weights: list[int] | None,
    plan: Json,
    seed: str,
    screens: Screens = unscreened,
) -> list[Panel]:
    """The panels that the plan's tries and walk give, and that the screens keep."""
    route = shaped(plan["route"], ROUTE, "the route")
    count = plan["panels"] or 1
    tries = route["tries"]
    walk = route["walk"]
    origin = route["origin"]
    if problem.seats == 0:
        empty = {"tries": None, "log2_tries": 0, "walk": None, "starts": 0, "origin": None}
        require(route == empty, "there is a route with no seat to draw")
        return [panel for _, panel in itertools.islice(_kept(None, screens, "try", seed), count)]
    require(0 <= route["log2_tries"] <= 1000, "the forecast is out of range")
    if walk:
        _check_walk(problem, walk)
    most = walk["chains"] if walk and plan["exact"] else 0
    require(min(most, 1) <= route["starts"] <= most, "the starts are out of range")
    if not plan["exact"]:
        require(walk and origin and tries is None, "an approximate route is a walk from an origin")
        require(problem.is_valid(origin), "the origin is not valid")
        return Walk(problem, walk, weights, screens).from_origin(origin, seed, count)

    require(tries and origin is None, "an exact route starts from tries")
    engine = _engine(problem, plan["procedure"], tries, weights)
    if not walk:
        return [panel for _, panel in itertools.islice(_kept(engine, screens, "try", seed), count)]
    kept = itertools.islice(_kept(engine, screens, "start", seed), min(count, route["starts"]))
    starts = [candidate for candidate, _ in kept]
    return Walk(problem, walk, weights, screens).from_exact(starts, seed, count)


def _kept(
    engine: Tries | TreeTries | None, screens: Screens, purpose: str, seed: str
) -> Iterator[tuple[Panel, Panel]]:
    """Each candidate that is kept, and its panel. With no engine, no seat is left to draw."""
    for number in itertools.count():
        screen = screens(purpose, seed, number)
        for _, candidate in engine.chunk(purpose, seed, number) if engine else [(0, [])] * 256:
            panel = screen(candidate)
            if panel is not None:
                yield candidate, panel


def _engine(
    problem: Problem, procedure: str, tries: Json, weights: list[int] | None
) -> Tries | TreeTries:
    """What makes the procedure's tries, if they keep its rules."""
    if procedure == "bylot-2":
        return TreeTries(problem, shaped(tries, TREE, "tries"), weights)
    tries = shaped(tries, TRIES, "tries")
    _check_tries(problem, tries)
    return Tries(problem, tries, weights)


def _check_walk(problem: Problem, walk: Json) -> None:
    sides = [side for pair in walk["leniency"] for side in pair]
    require(len(sides) == 2 * len(problem.low), "a value lacks its leniencies")
    require(all(2.0**-120 <= side <= 1 for side in sides), "a leniency is out of range")
    require(1 <= walk["chains"] <= 64, "the chains are out of range")
    require(1 <= walk["spacing"] <= walk["steps"] <= 10**10, "the spacing is out of range")


def _check_tries(problem: Problem, tries: Json) -> None:
    factors = tries["factors"]
    axes = tries["axes"]
    stages = tries["stages"]
    require(2.0**-150 <= tries["base"] <= 2.0**150, "the base is out of range")
    require(len(factors) == len(problem.low), "a value lacks its factor")
    require(all(2.0**-24 <= factor <= 2.0**24 for factor in factors), "a factor is out of range")
    require(tries["sort_feature"] in (None, *problem.features), "the sorting feature is unknown")
    sorting = [v for v, its in enumerate(problem.feature_of) if its == tries["sort_feature"]]
    require(sorted(tries["sort_order"]) in ([], sorting), "the sorting order is amiss")
    most = 10 if sorting and tries["fold_households"] else 0
    require(0 <= tries["lanes"] <= most, "the lanes are out of range")
    require(0 <= tries["rare_axes"] <= len(axes) <= 32, "the axes are out of range")
    require(len(stages) <= 64 and 1 <= tries["chunk"] <= 2**14, "there are too many of something")

    values = [value for value, *_ in axes + stages]
    allowed = set(range(len(factors))).difference(sorting)
    require(len(allowed.intersection(values)) == len(values), "a value is unknown or repeated")
    require(0 <= tries["seats_modulus"] <= problem.seats + 1, "a modulus is out of range")
    for value, modulus in axes:
        wide = problem.high[value] - problem.low[value] < modulus <= problem.seats + 1
        require(modulus == 0 or wide, "a modulus is out of range")
    for _, floor, decay in stages:
        require(0 <= floor <= 1_300_000 and 0 < decay <= 1, "a stage is out of range")
        require(power(decay, floor) >= math.ldexp(1, -730), "a decay vanishes at its floor")
