"""Legacy: fill one seat at a time from the value that is most short of people."""

import itertools
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass

import numpy as np

from bylot.core.arrays import IntArray
from bylot.core.canonical.form import canonical_form
from bylot.core.errors import TimeLimitError
from bylot.core.messages import Message
from bylot.core.problem import Problem
from bylot.core.progress import Run
from bylot.core.stored import Data, parse, require
from bylot.methods.base import Method, Options
from bylot.methods.supply import PanelBatches, SampleRequest
from bylot.planning.existence import panel_or_raise, presolved
from bylot.procedure.greedy import Greedy

MOST_FAILURES = 100_000
"""How many attempts in a row may fail."""

_PILOT_CHUNKS = 4


@dataclass(frozen=True, slots=True)
class _Law:
    precedence: tuple[int, ...]
    """The values in the order of the quota file."""


class Legacy(Method):
    """The law of one greedy attempt, given that it ends in a valid panel.

    An attempt seats, again and again, a uniform choice among the people left who have the value
    with the largest (minimum − seated) / people left. Ties go to the first in the quota file.
    Housemates of the seated, and people with a value that is full, are no longer left.

    It sees people only through their values and households, so a profile's people are alike.
    """

    method = "legacy"

    def __init__(self, problem: Problem, options: Options, run: Run) -> None:
        super().__init__(problem, options, run)
        # Presolve only shows that no panel exists. Its tighter quotas would change the law.
        reduced = presolved(problem, options.stored, run)
        self._precedence = np.argsort(canonical_form(problem).quota_order)
        if options.stored is not None:
            given = parse(_Law, options.stored.law, "law").precedence
            values = list(range(len(problem.quotas)))
            require(sorted(given) == values, "The precedence must list each value once.")
            require(options.stored.route is None, "This method has no route.")
            self._precedence = np.array(given, np.int64)
        self._greedy = Greedy(canonical_form(problem).coded, self._precedence)
        pilots = (self._greedy.chunk("pilot", "", number)[0] for number in range(_PILOT_CHUNKS))
        if options.stored is None and reduced.coded.size > 0 and not any(map(len, pilots)):
            panel_or_raise(problem, reduced.coded, run)

    def _law_data(self) -> Data:
        return {"precedence": self._precedence.tolist()}

    def _supply(self, order: SampleRequest, run: Run) -> PanelBatches:
        return PanelBatches(self._panels(order.count, order.seed, run))

    def _panels(self, count: int, seed: str, run: Run) -> Iterator[IntArray]:
        length = self._greedy.chunk_length
        found = 0
        failures = 0
        chunks = run.map(lambda number: self._greedy.chunk("try", seed, number), itertools.count())
        with closing(chunks):
            for successes, panels in chunks:
                failures += int(successes[0]) if len(panels) else length
                if failures >= MOST_FAILURES:
                    raise TimeLimitError(Message("gave-up", attempts=MOST_FAILURES))
                if len(panels):
                    yield panels[: count - found]
                    found += len(panels)
                    failures = length - 1 - int(successes[-1])
                if found >= count:
                    return
                run.report("attempting-panels", found, count)
