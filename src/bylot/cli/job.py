"""The steps that every command on a pool takes: read it, then work against the clock."""

from __future__ import annotations

import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, closing, contextmanager, nullcontext, suppress
from importlib import import_module
from typing import TYPE_CHECKING

import bylot
from bylot.cli import process
from bylot.cli.meter import Meter
from bylot.cli.output import remark

if TYPE_CHECKING:
    from concurrent.futures import Executor

GRACE = 1.5
"""Seconds after the time limit in which the library may stop by itself, and say why."""


class Job:
    """One command's threads, time limit and progress meter."""

    def __init__(self, threads: int | None, time_limit: float | None) -> None:
        if time_limit is not None and not time_limit >= 0:
            message = f"The time limit is {time_limit:g}. Give a number of seconds, 0 or more."
            raise bylot.InputError(bylot.Fault("bad-time-limit", message))
        self.threads = threads
        self.meter = Meter()
        self._deadline = None if time_limit is None else process.began() + time_limit

    def seconds_left(self) -> float | None:
        """What remains of the time limit, which counts from the start of the command."""
        return None if self._deadline is None else max(0.0, self._deadline - time.monotonic())

    @contextmanager
    def working(self) -> Iterator[None]:
        """Show progress and keep the time limit. Print results after the block."""
        left = self.seconds_left()
        with process.cut_off_after(None if left is None else left + GRACE), closing(self.meter):
            _load_numba()
            yield

    def prepare(
        self,
        problem: bylot.Problem,
        method: str,
        approximate: bool,
        gap: float | None,
        targets: dict[str, float] | None,
        plan: bylot.Plan | None = None,
        executor: Executor | None = None,
    ) -> bylot.Sampler:
        """Do the part of the work that never sees the seed."""
        return bylot.prepare(
            problem,
            method,
            plan=plan,
            approximate=approximate,
            gap=gap,
            targets=targets,
            threads=self.threads,
            executor=executor,
            time_limit=self.seconds_left(),
            progress=self.meter,
        )


def connected(address: str | None) -> AbstractContextManager[Executor | None]:
    """The cluster's executor, if the user named one."""
    return nullcontext() if address is None else bylot.connect(address)


def read(
    pool: str,
    quotas: str,
    size: int | None,
    id_column: str | None,
    household: Sequence[str],
    pool_sheet: str | None,
    quota_sheet: str | None,
    encoding: str | None,
) -> bylot.Problem:
    """Read the two files and tell the user what the reader passed over or assumed."""
    problem = bylot.read_problem(
        pool,
        quotas,
        size,
        id_column=id_column,
        household=household,
        pool_sheet=pool_sheet,
        quota_sheet=quota_sheet,
        encoding=encoding,
    )
    for note in problem.notes:
        remark(f"Note: {note}")
    return problem


def read_targets(
    path: str | None, problem: bylot.Problem, sheet: str | None, encoding: str | None
) -> dict[str, float] | None:
    """Read the file of targets, if there is one."""
    if path is not None:
        return bylot.read_targets(path, problem, sheet=sheet, encoding=encoding)
    if sheet is not None:
        message = "--targets-sheet names a sheet, but no workbook. Give that with --targets."
        raise bylot.InputError(bylot.Fault("no-targets", message))
    return None


def _load_numba() -> None:
    """Load Numba without `scipy.linalg`, a sixth of its start-up.

    Numba imports it only to learn whether `np.convolve` and `np.correlate` can use BLAS, which no
    kernel may. A later import of SciPy is unaffected.
    """
    probe = "scipy.linalg.cython_blas"
    if "numba" in sys.modules or probe in sys.modules:
        return
    import_module("numba")
    sys.modules[probe] = None  # type: ignore[assignment]
    try:
        with suppress(ImportError):
            import_module("numba.np.arraymath")
    finally:
        del sys.modules[probe]
