"""Whether a law is as fair as its method claims. See certificates.md."""

import math
from collections.abc import Sequence

from auditor.explicit import Distribution
from auditor.narrowing import presolve
from auditor.plans import EXPLICIT_LAW, FAIR, FAIR_LAW, PRICED, SMOOTH, fair_problem
from auditor.problems import Problem
from auditor.rules import Json, Notes, require, shaped
from auditor.search import TooLarge, valid_panels

ROUNDING = 1e-7
NOT_OPTIMAL = "the certificate does not prove the law optimal"


def check_law(whole: Problem, plan: Json) -> Notes:
    """Check the list and the certificate of a plan that has been followed, and so is sound."""
    notes = []
    if plan["method"] in FAIR and plan["law"]["panels"] is not None:
        notes += _check_list(whole, plan)
    if plan.get("certificate"):
        notes += _check_certificate(whole, plan)
    elif plan["method"] in PRICED + SMOOTH:
        notes.append("Not checked: that the law is optimal. Its plan is too old for a certificate.")
    return notes


def _check_list(whole: Problem, plan: Json) -> Notes:
    law = shaped(plan["law"], FAIR_LAW, "the law")
    problem, _, _ = fair_problem(presolve(whole)[0], plan["method"], law)
    listed = set(map(tuple, law["panels"]))
    try:
        for panel in valid_panels(problem, by_profile=False):
            require(tuple(panel) in listed, "the list leaves out a valid panel")
    except TooLarge:
        return ["Not checked: that the list has every valid panel. There are too many to try."]
    return []


def _check_certificate(whole: Problem, plan: Json) -> Notes:
    method = plan["method"]
    certificate = plan["certificate"]
    problem, seated = presolve(whole)
    profiles = problem.profiles()
    stored = _stored(certificate, method, profiles)
    if not profiles:
        return []
    gap = certificate["gap"] + ROUNDING
    if method in FAIR:
        chances = [plan["law"]["targets"][profile] for profile in profiles]
        leeway = [min(0.001, target / 99) for target in chances]
        _check_targets(problem, chances, leeway)
    else:
        chances = _chances(problem, plan["law"])
        leeway = [0.0] * len(chances)
    try:
        panels = list(valid_panels(problem))
    except TooLarge:
        return ["Not checked: the certificate's bound. There are too many panels to try."]
    possible = {profiles[person] for panel in panels for person in panel}
    able = [person for person in problem.people if profiles[person] in possible]
    never = set(problem.people).difference(able)
    require(not any(chances[person] for person in never), "a target is for someone on no panel")

    if method in PRICED:
        total = math.fsum(stored[person] for person in able)
        require(total > 0.5, NOT_OPTIMAL)
        prices = [stored[person] / total for person in able]
        threshold = min(chances[person] + leeway[person] for person in able) + gap
    else:
        require(all(chances[person] > 0 for person in able), NOT_OPTIMAL)
        certain = [1.0] * len(seated)
        z = [stored[person] for person in able]
        at_law, _ = _objective(method, [chances[one] for one in able] + certain, whole.seats)
        at_z, prices = _objective(method, z + certain, whole.seats)
        gap += 1 / 99 if method in FAIR else 0
        unit = 1 if method == "nash" else at_law
        plane = at_z + math.fsum(y * chance for y, chance in zip(prices, z, strict=False))
        threshold = plane - (at_law - gap * unit)
    price_of = dict(zip(able, prices, strict=False))
    worths = (math.fsum(price_of[person] for person in panel) for panel in panels)
    require(all(worth <= threshold for worth in worths), NOT_OPTIMAL)

    notes = []
    if certificate["gap"] > 0.0001:
        notes.append(f"Warning: the certificate allows a wide gap, {certificate['gap']:g}.")
    if method.endswith("leximin"):
        notes.append("Not checked: the levels of LexiMin above the lowest chance.")
    return notes


def _stored(certificate: Json, method: str, profiles: list[int]) -> list[float]:
    """Each person's price, or their chance on the tangent. See "The keys"."""
    own, other = ("prices", "tangent") if method in PRICED else ("tangent", "prices")
    numbers = certificate[own]
    formed = numbers is not None and len(numbers) == len(set(profiles))
    require(formed and certificate[other] is None, "the certificate does not suit the method")
    require(certificate["gap"] > 0, "the gap is out of range")
    lowest = 0 if method in PRICED else 1e-100
    require(all(lowest <= number <= 1 for number in numbers), "the certificate is out of range")
    stored = [numbers[profile] for profile in profiles]
    if method in PRICED and stored:
        require(abs(math.fsum(stored) - 1) <= 1e-9, "the prices do not sum to 1")
    return stored


def _chances(problem: Problem, law: Json) -> list[float]:
    distribution = Distribution(problem, shaped(law, EXPLICIT_LAW, "the law"))
    chances = [0.0] * len(problem.names)
    for column, share in zip(distribution.columns, distribution.shares, strict=True):
        for deck in map(distribution.decks.__getitem__, column):
            for person in deck:
                chances[person] += share / len(deck)
    return chances


def _check_targets(problem: Problem, targets: list[float], leeway: list[float]) -> None:
    """Within their leeway, they fill the seats and meet every quota on average."""

    def can_meet(people: Sequence[int], low: int, high: int) -> bool:
        seats = math.fsum(targets[person] for person in people)
        slack = math.fsum(leeway[person] for person in people) + ROUNDING
        return low - slack <= seats <= high + slack

    require(can_meet(problem.people, problem.seats, problem.seats), "the targets miss the seats")
    for value, (low, high) in enumerate(zip(problem.low, problem.high, strict=True)):
        holders = [person for person in problem.people if value in problem.values[person]]
        require(can_meet(holders, low, high), "the targets miss a quota")


def _objective(method: str, chances: list[float], k: int) -> tuple[float, list[float]]:
    """f, and minus its gradient."""
    n = len(chances)
    if method == "nash":
        return -math.fsum(map(math.log, chances)) / n, [1 / (n * z) for z in chances]
    high = _norm(chances)
    low = _norm([1 / z for z in chances])
    prices = [k / n * (1 / z / low) ** 99 / z / z - n / k * (z / high) ** 99 for z in chances]
    return n / k * high + k / n * low, prices


def _norm(numbers: list[float]) -> float:
    """The 100-norm, scaled so that no power overflows."""
    top = max(numbers)
    return top * math.pow(math.fsum((number / top) ** 100 for number in numbers), 0.01)
