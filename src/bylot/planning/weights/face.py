"""Narrow a problem to the panels that a distribution with the target chances can use.

Fair targets nearly always lie on the boundary of the reachable chances, where the weights would
have to be infinite. The commonest boundaries can be written as quotas, and then need no weights.
"""

from dataclasses import dataclass

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.canonical.coded import Coded
from bylot.core.progress import Run
from bylot.procedure.face import reduce_to_face
from bylot.procedure.presolve import Reduced
from bylot.solver.highs import UndecidedError
from bylot.solver.model import find_panel

_SEARCH_NODES = 20_000


@dataclass(frozen=True, slots=True, eq=False)
class Face:
    """A part of the valid panels, as a presolved problem of its own."""

    reduced: Reduced
    """It may have one feature more than the original, which fills households."""
    starts: IntArray
    """One or more valid panels of `reduced.coded`."""


def find_face(coded: Coded, targets: FloatArray, panels: IntArray, run: Run) -> Face | None:
    """The panels that meet every bound which the targets meet on average, if any can be found.

    `panels` are valid panels of `coded`. Those that lie on the face save a search.
    """
    reduced = reduce_to_face(coded, targets)
    if reduced is None:
        return None
    if reduced.coded.size == 0:
        return Face(reduced, np.empty((1, 0), np.int64))
    starts = _within(reduced, coded.people, panels)
    if len(starts) == 0:
        try:
            found = find_panel(reduced.coded, run, _SEARCH_NODES)
        except UndecidedError:
            return None
        if found is None:
            return None
        starts = found[None, :]
    return Face(reduced, starts)


def whole_face(coded: Coded, panels: IntArray) -> Face:
    """All the valid panels of a presolved problem."""
    return Face(Reduced(coded, np.arange(coded.people), np.empty(0, np.int64)), panels)


def _within(reduced: Reduced, people: int, panels: IntArray) -> IntArray:
    """Those of the original's panels that the reduction keeps, in its numbering."""
    numbers = np.full(people, -1)
    numbers[reduced.people] = np.arange(len(reduced.people))
    kept = np.sort(numbers[panels], axis=1)[:, len(reduced.seated) :]
    complete = np.isin(panels, reduced.seated).sum(axis=1) == len(reduced.seated)
    return np.asarray(kept[complete & reduced.coded.are_valid(kept)])
