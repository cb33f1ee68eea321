"""From a panel and a seed to its reserves."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bylot.core.arrays import IntArray, WordArray
from bylot.core.canonical.form import canonical_form
from bylot.core.canonical.randomness import below, stream
from bylot.core.errors import InputError
from bylot.core.kernels import kernel
from bylot.core.messages import Fault, Message
from bylot.core.problem import Problem
from bylot.core.progress import Run

_TRIES = 2000


@dataclass(frozen=True, slots=True)
class Reserves:
    """The reserves of a panel, and the quotas that they were drawn under."""

    people: tuple[int, ...]
    """Their places in the problem, rising."""
    quotas: tuple[tuple[int, int], ...]
    """The minimum and maximum in force, in the order of `Problem.quotas`."""
    relaxed: int
    """How many steps of relaxation were taken."""


def require_enough(problem: Problem, count: object) -> None:
    """Raise `InputError` unless every valid panel leaves this many reserves."""
    if isinstance(count, bool) or not isinstance(count, int | np.integer) or count < 0:
        raise InputError(Fault.of(Message("bad-reserves", count=str(count))))
    if count == 0:
        return
    allowed = np.array([quota.max > 0 for quota in problem.quotas])[problem.codes].all(axis=1)
    households = len(set(problem.households[allowed].tolist()))
    most = max(0, households - problem.size)
    if count > most:
        unit = "people" if households == allowed.sum() else "households"
        raise InputError(Fault.of(Message(f"too-many-reserves.{unit}", count=count, most=most)))


def draw_reserves(
    problem: Problem, members: Sequence[int], count: int, seed: str, run: Run
) -> Reserves:
    """Draw `count` reserves for the panel whose members have these places in the problem."""
    require_enough(problem, count)
    form = canonical_form(problem)
    coded = form.coded
    panel = np.argsort(form.person_order)[list(members)]
    free = ~np.isin(coded.households, coded.households[panel])
    rest = np.flatnonzero(free & (coded.high[coded.codes] > 0).all(axis=1))
    scaled = coded.counts(panel) * count // coded.size
    state = stream(coded.digest(), "reserves", seed, 0)
    step = 0
    while True:
        low = np.maximum(scaled - step, 0)
        high = np.minimum(scaled + 1 + step, count)
        for _ in range(_TRIES):
            run.check()
            _shuffle(state, rest, count)
            chosen = rest[:count]
            counts = coded.counts(chosen)
            apart = len(set(coded.households[chosen].tolist())) == count
            if apart and (low <= counts).all() and (counts <= high).all():
                back = np.argsort(form.quota_order)
                quotas = zip(low[back].tolist(), high[back].tolist(), strict=True)
                people = sorted(form.person_order[chosen].tolist())
                return Reserves(tuple(people), tuple(quotas), step)
        step += 1


@kernel
def _shuffle(state: WordArray, people: IntArray, count: int) -> None:
    for place in range(count):
        other = place + below(state, len(people) - place)
        people[place], people[other] = people[other], people[place]
