"""Estimate the number of valid panels from populations of particles that go through the tree."""

import itertools
import math
import time
from contextlib import closing

import numpy as np

from bylot.core.canonical.coded import Coded
from bylot.core.canonical.randomness import stream
from bylot.core.errors import TimeLimitError
from bylot.core.messages import Message
from bylot.core.progress import Run
from bylot.planning.tree.particles import send_particles
from bylot.planning.tree.planner import TreeForecast
from bylot.procedure.tree.branches import BranchBuilder

_USUAL_SEATS = 60_000
_MOST_SEATS = 2_000_000
"""Particles times seats, in one population."""
_PARTICLES = range(100, 5_001)
_PARTICLES_A_VARIANCE = 12
"""With fewer, the populations' estimates are so skewed that their mean's interval is too narrow."""
_LEAST_POPULATIONS = 24
_RELATIVE_ERROR = 0.09
"""The standard error at which sampling stops. It gives about ±0.08 in log10."""
_ROUNDING = 1e-6
_NORMAL_QUANTILE = 1.96  # For 95%.

# Seconds on two cores of the nominal machine.
_SEAT_AND_VALUE = 2e-8


def population_seconds(coded: Coded, forecast: TreeForecast) -> float:
    """About how long `estimate_by_populations` takes."""
    least = _LEAST_POPULATIONS * _population_size(coded, forecast)
    particles = max(_particle_variance(forecast) / _RELATIVE_ERROR**2, least)
    return particles * coded.size * coded.values * _SEAT_AND_VALUE


def estimate_by_populations(
    coded: Coded, forecast: TreeForecast, seed: str, run: Run, most_seconds: float = math.inf
) -> tuple[float, float]:
    """Return log10 of the number of panels, and half the width of its 95% interval.

    Notes
    -----
    A population gives the product of its stages' mean weights, times the share of its panels that
    seat no housemates. That is unbiased for the count over the main branch's mass (see
    `bylot.planning.tree.particles`). One that dies out gives 0. Populations are independent, so
    the interval is Student's for their mean, carried over to the logarithm.
    """
    builder = BranchBuilder(coded, forecast.plan)
    main = builder.build(builder.terms[0])
    key = forecast.plan.digest(coded)
    size = _population_size(coded, forecast)

    def log_estimate(number: int) -> float:
        rng = stream(key, "count", seed, number)
        passage = send_particles(coded, builder.order, builder.tree, main, size, rng)
        valid = np.count_nonzero(passage.clashes == 0)
        if valid == 0:
            return -math.inf
        return math.log(valid / size) + sum(math.log(means.weight) for means in passage.stages)

    started = time.monotonic()
    logs = []
    with closing(run.map(log_estimate, itertools.count())) as estimates:
        while True:
            logs.append(next(estimates))
            log_mean, error = _mean_and_error(logs)
            needed = max(_LEAST_POPULATIONS, len(logs) * (error / _RELATIVE_ERROR) ** 2)
            if len(logs) >= needed:
                break
            if len(logs) * size * coded.size * coded.values * _SEAT_AND_VALUE > most_seconds:
                raise TimeLimitError(Message("time-limit"))
            seconds = (time.monotonic() - started) * (needed / len(logs) - 1)
            run.report("weighing-panels", len(logs), needed, seconds)
    log_count = math.log(main.mass.mantissa) + main.mass.exponent * math.log(2) + log_mean
    margin = _student_quantile(len(logs) - 1) * error
    return log_count / math.log(10), margin / math.log(10) + _ROUNDING


def _particle_variance(forecast: TreeForecast) -> float:
    """Roughly the relative variance of an estimate, times its number of particles.

    A stage that passes the share p of tries adds 1 ÷ p − 1, if the particles are independent. So
    does whatever else the forecast loses tries to, such as households.
    """
    rest = math.exp(-float(forecast.costs.sum())) / forecast.acceptance
    return float(np.expm1(forecast.costs).sum()) + rest


def _population_size(coded: Coded, forecast: TreeForecast) -> int:
    needed = _PARTICLES_A_VARIANCE * _particle_variance(forecast)
    wanted = max(_USUAL_SEATS / coded.size, needed, _PARTICLES[0])
    return int(min(wanted, _MOST_SEATS / coded.size, _PARTICLES[-1]))


def _mean_and_error(logs: list[float]) -> tuple[float, float]:
    """The logarithm of the mean, and its relative standard error: 1 while nothing is known."""
    largest = max(logs)
    if largest == -math.inf or len(logs) < 2:
        return largest, 1.0
    scaled = np.exp(np.array(logs) - largest)
    mean = float(scaled.mean())
    return largest + math.log(mean), float(scaled.std(ddof=1)) / math.sqrt(len(logs)) / mean


def _student_quantile(degrees: int) -> float:
    """For 95%, by the first term of Fisher's expansion. SciPy would take longer to import."""
    return _NORMAL_QUANTILE + (_NORMAL_QUANTILE**3 + _NORMAL_QUANTILE) / (4 * degrees)
