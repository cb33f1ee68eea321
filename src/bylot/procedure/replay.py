"""From a stored plan to its law and its panels. The plan may be damaged or rigged.

Specification: procedure.md, "Methods".
"""

from collections.abc import Callable

import numpy as np

from bylot.core.arrays import IntArray
from bylot.core.canonical.coded import Coded
from bylot.core.messages.quoting import quoted
from bylot.core.progress import Run
from bylot.core.stored import DamagedError, require
from bylot.procedure.certificate import OBJECTIVES, Certificate
from bylot.procedure.diverse.law import DiverseLaw, read_diverse
from bylot.procedure.diverse.sampler import DiverseSampler
from bylot.procedure.explicit import ExplicitLaw, read_explicit
from bylot.procedure.fair import read_fair
from bylot.procedure.greedy import GreedyLaw, read_greedy
from bylot.procedure.listed import ListedLaw
from bylot.procedure.plan import StoredPlan
from bylot.procedure.presolve import Reduced, presolve
from bylot.procedure.sampling import SampleRequest
from bylot.procedure.weighted import RouteSampler, WeightedLaw, read_uniform

Law = WeightedLaw | ListedLaw | ExplicitLaw | GreedyLaw | DiverseLaw
"""A probability distribution over the valid panels."""

_CERTIFIED = 3  # The first format whose plans have certificates.
_READERS: dict[str, Callable[[StoredPlan, Coded, Reduced], Law]] = {
    "maxent": read_uniform,
    "fair": read_fair,
    "fair-leximin": read_fair,
    "fair-goldilocks": read_fair,
    "leximin": read_explicit,
    "goldilocks": read_explicit,
    "maximin": read_explicit,
    "nash": read_explicit,
    "legacy": read_greedy,
    "diverse": read_diverse,
}


def panels_of(plan: StoredPlan, coded: Coded, seed: str, run: Run) -> IntArray:
    """Return the one panel of a draw, or the lines of a lottery.

    This is the whole procedure. `bylot.prepare` calls the same samplers, and adds only progress,
    advice and a cluster.

    Parameters
    ----------
    plan : StoredPlan
        The plan, which must be for this problem.
    coded : Coded
        The problem in canonical form.
    seed : str
        Any text.
    run : Run
        Threads, a deadline and a listener. They can end the work, but never change a panel.

    Returns
    -------
    ndarray of int
        One panel a row, as people's numbers in `coded`.
    """
    law = read_law(plan, coded)
    request = SampleRequest(plan.panels or 1, seed)
    if isinstance(law, WeightedLaw):
        made = RouteSampler(law).sample(law.route_of(plan), request, run)
    elif isinstance(law, DiverseLaw):
        made = DiverseSampler(law).sample(law.proposal.route_of(plan), request, run)
    elif isinstance(law, ExplicitLaw) and plan.panels is not None:
        made = law.lines(request, run)
    else:
        made = law.sample(request, run)
    return np.concatenate(list(made.rechecked(coded, run)))


def read_law(plan: StoredPlan, coded: Coded) -> Law:
    """The law that a plan states for this problem. Raises `DamagedError` if it is unsound."""
    require(plan.method in _READERS, f"There is no method {quoted(plan.method)}.")
    read = _READERS[plan.method]
    may_walk = read in (read_uniform, read_fair, read_diverse)
    require(plan.exact or may_walk, "This method is never approximate.")
    presolved = presolve(coded)
    if presolved is None:
        raise DamagedError("No panel meets the quotas.")
    law = read(plan, coded, presolved)
    if plan.method in OBJECTIVES and plan.format >= _CERTIFIED:
        require(plan.certificate is not None, "A plan of this method must have a certificate.")
        Certificate.parse(plan.certificate, OBJECTIVES[plan.method], presolved.coded)
    else:
        require(plan.certificate is None, "This method has no certificate.")
    return law
