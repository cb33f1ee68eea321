"""How often the reserves alone make good a random set of withdrawals."""

import math
from dataclasses import replace

import numpy as np

from bylot.core.arrays import IntArray
from bylot.core.canonical.coded import Coded
from bylot.core.canonical.form import canonical_form
from bylot.core.canonical.randomness import settle_seed, stream
from bylot.core.cover import Cover
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.core.problem import Problem
from bylot.core.progress import Run
from bylot.core.results import Draw, Replacement
from bylot.counting.subset_search import has_panel

_SIMULATIONS = 1000
_MOST_RESERVES_SEEN = 150_000  # In all the simulations together.
_SEARCH_STEPS = 1000  # Beyond one for each reserve.
_SOLVER_NODES = 1000  # For a case that the search leaves.
_SOLVER_WORK = 2_000_000  # Nodes times variables and rows, in all such cases together.
_NORMAL_QUANTILE = 1.959964


def cover(problem: Problem, result: Draw, *, rate: float = 0.15, seed: str | int = "0") -> Cover:
    """Estimate how often a panel's reserves alone can make good its withdrawals.

    In each of up to 1,000 simulations, every member withdraws with probability `rate`. It is
    covered if some of the reserves fill every vacant seat, so that every quota is met again.

    Parameters
    ----------
    problem : Problem
        What the result was drawn from.
    result : Draw or Replacement
        The members and the reserves. Seats that were left empty stay so, and a value that they
        leave below its minimum must only fall no further.
    rate : float, default 0.15
        From 0 to 1.
    seed : str or int, default "0"
        For the simulations. The same arguments give the same estimate.

    Returns
    -------
    Cover

    Raises
    ------
    InputError
        If the rate is no probability, or the result is from another pool.

    Examples
    --------
    >>> draw = bylot.prepare(problem).draw(seed="1", reserves=13)
    >>> bylot.cover(problem, draw, rate=0.05).low > bylot.cover(problem, draw, rate=0.3).high
    True
    """
    if not isinstance(rate, int | float) or not 0 <= rate <= 1:
        raise InputError(Fault.of(Message("bad-rate", rate=str(rate))))
    if isinstance(result, Replacement):
        problem = result.problem
    form = canonical_form(problem)
    numbers = {problem.ids[place]: number for number, place in enumerate(form.person_order)}
    if unknown := sorted({*result.members, *result.reserves} - numbers.keys()):
        reason = Message("mismatch.id", person=unknown[0])
        raise InputError(Fault.of(Message("other-problem", reason=reason)))
    members, reserves = (
        np.array(sorted(numbers[person] for person in people), np.int64)
        for people in (result.members, result.reserves)
    )
    return simulate(form.coded, members, reserves, rate, settle_seed(seed))


def simulate(coded: Coded, members: IntArray, reserves: IntArray, rate: float, seed: str) -> Cover:
    """The cover of these members by these reserves. Any reserves meet the same withdrawals."""
    generator = np.random.default_rng(stream(coded.digest(), "cover", seed, 0))
    low = np.minimum(coded.low, coded.counts(members))
    # Reserves come to share a household only if an address is corrected. One then stands for all.
    homes, firsts = np.unique(coded.households[reserves], return_index=True)
    codes = coded.codes[reserves[firsts]]
    has_housemate = coded.households[members][:, None] == homes
    outcomes: list[bool | None] = []
    work = 0
    for _ in range(min(_SIMULATIONS, _MOST_RESERVES_SEEN // max(len(reserves), 1))):
        stays = generator.random(len(members)) >= rate
        held = coded.counts(members[stays])
        free = ~has_housemate[stays].any(axis=0)
        vacancies = replace(
            coded,
            codes=codes[free],
            low=np.maximum(low - held, 0),
            high=coded.high - held,
            size=int((~stays).sum()),
            households=homes[free],
        )
        outcome = has_panel(vacancies, _SEARCH_STEPS + len(reserves))
        if outcome is None:
            # Stopping just after a hard case would give such cases too much weight.
            if work >= _SOLVER_WORK:
                break
            outcome, nodes = _solved(vacancies)
            work += nodes * (len(reserves) + coded.values)
        outcomes.append(outcome)
    covered = outcomes.count(True)
    undecided = outcomes.count(None)
    return Cover(
        estimate=covered / len(outcomes),
        low=_wilson_low(covered, len(outcomes)),
        high=1 - _wilson_low(len(outcomes) - covered - undecided, len(outcomes)),
        rate=rate,
        simulations=len(outcomes),
        undecided=undecided,
    )


def _solved(vacancies: Coded) -> tuple[bool | None, int]:
    """Whether branch and bound fills the vacancies, or None if unknown, and the nodes it took."""
    from bylot.solver.branch_and_bound import BranchAndBound, suits_tree
    from bylot.solver.model import PanelModel

    program = PanelModel(vacancies).program
    if not suits_tree(program):
        return None, _SOLVER_NODES
    search = BranchAndBound(program, cutoff=0.5)  # Every panel costs 0.
    search.advance(_SOLVER_NODES, Run(), "checking-the-quotas")
    if search.solutions:
        return True, search.nodes_used
    return False if search.finished else None, search.nodes_used


def _wilson_low(successes: int, trials: int) -> float:
    """The lower end of Wilson's 95% interval for a share."""
    if successes == 0:
        return 0.0
    square = _NORMAL_QUANTILE**2
    spread = math.sqrt(successes * (trials - successes) / trials + square / 4)
    return (successes + square / 2 - _NORMAL_QUANTILE * spread) / (trials + square)
