"""Estimate the number of valid panels, with a 95% interval."""

import itertools
import math
import time
from contextlib import closing

from bylot.core.progress import Run
from bylot.planning.tries.importance import ImportanceSampler
from bylot.planning.tries.planner import Planner

_DEMAND = 6  # Weighing for a count takes about as long as trying for this many panels.
_EFFECTIVE = 120  # Successes of equal worth that give ±0.08 in log10.
_PLENTY = 20_000
_LEAST_SEAT_STAGES = 4e7  # Work that is always worth doing for a narrower interval.
_CHUNK_SEAT_STAGES = 2e6
_ROUNDING = 1e-6  # Covers the headroom of the table's entries when every try succeeds.


def estimate_count(planner: Planner, seed: str, run: Run) -> tuple[float, float]:
    """log10 of the number of panels, and half the width of its 95% interval.

    Weighing goes on until the interval is narrow. Stopping so biases the estimate by about its
    relative variance, under 1%, which is a twentieth of the interval.
    """
    engine = planner.plan(_DEMAND, run, splitting=False).engine
    proposal = engine.main.proposal
    order = planner.order(engine.plan)
    scales = ImportanceSampler(proposal, order, engine.digest)
    work = proposal.coded.size * (len(order) + 4)
    size = max(16, min(4096, int(_CHUNK_SEAT_STAGES / work)))
    started = time.monotonic()
    total = 0.0
    squares = 0.0
    unit = 0.0
    chunks = run.map(lambda number: scales.chunk(size, seed, number), itertools.count())
    with closing(chunks):
        for done, worth in enumerate(chunks, 1):
            if len(worth):
                unit = unit or float(worth.max())
                total += math.fsum(worth / unit)
                squares += math.fsum((worth / unit) ** 2)
            tries = done * size
            effective = total**2 / squares if total else 0.0
            enough = effective >= _EFFECTIVE and tries * work >= _LEAST_SEAT_STAGES
            if enough or effective >= _PLENTY:
                break
            seconds = (time.monotonic() - started) * max(_EFFECTIVE / (effective + 0.5) - 1, 0)
            run.report("weighing-panels", min(effective, _EFFECTIVE), _EFFECTIVE, seconds)
    log_count = proposal.table.log_total + proposal.factors.log_constant
    log_count += math.log(unit) + math.log(total / tries)
    # Four tries' worth of variance stands in for outcomes too rare to have been seen.
    error = math.sqrt(max(1 / effective - 1 / tries, 0.0) + 4 / tries**2)
    return log_count / math.log(10), 1.96 * error / math.log(10) + _ROUNDING
