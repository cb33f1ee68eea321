"""The highest vector count of a valid panel: its number of different combinations of values."""

import math
from typing import NamedTuple

import numpy as np

from bylot.core.arrays import IntArray
from bylot.core.canonical.coded import Coded
from bylot.core.progress import Run
from bylot.solver.bounds import relaxed_bound
from bylot.solver.highs import Program, solve
from bylot.solver.model import PanelModel

_ROUNDING = 1e-6  # Far more than the error of a bound's sums.


class Repeats(NamedTuple):
    """A program over a model's panels, whose variables each hold some seats of one profile."""

    program: Program
    profiles: IntArray
    """Each variable's profile."""

    def seats(self, numbers: IntArray) -> IntArray:
        """Each profile's seats in this solution."""
        return np.bincount(self.profiles, numbers).astype(np.int64)


def counting_repeats(model: PanelModel, least: int = 0) -> Repeats:
    """The model's program, for the panels with a vector count of at least `least`.

    Each profile's seats are a *first* f[p], which is 0 or 1, and r[p] *repeats*. The program
    minimises Σ r, which is then k less the vector count. Its further rows are::

        for each vector with several profiles:  sum of their f[p] <= 1
        the count:                              Σ r <= k − least
    """
    whole = model.program
    coded = model.coded
    firsts = np.unique(model.profile_of, return_index=True)[1]
    vectors = coded.vectors()[firsts]
    several = np.flatnonzero(np.bincount(vectors)[vectors] > 1)
    several_rows = np.unique(vectors[several], return_inverse=True)[1]
    count_row = several_rows.max(initial=-1) + 1

    # A shared household's row already limits f + r. Those who live alone can take the first.
    has_housemates = np.bincount(coded.households)[coded.households[firsts]] > 1
    most_repeats = whole.most - 1
    most_repeats[several] += has_housemates[several]
    repeating = np.flatnonzero(most_repeats)
    repeats = len(firsts) + np.arange(len(repeating))
    copied = most_repeats[whole.columns] > 0

    copies = repeats[np.searchsorted(repeating, whole.columns[copied])]
    further_rows = len(whole.low) + np.append(several_rows, np.full_like(repeats, count_row))
    rows = np.concatenate([whole.rows, whole.rows[copied], further_rows])
    program = Program(
        costs=np.append(whole.costs, np.ones(len(repeats))),
        most=np.append(np.ones_like(firsts), most_repeats[repeating]),
        rows=rows,
        columns=np.concatenate([whole.columns, copies, several, repeats]),
        factors=np.ones_like(rows),
        low=np.append(whole.low, np.zeros(count_row + 1, np.int64)),
        high=np.concatenate([whole.high, np.ones(count_row, np.int64), [coded.size - least]]),
    )
    return Repeats(program, np.append(np.arange(len(firsts)), repeating))


def highest_vector_count(coded: Coded, run: Run) -> int | None:
    """The highest count, or None if it is proved that no panel is valid.

    Raises `UndecidedError` if the solver reaches its limit on nodes without a proof.
    """
    model = PanelModel(coded)
    repeats = counting_repeats(model)
    numbers = solve(repeats.program, run, "finding-the-most-varied")
    if numbers is None:
        return None
    return len(np.unique(coded.vectors()[model.panel(repeats.seats(numbers))]))


def vector_count_bound(coded: Coded, run: Run) -> int:
    """A count that no valid panel passes. It rests on arithmetic alone, and may not be reached."""
    program = counting_repeats(PanelModel(coded)).program
    fewest_repeats = max(-relaxed_bound(program, -program.costs, run), 0.0)
    return coded.size - math.ceil(fewest_repeats - _ROUNDING)
