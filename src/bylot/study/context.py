"""Prepare the methods of one job, and keep what must be said about its results."""

import math
from collections.abc import Callable
from functools import partial
from typing import cast

from bylot.core.canonical.form import canonical_form
from bylot.core.kernels import announcing_compilation
from bylot.core.messages import Message, Severity
from bylot.core.progress import Progress, Run
from bylot.methods.fair import fitted_law
from bylot.methods.law_sampler import LawSampler, as_law_sampler
from bylot.methods.options import Options
from bylot.methods.registry import prepare
from bylot.planning.existence import reduced_or_raise
from bylot.study.laws import Law, law_of
from bylot.study.pools import Pool

SLOW_START = 5.0
"""In the cost model's seconds, never the clock's."""


class JobContext:
    """The `run` of one job, whether its panels were `exact`, and its `warnings`."""

    def __init__(self, approximate: bool, run: Run) -> None:
        self.run = run
        self.exact = True
        self.warnings: list[str] = []
        self._approximate = approximate

    def sampler(self, pool: Pool, method: str) -> LawSampler:
        """The method, with no exact start if that is allowed and one would be slow."""
        run = self.run
        prepared = prepare(
            pool.problem(),
            method,
            threads=run.threads,
            time_limit=run.seconds_left(),
            progress=self._hear,
        )
        return self._unless_slow(as_law_sampler(prepared))

    def roughly_fitted(self, pool: Pool, method: str, panels: int) -> tuple[LawSampler, float]:
        """A fair method whose fit ends once it is as precise as a sample of so many panels.

        The number is how many independent panels the fit is worth, or ∞ if it is computed.
        """
        worth = math.inf

        def hear(progress: Progress) -> None:
            nonlocal worth
            if progress.code == "fit":  # It may miss the tolerance, which is not asked of it.
                worth = cast(int, progress.fields["panels"]) or math.inf
            else:
                self._hear(progress)

        run = Run(self.run.threads, self.run.seconds_left(), hear)
        problem = pool.problem()
        with announcing_compilation(run):
            presolved = reduced_or_raise(problem, canonical_form(problem).coded, run)
            law, _ = fitted_law(problem, presolved, Options(method), run, panels)
            sampler = LawSampler(problem, method, law, run)
        return self._unless_slow(sampler), worth

    def law(self, pool: Pool, method: str, count: int, seed: str) -> Law:
        return self.laws(pool, method)(count, seed)

    def laws(self, pool: Pool, method: str) -> Callable[[int, str], Law]:
        """Prepare once, for a law from each number of panels and seed."""
        return partial(law_of, self.sampler(pool, method), run=self.run)

    def _unless_slow(self, sampler: LawSampler) -> LawSampler:
        routes = sampler.routes
        if self._approximate and routes is not None and routes.first_panel_seconds > SLOW_START:
            sampler.exact = False  # Preparing again would repeat a fair method's fit.
            self.exact = False
        return sampler

    def _hear(self, progress: Progress) -> None:
        """Notes are held back, since they may quote the pool's made-up names."""
        if progress.note is None or progress.code == "compiling":
            if self.run.listener is not None:
                self.run.listener(progress)
        elif progress.code in ("fit", "mixing") and progress.severity == Severity.WARNING:
            self.warnings.append(cast(Message, progress.fields["headline"]))
