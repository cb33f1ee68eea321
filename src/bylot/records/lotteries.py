"""The numbered list of panels for a public draw."""

import hashlib
import math
from collections.abc import Iterable

import numpy as np

from bylot.core import limits
from bylot.core.canonical.folding import fold
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.core.problem import Problem
from bylot.core.progress import Run
from bylot.core.results import Lottery, Panel, Plan
from bylot.methods.law_sampler import LawSampler, as_law_sampler
from bylot.methods.sampler import Sampler
from bylot.procedure.explicit import ExplicitLaw

_RISK = 0.01
_NUMBER_BYTES = 8  # A line's number and its end.
_HEADER_LINES = 9  # The header may be as long as several lines.


def lottery(
    sampler: Sampler,
    panels: int,
    seed: str | None = None,
    *,
    independent: bool = False,
    time_limit: float | None = None,
) -> Lottery:
    """Make a numbered list of panels, from which the public picks one line.

    Parameters
    ----------
    sampler : Sampler
        From `prepare`.
    panels : int
        How many lines.
    seed, independent, time_limit : optional
        As for `Sampler.sample`.

    Returns
    -------
    Lottery

    Notes
    -----
    A line that is picked uniformly gives each person their chance under the method. The lines of a
    sampled method are those of `Sampler.sample`. With n people and M independent lines, 99 lists in
    100 have every person's share of the lines within √(ln(200·n) / 2M) of their chance, by
    Hoeffding's inequality and the union bound (paper, Proposition 5.5).

    An explicit distribution is rounded at random instead, so that no share is further than
    seats / M from its chance, and each equals it in expectation.

    Examples
    --------
    >>> made = bylot.lottery(bylot.prepare(problem), 100, "1")
    >>> len(made.panels), made.digits, made.exact
    (100, 2, True)
    """
    sampler = as_law_sampler(sampler)
    problem = sampler.problem
    run = sampler.new_run(time_limit)
    request = sampler.request(panels, sampler.settled(seed, run), independent)
    plan = lottery_plan(sampler, panels, independent, run)
    made = sampler.lines(request, independent, run)
    places = np.concatenate(list(made.places()))

    people = len(problem.ids)
    lines = np.bincount(places.ravel(), minlength=people)
    rounded = isinstance(sampler.law, ExplicitLaw)
    if rounded:
        bound = problem.size / request.count
    else:
        bound = math.sqrt(math.log(2 * people / _RISK) / (2 * request.count))
    return Lottery(
        panels=tuple(map(tuple, np.array(problem.ids, object)[places].tolist())),
        ids=problem.ids,
        chances=lines / request.count,
        unlisted=tuple(problem.ids[place] for place in np.flatnonzero(lines == 0)),
        bound=min(bound, 1.0),
        rounded=rounded,
        independent=made.independent and not rounded,
        effective_size=made.effective_size,
        seed=request.seed,
        method=sampler.method,
        exact=sampler.exact,
        plan=plan,
    )


def lottery_plan(sampler: LawSampler, panels: int, independent: bool, run: Run) -> Plan:
    """The plan for a list of this length. Raises `InputError` if the list could not be saved."""
    lines = sampler.request(panels, "", independent).count
    if independent and isinstance(sampler.law, ExplicitLaw):
        message = Message("unused-option.independent-rounded", method=sampler.method)
        raise InputError(Fault.of(message))
    most = min(limits.MOST_LINES, _lines_that_fit(sampler.problem))
    if lines > most:
        key = "over-limit.lines" if most == limits.MOST_LINES else "over-limit.lines-of-this-size"
        raise InputError(Fault.of(Message(key, lines=lines, limit=most)))
    return sampler.plan_for(lines, independent, run)


def _lines_that_fit(problem: Problem) -> int:
    """How long a list may be, so that `lottery.csv` can be read again."""
    widths = sorted(len(person.encode(errors="replace")) + 1 for person in problem.ids)
    # Quotation marks, an apostrophe and a comma may be added to the longest ids.
    marks = 0 if all(person.isalnum() for person in problem.ids) else 3
    line_bytes = sum(widths[-problem.size :]) + marks * problem.size + _NUMBER_BYTES
    by_bytes = (limits.MOST_MEGABYTES << 20) // line_bytes
    return min(by_bytes, limits.MOST_CELLS // (problem.size + 1)) - _HEADER_LINES


def lines_digest(panels: Iterable[Panel]) -> str:
    """SHA-256 of the list, whatever the ids' spelling and their order within a line."""
    digest = hashlib.sha256()
    folded = dict[str, str]()
    for panel in panels:
        folded |= {person: fold(person) for person in panel if person not in folded}
        line = "\t".join(sorted(map(folded.__getitem__, panel))) + "\n"
        digest.update(line.encode("utf-8", "surrogatepass"))
    return digest.hexdigest()
