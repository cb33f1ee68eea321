"""The numbered list of panels for a public draw."""

import hashlib
import math
from collections.abc import Iterable

import numpy as np

from bylot.core import limits
from bylot.core.canonical.folding import fold
from bylot.core.errors import InputError
from bylot.core.kernels import announcing_compilation
from bylot.core.messages import Fault
from bylot.core.progress import Run
from bylot.core.results import Lottery, Panel, Plan
from bylot.methods.base import Method, as_method
from bylot.methods.sampler import Sampler
from bylot.methods.supply import Panels

_RISK = 0.01


def lottery(
    sampler: Sampler,
    panels: int,
    seed: str | None = None,
    *,
    independent: bool = False,
    time_limit: float | None = None,
) -> Lottery:
    """A list of `panels` lines. A line that is picked uniformly gives each person their chance.

    A sampled method's lines are those of `sample`. An explicit distribution is rounded at random,
    so that no chance moves by more than seats ÷ lines and each is kept in expectation.
    """
    method = as_method(sampler)
    problem = method.problem
    run = method._run(time_limit)
    order = method._order(panels, seed, independent)
    plan = lottery_plan(method, panels, independent, run)
    with announcing_compilation(run):
        made = Panels(problem, order, method._lines(order, run), method.exact, run)
        places = np.concatenate(list(made.places()))
    people = len(problem.ids)
    lines = np.bincount(places.ravel(), minlength=people)
    # Hoeffding's inequality for each person, and the union bound (paper, Proposition 5.5).
    sampled = math.sqrt(math.log(2 * people / _RISK) / (2 * order.count))
    return Lottery(
        panels=tuple(map(tuple, np.array(problem.ids, object)[places].tolist())),
        ids=problem.ids,
        chances=lines / order.count,
        unlisted=tuple(problem.ids[place] for place in np.flatnonzero(lines == 0)),
        bound=min(problem.size / order.count if method._rounds else sampled, 1.0),
        rounded=method._rounds,
        independent=made.independent and not method._rounds,
        effective_size=made.effective_size,
        seed=order.seed,
        method=method.method,
        exact=method.exact,
        plan=plan,
    )


def lottery_plan(method: Method, panels: int, independent: bool, run: Run) -> Plan:
    """The plan for a list of this length. Raises `InputError` if the list could not be saved."""
    count = method._order(panels, "", independent).count
    problem = method.problem
    if independent and method._rounds:
        message = (
            f'The method "{method.method}" rounds its distribution to the lines, which keeps '
            "chances better than independent lines would. Leave out --independent."
        )
        raise InputError(Fault("unused-option", message))
    # Quotation marks, an apostrophe and a comma may be added to the longest ids.
    widths = sorted(len(person.encode(errors="replace")) + 1 for person in problem.ids)
    marks = 3 * any(not person.isalnum() for person in problem.ids)
    line = sum(widths[-problem.size :]) + marks * problem.size + 8
    fits = min((limits.MOST_MEGABYTES << 20) // line, limits.MOST_CELLS // (problem.size + 1)) - 9
    if count > (most := min(limits.MOST_LINES, fits)):
        unit = "lines" if most == limits.MOST_LINES else "lines for panels of this size"
        found = f"The lottery would have {count:,} lines"
        raise InputError(limits.over_limit(found, most, unit, "Ask for fewer --panels."))
    return method._plan_for(count, independent, run)


def lines_digest(panels: Iterable[Panel]) -> str:
    """SHA-256 of the list, whatever the ids' spelling and their order within a line."""
    digest = hashlib.sha256()
    folded = dict[str, str]()
    for panel in panels:
        folded |= {person: fold(person) for person in panel if person not in folded}
        line = "\t".join(sorted(map(folded.__getitem__, panel))) + "\n"
        digest.update(line.encode("utf-8", "surrogatepass"))
    return digest.hexdigest()
