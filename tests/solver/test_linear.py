"""Linear programs, in a program that uses HiGHS for its own ends too."""

import highspy
import numpy as np
import pytest

from bylot.core.progress import Run
from bylot.solver.linear import LinearProgram


@pytest.fixture(autouse=True)
def no_scheduler_yet():
    highspy.Highs.resetGlobalScheduler(True)
    yield
    highspy.Highs.resetGlobalScheduler(True)


def solve_on_two_threads():
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 2)
    highs.addVar(0, 1)
    return highs.run()


def largest_whose_double_is_at_most_three():
    program = LinearProgram(low=np.zeros(1), high=np.full(1, 3.0))
    first = np.zeros(1, np.int64)
    two = np.full(1, 2.0)
    program.add_columns(np.ones(1), np.full(1, np.inf), rows=first, columns=first, factors=two)
    return program.solve(Run(1)).values.tolist()


def test_a_program_is_solved_after_the_caller_has_run_highs_on_more_threads():
    assert solve_on_two_threads() == highspy.HighsStatus.kOk
    assert largest_whose_double_is_at_most_three() == [1.5]


def test_the_caller_can_run_highs_on_more_threads_afterwards():
    assert largest_whose_double_is_at_most_three() == [1.5]
    assert solve_on_two_threads() == highspy.HighsStatus.kOk
