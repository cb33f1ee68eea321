"""Run HiGHS on an integer program, repeatably and so that it can be stopped."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from bylot.arrays import FloatArray, IntArray
from bylot.errors import BylotError, InternalError
from bylot.progress import Run

if TYPE_CHECKING:
    import highspy

MOST_NODES = 1_000_000
"""The search is budgeted in nodes, so that its outcome does not depend on the machine's load."""

_MOST_PRESOLVED = 3_000
"""With more variables HiGHS's presolve takes longer than the search, and cannot be stopped."""
_REPORT_SECONDS = 0.1
_STOP_SECONDS = 0.5


class UndecidedError(BylotError):
    """The solver gave up, with neither an answer nor a proof that there is none."""


@dataclass(frozen=True, slots=True, eq=False)
class Program:
    """Whole numbers from 0 to `most`, of least cost, whose sum in each row is within bounds.

    Entry i adds `factors[i]` times variable `columns[i]` to row `rows[i]`.
    """

    costs: FloatArray
    most: IntArray
    rows: IntArray
    columns: IntArray
    factors: IntArray
    low: IntArray
    high: IntArray

    def allows(self, numbers: IntArray) -> bool:
        """Whether these numbers meet every bound, checked in integers."""
        sums = np.zeros(len(self.low), np.int64)
        np.add.at(sums, self.rows, self.factors * numbers[self.columns])
        in_range = ((numbers >= 0) & (numbers <= self.most)).all()
        return bool(in_range and ((sums >= self.low) & (sums <= self.high)).all())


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
    raise UndecidedError(
        f"The solver could not tell whether the quotas can be met "
        f"({highs.modelStatusToString(status).lower()}). Widen the quotas and try again."
    )


def _load(program: Program, nodes: int, gap: float) -> "highspy.Highs":
    import highspy

    def require(status: highspy.HighsStatus, what: str) -> None:
        if status != highspy.HighsStatus.kOk:
            raise InternalError(f"HiGHS refused {what}. Please report this.")

    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    options: dict[str, bool | int | float | str] = {
        "output_flag": False,
        "threads": 1,
        "random_seed": 0,
        "mip_max_nodes": nodes,
        "mip_rel_gap": gap,
        "presolve": "on" if len(program.most) <= _MOST_PRESOLVED else "off",
    }
    for name, value in options.items():
        require(highs.setOptionValue(name, value), f"the option {name}")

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
    stop, finished = threading.Event(), threading.Event()
    outcome: list[highspy.HighsStatus] = []

    def poll(event: "highspy.HighsCallbackEvent") -> None:
        if stop.is_set():
            event.interrupt()

    def work() -> None:
        try:
            outcome.append(highs.run())
            # Left to the end of the thread, this can deadlock on Windows.
            highs.resetGlobalScheduler(False)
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
