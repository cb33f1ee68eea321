"""Estimate the number of valid panels, with a 95% interval."""

import itertools
import math
import time
from collections.abc import Callable
from contextlib import closing
from functools import partial

from bylot.core.arrays import IntArray
from bylot.core.canonical.coded import Coded
from bylot.core.errors import TimeLimitError
from bylot.core.messages import Message
from bylot.core.progress import Run
from bylot.counting.populations import estimate_by_populations, population_seconds
from bylot.planning.engines import EnginePlanner
from bylot.planning.tries.importance import ImportanceSampler, log_constant, log_total
from bylot.planning.tries.planner import Planner

_DEMAND = 6  # Sampling for a count takes about as long as trying for this many panels.
_EFFECTIVE = 120  # The effective sample size that gives ±0.08 in log10.
_PLENTY = 20_000  # An effective sample size at which even cheap sampling stops.
_LEAST_SEAT_STAGES = 4e7  # Work that is always worth doing for a narrower interval.
_CHUNK_SEAT_STAGES = 2e6  # The work in one chunk.
_SEAT_STAGE = 6e-9  # Seconds on two cores of the nominal machine.
_ROUNDING = 1e-6  # Covers the headroom of the table's entries when every try succeeds.
_NORMAL_QUANTILE = 1.96  # For 95%.


def estimate_by_the_quicker(
    coded: Coded,
    weights: IntArray | None,
    ensure_feasible: Callable[[Run], object],
    procedure: str | None,
    seed: str,
    run: Run,
    most_seconds: float = math.inf,
) -> tuple[float, float]:
    """As `estimate_count`, by this procedure's engine or the one that is forecast to be quicker.

    With `weights`, each panel counts for the product of its members' weights.
    `TimeLimitError` ends sampling that has cost `most_seconds`, which are the cost model's.
    """
    planner = EnginePlanner(coded, weights, ensure_feasible, procedure)
    forecast = planner.tree_instead(_DEMAND, partial(population_seconds, coded), run)
    if forecast is None:
        return estimate_count(planner.table, seed, run, most_seconds)
    return estimate_by_populations(coded, forecast, seed, run, most_seconds)


def estimate_count(
    planner: Planner, seed: str, run: Run, most_seconds: float = math.inf
) -> tuple[float, float]:
    """Return log10 of the number of panels, and half the width of its 95% interval, by a table.

    Notes
    -----
    With importance weights x from m tries (see `bylot.planning.tries.importance`), the effective
    sample size is (Σ x)² ÷ Σ x², and the relative variance of their mean is 1 ÷ that − 1 ÷ m.

    Sampling goes on until the interval is narrow. Stopping so biases the estimate by about its
    relative variance, under 1%, which is a twentieth of the interval.
    """
    engine = planner.plan(_DEMAND, run, splitting=False).engine
    proposal = engine.main.proposal
    order = planner.order(engine.plan)
    sampler = ImportanceSampler(proposal, order, engine.digest)
    work = proposal.coded.size * (len(order) + 4)
    size = max(16, min(4096, int(_CHUNK_SEAT_STAGES / work)))
    started = time.monotonic()
    total = 0.0
    squares = 0.0
    unit = 0.0  # Weights are summed as multiples of this, so that their squares do not underflow.
    chunks = run.map(lambda number: sampler.chunk(size, seed, number), itertools.count())
    with closing(chunks):
        for done, weights in enumerate(chunks, 1):
            if len(weights):
                unit = unit or float(weights.max())
                total += math.fsum(weights / unit)
                squares += math.fsum((weights / unit) ** 2)
            tries = done * size
            effective = total**2 / squares if total else 0.0
            enough = effective >= _EFFECTIVE and tries * work >= _LEAST_SEAT_STAGES
            if enough or effective >= _PLENTY:
                break
            if tries * work * _SEAT_STAGE > most_seconds:
                raise TimeLimitError(Message("time-limit"))
            seconds = (time.monotonic() - started) * max(_EFFECTIVE / (effective + 0.5) - 1, 0)
            run.report("weighing-panels", min(effective, _EFFECTIVE), _EFFECTIVE, seconds)
    log_count = log_total(proposal.table) + log_constant(proposal, engine.plan)
    log_count += math.log(unit) + math.log(total / tries)
    # The variance of four more tries stands in for outcomes too rare to have been seen.
    error = math.sqrt(max(1 / effective - 1 / tries, 0.0) + 4 / tries**2)
    return log_count / math.log(10), _NORMAL_QUANTILE * error / math.log(10) + _ROUNDING
