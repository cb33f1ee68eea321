"""A linear program that grows and changes between solves, each starting from the last basis."""

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.messages import Message
from bylot.core.progress import Run
from bylot.solver.highs import UndecidedError, new_highs, require

_PIVOTS_A_CALL = 1000  # Between looks at the deadline and at Ctrl-C.
_MOST_CALLS = 5000
_STALLS = 3  # After so many failures in a row the basis is blamed, and dropped.


class LinearProgram:
    """Maximise over variables from 0, with each row's sum between its bounds."""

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
        self, gains: FloatArray, most: FloatArray, entries: tuple[IntArray, IntArray, FloatArray]
    ) -> None:
        """Add variables. `entries` has the row, the new column from 0, and the factor of each."""
        rows, columns, factors = entries
        order = np.argsort(columns, kind="stable")
        starts = np.searchsorted(columns[order], np.arange(len(gains))).astype(np.int32)
        matrix = len(order), starts, rows[order].astype(np.int32), factors[order]
        status = self._highs.addCols(len(gains), -gains, np.zeros(len(gains)), most, *matrix)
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

    def solve(self, run: Run) -> tuple[FloatArray, FloatArray, FloatArray] | None:
        """The variables, their reduced gains and the rows' duals; None if the solver finds none.

        A row's dual is what raising its bounds by one would cost.
        """
        for _ in range(_MOST_CALLS):
            run.check()
            self._highs.run()
            status = self._highs.getModelStatus()
            if status == status.kOptimal:
                found = self._highs.getSolution()
                self._stalls = 0
                return (
                    np.array(found.col_value),
                    -np.array(found.col_dual),
                    np.array(found.row_dual),
                )
            if status == status.kIterationLimit:
                continue
            self._stalls += 1
            if self._stalls != _STALLS:
                return None
            require(self._highs.clearSolver(), "a fresh start")
        raise UndecidedError(Message("undecided.linear-program"))
