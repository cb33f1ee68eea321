"""Run HiGHS on an integer program, repeatably and so that it can be stopped."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.errors import BylotError, InternalError
from bylot.core.messages import Message
from bylot.core.progress import Run

if TYPE_CHECKING:
    import highspy

MOST_NODES = 1_000_000
"""The search is budgeted in nodes, so that its outcome does not depend on the machine's load."""

_MOST_PRESOLVED = 3_000
"""With more variables HiGHS's presolve takes longer than the search, and cannot be stopped."""
_PRICING: dict[str, float | str] = {
    "presolve": "off",
    "mip_allow_restart": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pool_soft_limit": 20,
    "mip_pscost_minreliable": 0,
}
"""Pricing problems are many and small, so the solver's costlier techniques do not pay."""
_REPORT_SECONDS = 0.1
_STOP_SECONDS = 0.5


class UndecidedError(BylotError):
    """The solver gave up, with neither an answer nor a proof that there is none."""


@dataclass(frozen=True, slots=True, eq=False)
class Program:
    """An integer program, in sparse form.

    ::

        minimise    costs · x
        such that   low <= A x <= high,   0 <= x <= most,   x whole

    Entry i of A is `factors[i]`, in row `rows[i]` and column `columns[i]`.
    """

    costs: FloatArray
    most: IntArray
    rows: IntArray
    columns: IntArray
    factors: IntArray
    low: IntArray
    high: IntArray

    def cost(self, numbers: IntArray) -> float:
        return float((self.costs * numbers).sum())

    def allows(self, numbers: IntArray) -> bool:
        """Whether these numbers meet every bound, checked in integers."""
        sums = np.zeros(len(self.low), np.int64)
        np.add.at(sums, self.rows, self.factors * numbers[self.columns])
        in_range = ((numbers >= 0) & (numbers <= self.most)).all()
        return bool(in_range and ((sums >= self.low) & (sums <= self.high)).all())


class Improvement(NamedTuple):
    """The outcome of a search for solutions that cost less than a cutoff."""

    solutions: list[IntArray]
    """Those found, each rechecked in integers."""
    bound: float
    """It is proved that no solution costs less."""
    nodes: int
    """The nodes used."""


def solve(
    program: Program, run: Run, task: str, nodes: int = MOST_NODES, gap: float = 0.0
) -> IntArray | None:
    """The best numbers, within the relative `gap`, or None if it is proved that there are none.

    Raises `UndecidedError` when `nodes` nodes settle neither.
    """
    run.report(task)
    if len(program.most) == 0 or (program.low > program.high).any():
        zeros = np.zeros(len(program.most), np.int64)
        return zeros if program.allows(zeros) else None

    import highspy

    highs = _load(program, nodes, gap)
    outcome = _search(highs, lambda: run.report(task))
    status = highs.getModelStatus()
    if outcome == highspy.HighsStatus.kOk:
        # Every variable is bounded, so the program cannot be unbounded.
        if status in (status.kInfeasible, status.kUnboundedOrInfeasible):
            return None
        if status == status.kOptimal:
            numbers: IntArray = np.rint(highs.getSolution().col_value).astype(np.int64)
            if not program.allows(numbers):
                raise InternalError("The solver's answer failed its recheck. Please report this.")
            return numbers
    run.check()
    reason = highs.modelStatusToString(status).lower()
    raise UndecidedError(Message("undecided.feasibility", status=reason))


def improve(
    program: Program, cutoff: float, run: Run, task: str, nodes: int | None = None
) -> Improvement:
    """Look for a few solutions that cost less than `cutoff`.

    With no limit on `nodes`, finding none proves that there is none.
    """
    run.check()
    options = {"objective_bound": cutoff, "mip_improving_solution_save": True}
    highs = _load(program, nodes or MOST_NODES, 0.0, **options, **_PRICING)
    _search(highs, lambda: run.report(task))
    status = highs.getModelStatus()
    bound = highs.getInfo().mip_dual_bound
    used = max(highs.getInfo().mip_node_count, 0)
    saved = [np.rint(found.col_value).astype(np.int64) for found in highs.getSavedMipSolutions()]
    if highs.getSolution().value_valid:
        saved.append(np.rint(highs.getSolution().col_value).astype(np.int64))
    better = [n for n in saved if program.cost(n) < cutoff and program.allows(n)]
    if status == status.kInfeasible:  # Nothing is under the cutoff.
        return Improvement(better, cutoff, used)
    limited = status == status.kSolutionLimit and (better or nodes is not None)
    if status != status.kOptimal and not limited:
        run.check()
        raise UndecidedError(Message("undecided.gap"))
    return Improvement(better, min(bound, cutoff), used)


def require(status: "highspy.HighsStatus", what: str) -> None:
    """Raise if HiGHS refused something, which it reports by its status alone."""
    if status == status.kError:
        raise InternalError(f"HiGHS refused {what}. Please report this.")


def new_highs(**options: bool | int | float | str) -> "highspy.Highs":
    """A silent, repeatable solver."""
    import highspy

    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    for name, value in ({"output_flag": False, "threads": 1, "random_seed": 0} | options).items():
        require(highs.setOptionValue(name, value), f"the option {name}")
    return highs


def run_with_own_scheduler(highs: "highspy.Highs") -> "highspy.HighsStatus":
    """Solve, whatever else uses HiGHS in this thread before or after.

    HiGHS keeps a scheduler for each calling thread, and refuses to run with another number of
    `threads` than that has. One that is left to the end of its thread can deadlock on Windows.
    """
    highs.resetGlobalScheduler(False)
    try:
        return highs.run()
    finally:
        highs.resetGlobalScheduler(False)


def _load(program: Program, nodes: int, gap: float, **options: float | str) -> "highspy.Highs":
    import highspy

    presolve = "on" if len(program.most) <= _MOST_PRESOLVED else "off"
    options.setdefault("presolve", presolve)
    highs = new_highs(mip_max_nodes=nodes, mip_rel_gap=gap, **options)
    variables = len(program.most)
    order = np.argsort(program.columns, kind="stable")
    status = highs.passModel(
        variables,
        len(program.low),
        len(order),
        int(highspy.MatrixFormat.kColwise),
        int(highspy.ObjSense.kMinimize),
        0.0,
        program.costs,
        np.zeros(variables),
        program.most.astype(np.float64),
        program.low.astype(np.float64),
        program.high.astype(np.float64),
        np.searchsorted(program.columns[order], np.arange(variables)).astype(np.int32),
        program.rows[order].astype(np.int32),
        program.factors[order].astype(np.float64),
        np.full(variables, int(highspy.HighsVarType.kInteger), np.int32),
    )
    require(status, "the model")
    return highs


def _search(highs: "highspy.Highs", report: Callable[[], None]) -> "highspy.HighsStatus | None":
    """Solve in another thread, leaving this one free for Ctrl-C, progress and the deadline.

    highspy's own threaded solve prints, swallows Ctrl-C and allows one solve a process.
    """
    stop = threading.Event()
    finished = threading.Event()
    outcome: list[highspy.HighsStatus] = []

    def poll(event: "highspy.HighsCallbackEvent") -> None:
        if stop.is_set():
            event.interrupt()

    def work() -> None:
        try:
            outcome.append(run_with_own_scheduler(highs))
        finally:
            finished.set()

    highs.cbMipInterrupt.subscribe(poll)
    try:
        threading.Thread(target=work, name="highs", daemon=True).start()
        while not finished.wait(_REPORT_SECONDS):
            report()
    finally:
        # HiGHS polls rarely on a large model. It is then left to end on its own.
        stop.set()
        finished.wait(_STOP_SECONDS)
    return outcome[0] if outcome else None
