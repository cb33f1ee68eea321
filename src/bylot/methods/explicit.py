"""The methods that optimise people's chances: leximin, maximin, nash and goldilocks."""

import numpy as np

from bylot.core.canonical.coded import Coded
from bylot.core.messages import Message
from bylot.core.problem import Problem
from bylot.core.progress import Run
from bylot.methods.options import Options
from bylot.planning.existence import panel_or_raise
from bylot.planning.targets.optimum import Optimum, certificate_of, fairest
from bylot.procedure.certificate import Certificate
from bylot.procedure.explicit import Distribution, ExplicitLaw, profiles_without
from bylot.procedure.presolve import Reduced


def fairest_law(
    problem: Problem, presolved: Reduced, options: Options, run: Run
) -> tuple[ExplicitLaw, Certificate]:
    """A distribution whose chances are the best by the method's objective, within the gap."""
    coded = presolved.coded
    distribution = Distribution(excluded=(), columns=((),), shares=(1.0,))
    best = None
    if coded.size:
        start = panel_or_raise(problem, coded, run)
        best = fairest(coded, options.method, start, options.gap, run, seated=len(presolved.seated))
        distribution = _as_stored(coded, best)
    gap = 0.0 if best is None else best.gap
    run.note(Message("optimum", gap=float(gap), columns=len(distribution.shares)))
    return ExplicitLaw.of(distribution, presolved), certificate_of(options.method, coded, best)


def _as_stored(coded: Coded, best: Optimum) -> Distribution:
    never_seated = ~np.isin(best.profiles, best.profiles[best.panels])
    excluded = tuple(np.unique(coded.profiles()[never_seated]).tolist())
    columns = np.sort(profiles_without(coded, excluded)[best.panels], axis=1)
    return Distribution(excluded, tuple(map(tuple, columns.tolist())), tuple(best.shares.tolist()))
