"""What a few people can gain by misreporting their values (paper, 5.2 and B.1).

Every gain is a lower bound. The search picks a misreport and who gains or loses by it. Fresh panels
then measure just that, so the luck that made it win is not in the result.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from bylot.core.arrays import FloatArray
from bylot.core.errors import NoPanelError, TimeLimitError
from bylot.core.findings import FAIR_TWINS, GAINS, Measure
from bylot.study.context import JobContext
from bylot.study.laws import Law, Sampled, computed
from bylot.study.linear_response import LinearResponse
from bylot.study.pools import Move, Moves, Pool

MULTIPLES = (1, 2, 4)

_SMALL_POOL = 30
_FEW_PAIRS = 200
_FEWEST_PAIRS = 20
_ROUNDS = 4
_TRIED_FIRST = 3
_TRIED_LATER = 2
_LEAST_PANELS = 1_000


class _Gain(NamedTuple):
    amount: float
    subject: int
    """The person who gains or loses it, or for the composition the value."""


@dataclass(frozen=True, slots=True, eq=False)
class _Trial:
    """Some misreports, and for each goal what every person or value seems to gain by them."""

    moves: Moves
    chances: FloatArray
    gains: dict[str, FloatArray]
    best: dict[str, _Gain]
    """For each goal, the greatest gain that counts."""


def manipulate(
    pool: Pool, coalition: int, method: str, count: int, seed: str, context: JobContext
) -> dict[str, Any]:
    """The three gains, and the misreports that give them.

    Notes
    -----
    Let π be the chances when all tell the truth, and π' those when a coalition C of at most
    `coalition` people give values that others in the pool have. Each gain is the greatest that the
    search finds, over coalitions and their reports::

        internal    = max over i in C of π'_i − π_i
        external    = max over i outside C of π_i − π'_i
        composition = max over values v of Σ (π'_i − π_i), over those who truly have v
    """
    guide = FAIR_TWINS.get(method, method)  # The same chances, with no fitting and no noise.
    honest = context.laws(pool, guide)
    search = _Search(pool, coalition, guide, honest(count, f"{seed} honest"), count, seed, context)
    exhaustive = search.run()
    fresh = f"{seed} fresh"
    truthful = honest if guide == method else context.laws(pool, method)
    laws: dict[Moves, Law] = {(): truthful(count, fresh)}
    measures = dict.fromkeys(GAINS, computed(0.0))
    misreports = {}
    for goal in GAINS:
        trial = search.best_trial(goal)
        gain, subject = trial.best[goal]
        if gain <= 1e-12:
            continue
        if trial.moves not in laws:
            laws[trial.moves] = context.law(pool.misreported(trial.moves), method, count, fresh)
        people = np.arange(pool.coded.people)
        weights = pool.coded.has(subject) if goal == "composition" else people == subject
        sign = -1.0 if goal == "external" else 1.0
        measures[goal] = _difference(laws[trial.moves], laws[()], np.where(weights, sign, 0.0))
        misreports[goal] = {"moves": [list(move) for move in trial.moves], "subject": subject}
    effective_size = min(
        (law.effective_size for law in laws.values() if isinstance(law, Sampled)), default=0
    )
    return {
        "measures": measures,
        "misreports": misreports,
        "exhaustive": exhaustive and coalition == 1,
        "effective_size": float(effective_size),
    }


def _difference(after: Law, before: Law, weights: FloatArray) -> Measure:
    """It is never below 0, since the truth may be told instead."""
    new, new_margin = after.total(weights)
    old, old_margin = before.total(weights)
    gain = new - old
    margin = float(np.hypot(new_margin, old_margin))
    return Measure(max(0.0, gain), max(0.0, gain - margin), max(0.0, gain + margin))


class _Search:
    """Tries misreports with the method itself, and remembers them all."""

    def __init__(
        self,
        pool: Pool,
        coalition: int,
        method: str,
        honest: Law,
        count: int,
        seed: str,
        context: JobContext,
    ) -> None:
        self._pool = pool
        self._coalition = coalition
        self._method = method
        self._bench = context
        self._honest = honest
        self._count = count
        self._seed = f"{seed} search"
        self._response = LinearResponse(pool.coded, honest.chances)
        self._truth = self._evaluate((), honest)
        self._trials: dict[Moves, _Trial | None] = {(): self._truth}

    def run(self) -> bool:
        """Add people in rounds, for each goal. Say whether the first round tried everything."""
        singles = self._all_singles()
        for moves in singles or ():
            self._try(moves, self._count)
        rounds = min(self._coalition, _ROUNDS)
        later = np.array_split(np.arange(self._coalition - 1), max(rounds - 1, 1))
        batches = [len(part) for part in later if len(part)]
        if singles is None:
            batches.insert(0, 1)
        count = min(self._count, max(self._count // 4, _LEAST_PANELS))
        for goal in GAINS:
            trial = self.best_trial(goal, 1) if singles else self._truth
            for batch in batches:
                tried = [self._try(moves, count) for moves in self._next(goal, trial, batch)]
                trial = max(
                    filter(None, tried), key=lambda each: each.best[goal].amount, default=trial
                )
        return singles is not None

    def best_trial(self, goal: str, most: int | None = None) -> _Trial:
        """The best trial so far of at most this many people; of equals, the first."""
        trials = filter(None, self._trials.values())
        allowed = (trial for trial in trials if most is None or len(trial.moves) <= most)
        return max(allowed, key=lambda trial: round(trial.best[goal].amount, 12))

    def _all_singles(self) -> list[Moves] | None:
        """Every way for one person to give values that the pool has, if there are few."""
        coded = self._pool.coded
        movers = np.unique(coded.profiles(), return_index=True)[1].tolist()
        models = np.unique(coded.codes, axis=0, return_index=True)[1].tolist()
        most = _FEW_PAIRS if coded.people <= _SMALL_POOL else _FEWEST_PAIRS
        if len(movers) * (len(models) - 1) > most:
            return None
        return [
            (Move(mover, model),)
            for mover in movers
            for model in models
            if (coded.codes[mover] != coded.codes[model]).any()
        ]

    def _next(self, goal: str, trial: _Trial, batch: int) -> list[Moves]:
        response = LinearResponse(self._pool.misreported(trial.moves).coded, trial.chances)
        moved = [move.mover for move in trial.moves]
        focus = trial.best[goal].subject if moved and goal != "composition" else None
        length = _TRIED_LATER if moved else _TRIED_FIRST
        shortlist = response.shortlist(goal, trial.gains[goal], moved, focus, batch, length)
        return [tuple(sorted(trial.moves + more)) for more in shortlist]

    def _try(self, moves: Moves, count: int) -> _Trial | None:
        """None if the misreports leave the method with no panel."""
        if moves not in self._trials:
            context = self._bench
            try:
                law = context.law(self._pool.misreported(moves), self._method, count, self._seed)
                self._trials[moves] = self._evaluate(moves, law)
            except (NoPanelError, TimeLimitError):
                context.run.check()
                self._trials[moves] = None
        return self._trials[moves]

    def _evaluate(self, moves: Moves, law: Law) -> _Trial:
        coded = self._pool.coded
        change = law.chances - self._honest.chances
        seats = np.bincount(coded.codes.ravel(), np.repeat(change, coded.features), coded.values)
        losses = -self._shrunk_change(moves, law)
        gains = {"internal": change, "external": losses, "composition": seats.astype(np.float64)}
        moved = np.isin(np.arange(coded.people), [move.mover for move in moves])
        # A coalition with room to spare may take in whoever gains by the others' misreports.
        members = moved | (len(moves) < self._coalition)
        counted: dict[str, Any] = {"internal": members, "external": ~moved, "composition": True}
        best = {}
        for goal in GAINS:
            numbers = np.where(counted[goal], gains[goal], -np.inf).round(12)
            best[goal] = _Gain(float(numbers.max()), int(numbers.argmax()))
        return _Trial(moves, law.chances, gains, best)

    def _shrunk_change(self, moves: Moves, law: Law) -> FloatArray:
        """The change in chances, shrunk towards the linear guess as far as it is noisy.

        Otherwise the one who seemed to lose most, out of hundreds, would only have been unlucky.
        It is the posterior mean under a normal prior about the guess, with normal noise.
        """
        change = law.chances - self._honest.chances
        honest = self._honest
        if not moves or not isinstance(law, Sampled) or not isinstance(honest, Sampled):
            return change
        guess = self._response.change(moves, law.chances)
        noise = sum(
            each.chances * (1 - each.chances) / each.sizes[each.profiles] / each.effective_size
            for each in (law, honest)
        )
        prior_variance = (np.abs(guess) / 2 + self._coalition / len(guess) / 2) ** 2
        shrunk: FloatArray = guess + (change - guess) * prior_variance / (prior_variance + noise)
        return shrunk
