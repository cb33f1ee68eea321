"""A linear program that grows and changes between solves, each starting from the last basis."""

from typing import NamedTuple

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.messages import Message
from bylot.core.progress import Run
from bylot.solver.highs import Program, UndecidedError, new_highs, require, run_with_own_scheduler

_PIVOTS_A_CALL = 1000  # Between looks at the deadline and at Ctrl-C.
_MOST_CALLS = 5000
_STALLS = 3  # After so many failures in a row the basis is blamed, and dropped.


class Solution(NamedTuple):
    """An optimum of a linear program, with its duals."""

    values: FloatArray
    reduced_gains: FloatArray
    """What raising each variable by one would gain."""
    duals: FloatArray
    """What raising each row's bounds by one would cost."""


class LinearProgram:
    """Maximise gains · x such that low <= A x <= high and 0 <= x <= most. It starts with no x."""

    def __init__(self, low: FloatArray, high: FloatArray) -> None:
        self._highs = new_highs(
            presolve="off",
            solver="simplex",
            simplex_strategy=4,  # Primal: new columns and settled levels keep the basis feasible.
            simplex_iteration_limit=_PIVOTS_A_CALL,
            primal_feasibility_tolerance=1e-9,
            dual_feasibility_tolerance=1e-9,
        )
        self._stalls = 0
        empty = np.zeros(0, np.int32)
        starts = np.zeros(len(low), np.int32)
        require(self._highs.addRows(len(low), low, high, 0, starts, empty, np.zeros(0)), "rows")

    def add_columns(
        self,
        gains: FloatArray,
        most: FloatArray,
        *,
        rows: IntArray,
        columns: IntArray,
        factors: FloatArray,
    ) -> None:
        """Add variables, with their entries in A. `columns` numbers the new variables from 0."""
        count = len(gains)
        order = np.argsort(columns, kind="stable")
        status = self._highs.addCols(
            count,
            -gains,
            np.zeros(count),
            most,
            len(order),
            np.searchsorted(columns[order], np.arange(count)).astype(np.int32),
            rows[order].astype(np.int32),
            factors[order],
        )
        require(status, "columns")

    def drop_columns(self, columns: IntArray) -> None:
        """Remove these variables, given in rising order; the later ones move up."""
        require(self._highs.deleteCols(len(columns), columns.astype(np.int32)), "a deletion")

    def set_factor(self, row: int, column: int, factor: float) -> None:
        require(self._highs.changeCoeff(row, column, factor), "a factor")

    def set_bounds(self, row: int, low: float, high: float) -> None:
        require(self._highs.changeRowBounds(row, low, high), "a bound")

    def is_infeasible(self, run: Run) -> bool:
        """Whether it is proved that no variables meet the bounds."""
        if self.solve(run) is not None:
            return False
        status = self._highs.getModelStatus()
        return bool(status == status.kInfeasible)

    def solve(self, run: Run) -> Solution | None:
        """The optimum, or None if the solver finds none.

        None proves nothing: HiGHS's primal simplex gives up on a few programs that have an optimum.
        """
        for _ in range(_MOST_CALLS):
            run.check()
            run_with_own_scheduler(self._highs)
            status = self._highs.getModelStatus()
            if status == status.kOptimal:
                found = self._highs.getSolution()
                self._stalls = 0
                return Solution(
                    values=np.array(found.col_value),
                    reduced_gains=-np.array(found.col_dual),
                    duals=np.array(found.row_dual),
                )
            if status == status.kIterationLimit:
                continue
            self._stalls += 1
            if self._stalls != _STALLS:
                return None
            require(self._highs.clearSolver(), "a fresh start")
        raise UndecidedError(Message("undecided.linear-program"))


def relaxation_of(program: Program, gains: FloatArray) -> LinearProgram:
    """The constraints of an integer program with fractions allowed, and these gains."""
    linear = LinearProgram(program.low.astype(np.float64), program.high.astype(np.float64))
    linear.add_columns(
        gains,
        program.most.astype(np.float64),
        rows=program.rows,
        columns=program.columns,
        factors=program.factors.astype(np.float64),
    )
    return linear
