"""A plan's branches, and its chunks of tries. See "Branches" and "Chunks" in procedure-tree.md."""

import math

from auditor.bits import Stream, digest
from auditor.problems import Panel, Problem
from auditor.rules import Json
from auditor.tree.branches import Branch, Setting
from auditor.tree.plan import Positions, check_plan
from auditor.tree.weights import Discount


class TreeTries:
    """The branches of one plan, with their shares. It refuses a plan that is unsound."""

    def __init__(self, problem: Problem, plan: Json, weights: list[int] | None) -> None:
        check_plan(problem, plan)
        self.key = digest(["tree-envelope-1", problem.code().hex(), plan | {"weights": weights}])
        self.tries = range(plan["chunk"])
        mu = weights or [1] * len(problem.names)
        setting = Setting(Positions(problem, plan["order"]), plan, mu)
        self.branches = [Branch(setting, plan["tilt"])]
        for stage, curve in setting.curves.items():
            for line in curve.lines:
                discount = Discount(stage, curve.m * line.slope)
                alpha = curve.m * line.height
                self.branches.append(Branch(setting, line.tilt, discount, alpha, curve.m))
        masses = [branch.mass for branch in self.branches]
        highest = max(exponent for _, exponent in masses)
        self.shares = [math.ldexp(r, exponent - highest) for r, exponent in masses]

    def chunk(self, purpose: str, seed: str, number: int) -> list[tuple[int, Panel]]:
        """The branch and the people of each success."""
        stream = Stream(self.key, purpose, seed, number)
        total = math.fsum(self.shares)
        taken = [stream.choose(self.shares, total) for _ in self.tries]
        successes: dict[int, Panel] = {}
        for one in sorted(self.tries, key=taken.__getitem__):
            if panel := self.branches[taken[one]].one_try(stream):
                successes[one] = panel
        return [(taken[one], successes[one]) for one in sorted(successes)]
