"""Plans of bylot-2 that are written from its specification, and both ways to follow one."""

import random
from dataclasses import dataclass

from oracle import problem_of
from procedure.tries.handmade import medium_problem

import bylot
from auditor import plans, problems
from auditor.rules import shaped
from auditor.tree.chunks import TreeTries
from auditor.tree.plan import TREE
from bylot.core.canonical.coded import Coded
from bylot.core.progress import Run
from bylot.procedure.plan import StoredPlan
from bylot.procedure.presolve import presolve
from bylot.procedure.replay import panels_of


@dataclass
class Case:
    """A problem, and a plan for it as it would be stored."""

    coded: Coded
    plan: dict

    @property
    def tries(self):
        return self.plan["route"]["tries"]

    def by_bylot(self):
        return panels_of(StoredPlan.parse(self.plan), self.coded, "seed", Run(1)).tolist()

    def by_auditor(self):
        lines = plans.follow(pool_of(self.coded), plans.read_plan(self.plan), "seed")
        return [list(map(int, line)) for line in lines]

    def check_by_bylot(self):
        """Raise if the plan is unsound. It makes no try, since a sound plan may never finish."""
        bylot.prepare(problem_of(self.coded), plan=StoredPlan.parse(self.plan).sealed(), threads=1)

    def check_by_auditor(self):
        tries = shaped(self.tries, TREE, "tries")
        TreeTries(pool_of(self.coded).problem, tries, self.plan["law"].get("weights"))


def pool_of(coded):
    named = problem_of(coded)
    quotas = [problems.Quota(q.feature, q.value, q.min, q.max) for q in named.quotas]
    values = list(map(tuple, coded.codes.tolist()))
    return problems.Pool.of(list(named.ids), values, coded.households.tolist(), quotas, coded.size)


def case_of(coded, tries, weights=None, panels=30):
    """A lottery of `maxent`, or of `fair` if there are weights. The problem is presolved."""
    law = {}
    if weights:
        homes = coded.households.tolist()
        targets = [coded.size / len(set(homes)) / homes.count(home) for home in homes]
        law = {"targets": targets, "face": False, "weights": weights, "panels": None}
    plan = {
        "format": 1,
        "procedure": "bylot-2",
        "method": "fair" if weights else "maxent",
        "exact": True,
        "problem": pool_of(coded).fingerprint() | {"id_column": None, "household": []},
        "law": law,
        "route": {"tries": tries, "log2_tries": 0, "walk": None, "starts": 0, "origin": None},
        "panels": panels,
        "committed": False,
        "seed_source": None,
    }
    return Case(coded, plan)


def random_curve(rng, value, tilt):
    """Its lines are low and its power small, so that their branches are heavy but succeed."""
    variances = [0]
    heights = [0]
    for _ in range(rng.randint(1, 4)):
        variances.append(variances[-1] + rng.uniform(0.15, 0.7))
        heights.insert(0, heights[0] + rng.uniform(0.01, 0.12))
    return {
        "value": value,
        "points": rng.choice([1, 2, 5, 8, 16]),
        "power": rng.uniform(3.1, 6),
        "variances": variances,
        "heights": heights,
        "tilts": [[theta + rng.uniform(-0.2, 0.2) for theta in tilt] for _ in variances[1:]],
    }


def random_case(seed, people=32, size=7, values=(3, 2, 4)):
    """A problem and a plan with a random choice of every device."""
    rng = random.Random(seed)
    homes = rng.choice([None, people * 4 // 5, people * 4 // 5])
    coded = presolve(medium_problem(seed, people, size, values, 1, homes)).coded
    features = [
        [value for value in range(coded.values) if coded.feature_of[value] == feature]
        for feature in range(coded.features)
    ]
    for one in [features, *features]:
        rng.shuffle(one)
    stages = [value for feature in features[1:] for value in feature[:-1]]
    bounded = rng.sample(stages, min(len(stages), rng.randrange(4)))
    tilt = [rng.choice([0, rng.uniform(-0.4, 0.4)]) for _ in range(coded.values)]
    tries = {
        "order": [value for feature in features for value in feature],
        "tilt": tilt,
        "curves": [random_curve(rng, value, tilt) for value in stages if value in bounded],
        "unit_threshold": rng.choice([None, -1, 0.5, 1.5]),
        "chunk": rng.choice([1, 7, 30]),
    }
    weights = [rng.randint(1, 6) for _ in range(coded.people)] if seed % 2 else None
    tries["log_base"] = rng.uniform(-3, 1)
    return case_of(coded, tries, weights)
