"""The methods by name."""

from collections.abc import Callable

from bylot.errors import Fault, InputError
from bylot.kernels import announcing_compilation
from bylot.methods.base import Options
from bylot.methods.maxent import MaxEnt
from bylot.methods.sampler import Sampler
from bylot.problem import Problem
from bylot.progress import Progress, Run

_METHODS: dict[str, Callable[[Problem, Options, Run], Sampler]] = {"maxent": MaxEnt}


def prepare(
    problem: Problem,
    method: str = "maxent",
    *,
    approximate: bool = False,
    threads: int | None = None,
    time_limit: float | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Sampler:
    """Do all the work that needs no seed. Raises `NoPanelError` if no panel meets the quotas.

    With `approximate`, panels come from a walk that has no exact start, and say `exact=False`.
    """
    if method not in _METHODS:
        message = f'There is no method "{method}". Choose from: {", ".join(_METHODS)}.'
        raise InputError(Fault("unknown-method", message))
    run = Run(threads, time_limit, progress)
    with announcing_compilation(run):
        return _METHODS[method](problem, Options(approximate), run)
