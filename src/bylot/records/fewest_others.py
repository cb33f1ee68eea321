"""The fewest people from outside the reserves with whom a panel's vacant seats can be filled."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bylot.core.arrays import BoolArray, IntArray
from bylot.core.canonical.coded import Coded
from bylot.core.canonical.form import canonical_form
from bylot.core.problem import Problem
from bylot.core.progress import Run
from bylot.solver.highs import Program, solve
from bylot.solver.model import PanelModel


def fewest_others(
    vacancies: Problem, in_reserve: BoolArray, needs: Sequence[int], empty: int, run: Run
) -> int | None:
    """Return that number, or None if it is proved that no set of people fills the seats.

    Parameters
    ----------
    vacancies : Problem
        The candidates, and the seats to fill.
    in_reserve : ndarray of bool
        Which candidates are reserves.
    needs : sequence of int
        How many more people each value needs to reach its minimum.
    empty : int
        The seats that stay empty, and so how far each feature may fall short of its needs.
    run : Run
        The deadline and the listener.

    Raises
    ------
    UndecidedError
        If the solver gives up.

    Notes
    -----
    The `PanelModel` gains a cost and, for each value v, a shortfall s[v]::

        minimise    the seats of those who are not reserves
        such that   seats[v] + s[v] >= needs[v]
                    the sum of s[v] over a feature <= empty
    """
    form = canonical_form(vacancies)
    is_other = (~in_reserve[form.person_order]).astype(np.int64)
    model = PanelModel(form.coded, is_other)
    costs = np.zeros(len(model.program.most))
    costs[model.profile_of] = is_other
    program = replace(model.program, costs=costs)
    if empty:
        most = vacancies.size + empty + 1
        wanted = np.array([min(needs[place], most) for place in form.quota_order], np.int64)
        program = _with_shortfalls(program, form.coded, wanted, empty)
    seats = solve(program, run, "checking-the-quotas")
    return None if seats is None else round(program.cost(seats))


def _with_shortfalls(program: Program, coded: Coded, needs: IntArray, empty: int) -> Program:
    """The program with a variable and a row for each value, and then a row for each feature."""
    first_row = len(program.low)
    values = np.arange(coded.values)
    shortfalls = len(program.most) + values
    of_values = program.rows < coded.values
    rows = [program.rows[of_values], values, coded.values + coded.feature_of]
    columns = np.concatenate([program.columns[of_values], shortfalls, shortfalls])
    features = np.zeros(coded.features, np.int64)
    return Program(
        costs=np.append(program.costs, np.zeros(coded.values)),
        most=np.append(program.most, np.full(coded.values, empty)),
        rows=np.append(program.rows, first_row + np.concatenate(rows)),
        columns=np.append(program.columns, columns),
        factors=np.append(program.factors, np.ones_like(columns)),
        low=np.concatenate([program.low, needs, features]),
        high=np.concatenate(
            [program.high, np.full(coded.values, coded.size + empty), features + empty]
        ),
    )
