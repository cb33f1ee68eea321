"""A cheap guess at how chances respond to a misreport. It only chooses what to try.

The quotas hold each value's seats nearly fixed. So when someone takes their chance from one set of
values to another, everyone else makes up the difference, each in proportion to an elasticity.
"""

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.canonical.coded import Coded
from bylot.study.pools import Move, Moves

_SHORTLIST = 12
_MOST_WATCHED = 100


class LinearResponse:
    """The linear response of a pool that has these chances π.

    Notes
    -----
    Let A say which people have which values, and let D hold each person's elasticity,
    π (1 − π/2), on its diagonal. When the movers' demand for each value's seats changes by d, the
    others' chances change by about ``−D A (Aᵀ D A + S)⁻¹ d``. The diagonal S grows with the width
    of each quota, since a loose one takes up some of the demand itself.
    """

    def __init__(self, coded: Coded, chances: FloatArray) -> None:
        self._coded = coded
        self._chances = chances
        # Not π(1 − π), since even someone who is sure of a seat gives way to a twin.
        self._elasticity = chances * (1 - chances / 2)
        width = coded.values
        self._gram = np.zeros((width, width))
        for column in coded.codes.T:
            slots = (column[:, None] * width + coded.codes).ravel()
            weights = np.repeat(self._elasticity, coded.features)
            self._gram += np.bincount(slots, weights, width**2).reshape(width, width)
        slack = 0.01 + np.minimum((coded.high - coded.low) ** 2 / 24, 1.0)
        self._inverse = np.linalg.inv(self._gram + np.diag(slack))

    def change(self, moves: Moves, after: FloatArray) -> FloatArray:
        """The guessed change in the others' chances, given the movers' chances afterwards."""
        codes = self._coded.codes
        demand = np.zeros(self._coded.values)
        for mover, model in moves:
            demand[codes[model]] += after[mover]
            demand[codes[mover]] -= self._chances[mover]
        change: FloatArray = -self._elasticity * (self._inverse @ demand)[codes].sum(axis=1)
        return change

    def shortlist(
        self,
        goal: str,
        gains: FloatArray,
        moved: list[int],
        focus: int | None,
        batch: int,
        length: int,
    ) -> list[Moves]:
        """The most promising ways for `batch` more people to give one and the same report.

        `gains` holds what each person, or for the composition each value, has gained so far.
        `focus` is who has gained or lost most, if the goal is about a person.
        """
        free = np.setdiff1d(np.arange(self._coded.people), moved)
        movers = self._candidates(free if focus is None else free[free != focus], focus, batch)
        models = self._candidates(free, focus, 1)
        if not len(movers):
            return []
        scores = self._scores(goal, gains, moved, focus, movers, models).round(9)
        codes = self._coded.codes
        scores[(codes[movers][:, None] == codes[models]).all(axis=2)] = -np.inf
        best = np.argsort(-scores, axis=0, kind="stable")[:batch]
        best_scores = np.take_along_axis(scores, best, axis=0)
        ranked = np.argsort(
            -np.where(best_scores > -np.inf, best_scores, -1.0).sum(axis=0), kind="stable"
        )
        lists = (
            tuple(
                Move(int(movers[row]), int(models[column]))
                for row in best[best_scores[:, column] > -np.inf, column]
            )
            for column in ranked[:length]
        )
        return [moves for moves in lists if moves]

    def _candidates(self, people: IntArray, focus: int | None, each: int) -> IntArray:
        """Those with the least and most chance or most like `focus`, at most `each` a profile."""
        profiles = self._coded.profiles()[people]
        order = np.argsort(profiles, kind="stable")
        turn = np.arange(len(people)) - np.searchsorted(profiles[order], profiles[order])
        people = people[order[turn < each]]
        chances = self._chances[people]
        keys = [chances, -chances]
        if focus is not None:
            keys.append(-chances * self._competition(people, np.array([focus]))[:, 0])
        lists = [np.argsort(key.round(9), kind="stable")[: _SHORTLIST + each] for key in keys]
        return people[np.unique(np.concatenate(lists))]

    def _competition(self, people: IntArray, others: IntArray) -> FloatArray:
        """How strongly each of `people` competes with each of `others`."""
        codes = self._coded.codes
        competition: FloatArray = (
            self._inverse[:, codes[others]].sum(axis=2)[codes[people]].sum(axis=1)
        )
        return competition

    def _scores(
        self,
        goal: str,
        gains: FloatArray,
        moved: list[int],
        focus: int | None,
        movers: IntArray,
        models: IntArray,
    ) -> FloatArray:
        """The guessed gain when each mover gives each model's values."""
        chances = self._chances
        elasticity = self._elasticity
        codes = self._coded.codes
        before = chances[movers][:, None]
        eased = chances[models] + elasticity[models] * before * self._competition(movers, models)
        crowded = 1 + elasticity[models] * np.diag(self._competition(models, models))
        after = np.clip(eased / crowded, 0.0, 1.0)
        if goal == "composition":
            values = np.eye(self._coded.values)
            true = values[codes[movers]].sum(axis=1)
            told = values[codes[models]].sum(axis=1)
            demand = after[:, :, None] * told - (before * true)[:, None]
            seats = (after - before)[:, :, None] * true[:, None]
            return np.asarray((gains + seats - demand @ self._inverse @ self._gram).max(axis=2))
        if goal == "internal":
            watched = np.array([] if focus is None else [focus], np.int64)
        else:
            others = np.setdiff1d(np.arange(len(chances)), moved)
            watched = others[np.argsort(-(chances + gains)[others], kind="stable")[:_MOST_WATCHED]]
        pressed = self._competition(watched, models)[:, None] * after
        relieved = self._competition(watched, movers)[:, :, None] * before
        change = elasticity[watched, None, None] * (relieved - pressed)
        if goal == "internal":
            own = (gains[movers][:, None] + after - before)[None]
            return np.asarray(np.vstack([own, gains[watched, None, None] + change]).max(axis=0))
        losses = gains[watched, None, None] - change
        losses[watched[:, None] == movers] = 0.0
        return np.asarray(losses.max(axis=0))
