"""A cheap guess at how chances respond to a misreport. It only chooses what to try.

The quotas hold each value's seats nearly fixed. So when someone takes their chance from one set of
values to another, everyone else makes up the difference, each in proportion to their own leeway.
"""

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.canonical.coded import Coded

Moves = tuple[tuple[int, int], ...]
"""Pairs of people. The first reports the true values of the second."""

_FEW = 12
_VICTIMS = 100


class Response:
    """The linear response of a pool that has these chances."""

    def __init__(self, coded: Coded, chances: FloatArray) -> None:
        self._coded = coded
        self._chances = chances
        # Not π(1 − π), since even someone who is sure of a seat gives way to a twin.
        self._leeway = chances * (1 - chances / 2)
        width = coded.values
        self._overlap = np.zeros((width, width))
        for column in coded.codes.T:
            slots = (column[:, None] * width + coded.codes).ravel()
            weights = np.repeat(self._leeway, coded.features)
            self._overlap += np.bincount(slots, weights, width**2).reshape(width, width)
        slack = 0.01 + np.minimum((coded.high - coded.low) ** 2 / 24, 1.0)
        self._inverse = np.linalg.inv(self._overlap + np.diag(slack))

    def change(self, moves: Moves, after: FloatArray) -> FloatArray:
        """The guessed change in the others' chances, given the movers' chances afterwards."""
        codes = self._coded.codes
        demand = np.zeros(self._coded.values)
        for mover, model in moves:
            demand[codes[model]] += after[mover]
            demand[codes[mover]] -= self._chances[mover]
        change: FloatArray = -self._leeway * (self._inverse @ demand)[codes].sum(axis=1)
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
        movers = self._notable(free if focus is None else free[free != focus], focus, batch)
        models = self._notable(free, focus, 1)
        if not len(movers):
            return []
        scores = self._scores(goal, gains, moved, focus, movers, models).round(9)
        codes = self._coded.codes
        scores[(codes[movers][:, None] == codes[models]).all(axis=2)] = -np.inf
        best = np.argsort(-scores, axis=0, kind="stable")[:batch]
        worth = np.take_along_axis(scores, best, axis=0)
        ranked = np.argsort(-np.where(worth > -np.inf, worth, -1.0).sum(axis=0), kind="stable")
        lists = (
            tuple(
                (int(movers[row]), int(models[column]))
                for row in best[worth[:, column] > -np.inf, column]
            )
            for column in ranked[:length]
        )
        return [moves for moves in lists if moves]

    def _notable(self, people: IntArray, focus: int | None, each: int) -> IntArray:
        """Those with the least and most chance or most like `focus`, at most `each` a profile."""
        profiles = self._coded.profiles()[people]
        order = np.argsort(profiles, kind="stable")
        turn = np.arange(len(people)) - np.searchsorted(profiles[order], profiles[order])
        people = people[order[turn < each]]
        chances = self._chances[people]
        keys = [chances, -chances]
        if focus is not None:
            keys.append(-chances * self._likeness(people, np.array([focus]))[:, 0])
        lists = [np.argsort(key.round(9), kind="stable")[: _FEW + each] for key in keys]
        return people[np.unique(np.concatenate(lists))]

    def _likeness(self, people: IntArray, others: IntArray) -> FloatArray:
        """How strongly each of `people` competes with each of `others`."""
        codes = self._coded.codes
        likeness: FloatArray = (
            self._inverse[:, codes[others]].sum(axis=2)[codes[people]].sum(axis=1)
        )
        return likeness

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
        leeway = self._leeway
        codes = self._coded.codes
        before = chances[movers][:, None]
        eased = chances[models] + leeway[models] * before * self._likeness(movers, models)
        crowded = 1 + leeway[models] * np.diag(self._likeness(models, models))
        after = np.clip(eased / crowded, 0.0, 1.0)
        if goal == "composition":
            values = np.eye(self._coded.values)
            true = values[codes[movers]].sum(axis=1)
            told = values[codes[models]].sum(axis=1)
            demand = after[:, :, None] * told - (before * true)[:, None]
            seats = (after - before)[:, :, None] * true[:, None]
            return np.asarray((gains + seats - demand @ self._inverse @ self._overlap).max(axis=2))
        if goal == "internal":
            watched = np.array([] if focus is None else [focus], np.int64)
        else:
            others = np.setdiff1d(np.arange(len(chances)), moved)
            watched = others[np.argsort(-(chances + gains)[others], kind="stable")[:_VICTIMS]]
        pressed = self._likeness(watched, models)[:, None] * after
        relieved = self._likeness(watched, movers)[:, :, None] * before
        change = leeway[watched, None, None] * (relieved - pressed)
        if goal == "internal":
            own = (gains[movers][:, None] + after - before)[None]
            return np.asarray(np.vstack([own, gains[watched, None, None] + change]).max(axis=0))
        losses = gains[watched, None, None] - change
        losses[watched[:, None] == movers] = 0.0
        return np.asarray(losses.max(axis=0))
