"""The fewest seats by which to widen the quotas, so that a slow draw is quick.

A model proposes, and the planner's own forecast confirms or corrects it. No clock is read.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bylot.core.canonical.coded import Coded
from bylot.core.canonical.form import canonical_form
from bylot.core.limits import LONG_WAIT
from bylot.core.problem import Problem
from bylot.core.progress import Run
from bylot.core.quotas import Widening
from bylot.planning.engines import Outlook
from bylot.planning.widening_model import Step, widening_steps

_QUICK = LONG_WAIT / 3
"""The forecast to aim at. It may be out by a factor of 3."""
_QUICK_ENOUGH = LONG_WAIT / 2
"""The forecast to settle for, if the search ends before it gets there."""
_FORECASTS = 5
_SEATS_A_QUOTA = 2
_SHARE_OF_THE_SEATS = 0.5
"""A widening is small if it is within either of these."""
_SLOPES = (0.4, 2.5)
"""The least and the most by which a forecast corrects the model's gains."""


class _Trial(NamedTuple):
    coded: Coded
    seats: int
    outlook: Outlook


def find_widening(
    problem: Problem, outlook: Outlook, forecast: Callable[[Coded], Outlook], run: Run
) -> Widening | None:
    """The smallest quick widening that the search finds, if it finds one.

    Parameters
    ----------
    problem : Problem
        One that has a valid panel.
    outlook : Outlook
        Of its draw.
    forecast : callable
        Gives that of the problem's canonical form with other quotas.
    run : Run
        For progress and the time limit.

    Notes
    -----
    Each round goes on from the widest quotas that are known to be too slow, by as many of the
    model's steps as should be enough. The ratio of the forecast gain to the model's then scales
    the model. So a round that overshoots is followed by a smaller one.
    """
    widest = _widest(problem)
    most = max(_SEATS_A_QUOTA * widest.values, int(_SHARE_OF_THE_SEATS * widest.size))
    slow = _Trial(canonical_form(problem).coded, 0, outlook)
    quick = None
    slope = 1.0
    for _ in range(_FORECASTS):
        run.report("looking-for-a-widening")
        needed = math.log(slow.outlook.seconds / _QUICK) / slope
        steps = widening_steps(slow.coded, widest, slow.outlook.costs)
        step = _first_enough(steps, needed, most - slow.seats)
        if step is None or (quick and slow.seats + step.seats >= quick.seats):
            break
        trial = _Trial(step.coded, slow.seats + step.seats, forecast(step.coded))
        gain = math.log(slow.outlook.seconds / trial.outlook.seconds)
        slope = float(np.clip(gain / step.gain, *_SLOPES))
        if trial.outlook.seconds <= _QUICK:
            quick = trial
        else:
            slow = trial
    found = quick or slow
    return _in_users_terms(problem, found) if found.outlook.seconds <= _QUICK_ENOUGH else None


def _first_enough(steps: Iterator[Step], gain: float, room: int) -> Step | None:
    """The first step that gains this much, or else the last that has at most `room` seats."""
    chosen = None
    for step in steps:
        if step.seats > room:
            break
        chosen = step
        if step.gain >= gain:
            break
    return chosen


def _widest(problem: Problem) -> Coded:
    """The quotas beyond which no widening may go, or would add a panel."""
    form = canonical_form(problem)
    coded = form.coded
    quotas = [problem.quotas[place] for place in form.quota_order]
    floor = np.array([max(quota.min_flex or 0, 0) for quota in quotas])
    flex = [coded.size if quota.max_flex is None else quota.max_flex for quota in quotas]
    ceiling = np.minimum([min(most, coded.size) for most in flex], coded.counts())
    ceiling[coded.high == 0] = 0  # The organiser has ruled these people out.
    return replace(coded, low=np.minimum(floor, coded.low), high=np.maximum(ceiling, coded.high))


def _in_users_terms(problem: Problem, trial: _Trial) -> Widening:
    values = np.argsort(canonical_form(problem).quota_order)
    lows = trial.coded.low[values].tolist()
    highs = trial.coded.high[values].tolist()
    quotas = tuple(
        replace(quota, min=min(quota.min, low), max=max(quota.max, high))
        for quota, low, high in zip(problem.quotas, lows, highs, strict=True)
    )
    pairs = zip(problem.quotas, quotas, strict=True)
    return Widening(
        changes=tuple((old, new) for old, new in pairs if old != new),
        quotas=quotas,
        cost=float(trial.seats),
        cheapest=trial.seats == 1,
        seconds=trial.outlook.seconds,
    )
