"""Filling vacant seats. See procedure-replacement.md."""

import itertools
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

from auditor.bits import stream_digest
from auditor.certificates import check_law
from auditor.plans import follow
from auditor.problems import Pool, Problem, Quota
from auditor.rules import Json, Notes, require
from auditor.search import TooLarge, valid_panels


class Replacement:
    """A whole problem, a plan for its vacancies, and the lists and numbers of `replacing`."""

    def __init__(self, whole: Pool, plan: Json, replacing: Json) -> None:
        self.whole = whole
        self.plan = plan
        self.places = {name: place for place, name in enumerate(whole.problem.names)}
        self.sitting = set(replacing["sitting"])
        self.withdrawn = set(replacing["withdrawn"])
        self.reserves = set(replacing["reserves"])
        self.e: int = replacing["empty"]
        self.t: int = replacing["others"]
        self.m = whole.problem.seats - len(self.sitting) - self.e
        listed = self.sitting | self.withdrawn | self.reserves
        require(listed <= set(self.places), "someone is not in the pool")
        require(self.e >= 0 and 0 <= self.t <= self.m, "the numbers of seats are out of range")
        require(self._is_acceptable([]), "the sitting members break the quotas")
        self.vacancies = self._vacancies()
        self.drawn = self._reserves_first()
        require(self.drawn.fits(plan["problem"]), "the plan is for other files")
        problem = self.drawn.problem
        large = len(problem.features) > 30 or len(problem.low) > 500
        require(plan["method"] == "maxent" or not (self.e or large), "the method must be maxent")
        if self.m == 0:
            found = [plan[key] for key in ("exact", "method", "law", "route")]
            require(found == [True, "maxent", {}, None], "there is a plan with no seat to draw")

    def check_draw(self, new: set[str], seed: str) -> Notes:
        """The four checks of "The replay"."""
        problem = self.drawn.problem
        places = [place for place, name in enumerate(problem.names) if name in new]
        # The draws then end, since there is a completion for them to find.
        valid = len(places) == len(new) and problem.is_valid(places)
        require(valid and self._is_acceptable(new), "the panel is not valid")
        for j in itertools.count() if self.m else ():
            own_seed = stream_digest(problem.code(), "replacement", seed, j).hex()
            (found,) = follow(self.drawn, self.plan, own_seed)
            if self._is_acceptable(found):
                require(set(found) == new, "the panel differs")
                break
        return self._check_fewest() + check_law(problem, self.plan)

    def check_plan(self) -> Notes:
        """See "A plan alone"."""
        notes = self._check_fewest()
        try:
            if self.e or self.reserves.intersection(self.vacancies.problem.names):
                require(self._has_completion(self.drawn.problem), "nobody can fill the seats")
        except TooLarge:
            notes.append("Unproved: that the seats can be filled. There are too many sets to try.")
        if self.m:
            follow(self.drawn, self.plan, "any seed")
        return notes + check_law(self.drawn.problem, self.plan)

    def _check_fewest(self) -> Notes:
        problem = self.vacancies.problem
        waiting = [name in self.reserves for name in problem.names]
        if self.t == 0 or not any(waiting):
            require(self.t in (0, self.m), "the number of others is wrong")
            return []
        fewer = problem.with_feature([(0, self.t - 1), (self.m - self.t + 1, self.m)], waiting)
        try:
            require(not self._has_completion(fewer), "more of the reserves could have been seated")
        except TooLarge:
            return ["Unproved: that no more reserves could sit. There are too many sets to try."]
        return []

    def _has_completion(self, problem: Problem) -> bool:
        sets = ([problem.names[person] for person in panel] for panel in valid_panels(problem))
        return any(map(self._is_acceptable, sets))

    def _is_acceptable(self, new: Iterable[str]) -> bool:
        """Whether these are, together with the sitting. See "Acceptable panels"."""
        problem = self.whole.problem
        people = [self.places[name] for name in (*self.sitting, *new)]
        held = list(zip(self.whole.quotas, problem.counts(people), strict=True))
        return (
            len({problem.homes[person] for person in people}) == len(people)
            and all(count <= quota.high for quota, count in held)
            and max(_shortfalls(held).values()) <= problem.seats - len(people)
        )

    def _vacancies(self) -> Pool:
        problem = self.whole.problem
        sitting = [self.places[name] for name in self.sitting]
        taken = {problem.homes[person] for person in sitting}
        housemates = [person for person in problem.people if problem.homes[person] in taken]
        rest = problem.without(
            sitting, [*map(self.places.__getitem__, self.withdrawn), *housemates]
        )
        held = list(zip(self.whole.quotas, problem.counts(sitting), strict=True))
        shortfalls = _shortfalls(held)
        quotas = []
        for quota, s in held:
            d = max(quota.low - s, 0)
            high = quota.high - s
            if self.e:
                high = min(high, rest.seats - (shortfalls[quota.feature] - d))
            quotas.append(quota._replace(low=max(d - self.e, 0), high=high))
        return Pool.of(rest.names, rest.values, rest.homes, quotas, self.m)

    def _reserves_first(self) -> Pool:
        """The problem that is drawn."""
        problem = self.vacancies.problem
        waiting = [name in self.reserves for name in problem.names]
        if self.t in (self.m, 0):
            removed = [one for one in problem.people if waiting[one] == (self.t == self.m)]
            return replace(self.vacancies, problem=problem.without([], removed))
        from_reserves = self.m - self.t
        added = [
            Quota("", "other", self.t, self.t),
            Quota("", "reserve", from_reserves, from_reserves),
        ]
        values = [
            (int(reserve), *(value + 2 for value in own))
            for reserve, own in zip(waiting, problem.values, strict=True)
        ]
        return Pool.of(problem.names, values, problem.homes, added + self.vacancies.quotas, self.m)


def _shortfalls(held: list[tuple[Quota, int]]) -> Counter[str]:
    """Their sum for each feature, given each value's quota and its count."""
    sums: Counter[str] = Counter()
    for quota, count in held:
        sums[quota.feature] += max(quota.low - count, 0)
    return sums
