"""The greedy procedure that Flanigan et al. (Nature, 2021) call Legacy.

Specification: procedure.md, "Legacy".
"""

import hashlib
import itertools
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from bylot.core.arrays import BoolArray, IntArray, WordArray
from bylot.core.canonical.coded import Coded
from bylot.core.canonical.randomness import below, stream
from bylot.core.errors import TimeLimitError
from bylot.core.kernels import inner, kernel
from bylot.core.messages import Message
from bylot.core.progress import Run
from bylot.core.stored import Data, parse, require
from bylot.procedure.plan import StoredPlan
from bylot.procedure.presolve import Reduced
from bylot.procedure.sampling import PanelBatches, SampleRequest

MOST_FAILURES = 100_000
"""Attempts in a row that may fail. Then the method gives no panel, rather than run for ever."""

# A chunk has one stream, and is short enough for Ctrl-C to act between chunks. Other lengths would
# give the same law, but not the same panels.
_STEPS_A_CHUNK = 1_000_000
_LONGEST_CHUNK = 1024


@dataclass(frozen=True, slots=True, eq=False)
class GreedyLaw:
    """The law of one greedy attempt, given that it ends in a valid panel.

    An attempt seats, again and again, a uniform choice among the people left who have the value
    with the largest (minimum − seated) / people left. Housemates of the seated, and people with a
    value that is full, are no longer left.
    """

    coded: Coded
    """The whole problem. The tighter quotas of presolve would change the law."""
    precedence: IntArray
    """The values. Of two that are equally urgent, the earlier one is served."""
    targets: ClassVar[None] = None

    @property
    def data(self) -> Data:
        """As a plan stores it."""
        return {"precedence": self.precedence.tolist()}

    def sample(self, request: SampleRequest, run: Run) -> PanelBatches:
        """The successful attempts, in order, which are independent panels."""
        return PanelBatches(self._batches(request, run))

    def _batches(self, request: SampleRequest, run: Run) -> Iterator[IntArray]:
        greedy = Greedy(self.coded, self.precedence)
        found = 0
        failures = 0
        chunks = run.map(
            lambda number: greedy.chunk("try", request.seed, number), itertools.count()
        )
        with closing(chunks):
            for successes, panels in chunks:
                failures += int(successes[0]) if len(panels) else greedy.chunk_length
                if failures >= MOST_FAILURES:
                    raise TimeLimitError(Message("gave-up", attempts=MOST_FAILURES))
                if len(panels):
                    yield panels[: request.count - found]
                    found += len(panels)
                    failures = greedy.chunk_length - 1 - int(successes[-1])
                if found >= request.count:
                    return
                run.report("attempting-panels", found, request.count)


@dataclass(frozen=True, slots=True)
class _Stored:
    precedence: tuple[int, ...]


def read_greedy(plan: StoredPlan, coded: Coded, presolved: Reduced) -> GreedyLaw:
    """The law of a `legacy` plan."""
    precedence = parse(_Stored, plan.law, "law").precedence
    each_once = sorted(precedence) == list(range(coded.values))
    require(each_once, "The precedence must list each value once.")
    require(plan.route is None, "This method has no route.")
    return GreedyLaw(coded, np.array(precedence, np.int64))


class _Problem(NamedTuple):
    """What attempts read. The first four are as in `Coded`."""

    codes: IntArray
    households: IntArray
    low: IntArray
    high: IntArray
    precedence: IntArray
    residents: IntArray
    """The people, sorted by household."""
    first_resident: IntArray
    """Where each household starts in `residents`."""


class _Queues(NamedTuple):
    """Each value's people, with those who are left in front.

    Removal is a swap to the back, so a new attempt has only to reset the counts.
    """

    people: IntArray
    first: IntArray
    """Where each value's queue starts in `people`."""
    slots: IntArray
    """`slots[person, feature]` is where the person stands in `people`."""
    left: IntArray
    seated: IntArray
    """For each value, how many of its people are left, and how many have a seat."""


class Greedy:
    """Numbered attempts in chunks."""

    def __init__(self, coded: Coded, precedence: IntArray) -> None:
        self._coded = coded
        order = precedence.astype("<i8").tobytes()
        self._key = hashlib.sha256(b"legacy" + coded.digest() + order).digest()
        steps = coded.codes.size + coded.size * coded.values
        self.chunk_length = max(1, min(_LONGEST_CHUNK, _STEPS_A_CHUNK // steps))
        self._entries = np.argsort(coded.codes.ravel(), kind="stable")
        self._slots = np.argsort(self._entries).reshape(coded.codes.shape)
        self._first = np.append(0, np.cumsum(coded.counts()))
        self._problem = _Problem(
            codes=coded.codes,
            households=coded.households,
            low=coded.low,
            high=coded.high,
            precedence=precedence,
            residents=np.argsort(coded.households, kind="stable"),
            first_resident=np.append(0, np.cumsum(np.bincount(coded.households))),
        )

    def chunk(self, purpose: str, seed: str, number: int) -> tuple[IntArray, IntArray]:
        """Which of one chunk's attempts succeeded, and their panels."""
        coded = self._coded
        queues = _Queues(
            people=self._entries // coded.features,
            first=self._first,
            slots=self._slots.copy(),
            left=np.empty(coded.values, np.int64),
            seated=np.empty(coded.values, np.int64),
        )
        panels = np.empty((self.chunk_length, coded.size), np.int64)
        succeeded = np.empty(self.chunk_length, np.bool_)
        state = stream(self._key, purpose, seed, number)
        _attempts(self._problem, queues, state, panels, succeeded)
        return np.flatnonzero(succeeded), panels[succeeded]


@kernel
def _attempts(
    problem: _Problem, queues: _Queues, state: WordArray, panels: IntArray, succeeded: BoolArray
) -> None:
    for number in range(len(panels)):
        succeeded[number] = _attempt(problem, queues, state, panels[number])


@inner
def _attempt(problem: _Problem, queues: _Queues, state: WordArray, panel: IntArray) -> bool:
    first = queues.first
    left = queues.left
    seated = queues.seated
    for value in range(len(left)):
        seated[value] = 0
        left[value] = first[value + 1] - first[value]
    for seat in range(len(panel)):
        for value in range(len(left)):
            while seated[value] == problem.high[value] and left[value] > 0:
                _remove(problem, queues, queues.people[first[value] + left[value] - 1])
        urgent = _most_urgent(problem, queues)
        if urgent < 0:
            return False
        person = queues.people[first[urgent] + below(state, left[urgent])]
        panel[seat] = person
        for feature in range(problem.codes.shape[1]):
            seated[problem.codes[person, feature]] += 1
        home = problem.households[person]
        for place in range(problem.first_resident[home], problem.first_resident[home + 1]):
            _remove(problem, queues, problem.residents[place])
    short = False
    for value in range(len(left)):
        short |= seated[value] < problem.low[value]
    return not short


@inner
def _most_urgent(problem: _Problem, queues: _Queues) -> int:
    """The value with the largest (minimum − seated) / people left, or −1 if the attempt is lost."""
    best = -1
    best_need = 0
    best_left = 1
    for value in problem.precedence:
        need = problem.low[value] - queues.seated[value]
        left = queues.left[value]
        if need > left:
            return -1
        if left > 0 and (best < 0 or need * best_left > best_need * left):
            best = value
            best_need = need
            best_left = left
    return best


@inner
def _remove(problem: _Problem, queues: _Queues, person: int) -> None:
    """Swap a person to the back of each of their queues, unless they are gone already."""
    any_value = problem.codes[person, 0]
    if queues.slots[person, 0] >= queues.first[any_value] + queues.left[any_value]:
        return
    for feature in range(problem.codes.shape[1]):
        value = problem.codes[person, feature]
        queues.left[value] -= 1
        slot = queues.slots[person, feature]
        back = queues.first[value] + queues.left[value]
        other = queues.people[back]
        queues.people[slot] = other
        queues.slots[other, feature] = slot
        queues.people[back] = person
        queues.slots[person, feature] = back
