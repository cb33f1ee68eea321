"""What can be said of a plan's law once it has been taken up, and what cannot."""

import numpy as np

from bylot.core.canonical.form import canonical_form
from bylot.core.errors import TimeLimitError
from bylot.core.messages.quoting import listed, quoted
from bylot.core.progress import Run
from bylot.core.results import Chances
from bylot.methods.base import as_method
from bylot.methods.sampler import Sampler
from bylot.solver.certainty import prove_certain
from bylot.solver.highs import UndecidedError

_PATIENCE = 30.0  # Seconds for a remark, on which no verdict rests.
_FIT = 0.03


def remarks_on_law(sampler: Sampler, run: Run) -> tuple[list[str], list[str]]:
    """Sentences on what holds of the law, and on what was not checked."""
    method = as_method(sampler)
    held = []
    open_ = []
    if not method.exact:
        open_.append("The result is approximate: it meets the quotas, but its law is not exact.")
    if method.method == "maxent":
        law = "The plan gives every valid panel the same probability, and favours or drops nobody."
        return [law] * method.exact, open_
    if method.method == "legacy":
        return ["The plan is the legacy procedure, with the quotas in the order it states."], open_
    stored = "distribution is" if method._rounds else "weights are"
    open_.append(f"The optimality of its chances for {method.method} was not rechecked.")
    if method.method == "fair":
        open_[-1] = "The targets are the organiser's own. Their optimality was not rechecked."
    held.append(f"The stored {stored} sound, over panels that all meet the quotas.")
    if method._law_data().get("panels") is not None:
        open_.append("The plan lists its panels. That it lists all of them was not rechecked.")
    elif method.method != "fair" and method.exact:
        held[-1] += " Alike people have equal chances."
    left = min(_PATIENCE, run.seconds_left() or _PATIENCE)
    try:
        chances = sampler.chances("verify", time_limit=left)
        (open_ if _margin(chances) > _FIT else held).append(_range(chances))
        open_ += _misfit(chances) + _dropped(sampler, chances, Run(run.threads, left))
    except (TimeLimitError, UndecidedError):
        open_.append("The chances that the plan gives were not measured, since that takes long.")
    return held, open_


def _margin(chances: Chances) -> float:
    return float((chances.high - chances.low).max()) / 2


def _range(chances: Chances) -> str:
    margin = _margin(chances)
    if margin > _FIT:  # The extremes would be mostly noise, and would look like an unfair law.
        return f"The chances that the plan gives could be measured only to within {margin:.2f}."
    some = chances.estimate[chances.high > 0]
    said = f"Chances under the plan run from {some.min():.1%} to {some.max():.1%}."
    if chances.target is not None:
        error = np.abs(chances.estimate - chances.target).max()
        said += f" On fresh panels, each is within {error:.3f} of its stored target."
    return said + f" The margin of error is up to {margin:.3f}." * (margin > 0)


def _misfit(chances: Chances) -> list[str]:
    if chances.target is None:
        return []
    far = (chances.low - chances.target > _FIT) | (chances.target - chances.high > _FIT)
    if not far.any():
        return []
    people = listed([quoted(chances.ids[place]) for place in np.flatnonzero(far)])
    return [f"Warning: the weights miss the stored targets by over {_FIT} for {people}."]


def _dropped(sampler: Sampler, chances: Chances, run: Run) -> list[str]:
    problem = sampler.problem
    none = (chances.high == 0)[canonical_form(problem).person_order]
    if not none.any():
        return []
    unseatable = prove_certain(canonical_form(problem).coded, none, np.zeros_like(none), run)[0]
    places = np.sort(canonical_form(problem).person_order[none & ~unseatable])
    people = listed([quoted(problem.ids[place]) for place in places])
    return [f"Warning: the plan gives no chance to {people}, whom the quotas allow."] * bool(people)
