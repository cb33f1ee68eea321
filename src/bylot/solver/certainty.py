"""Prove who is in no valid panel and who is in all of them."""

from dataclasses import replace

import numpy as np

from bylot.core.arrays import BoolArray, IntArray
from bylot.core.canonical.coded import Coded
from bylot.core.progress import Run
from bylot.solver.highs import UndecidedError, solve
from bylot.solver.model import PanelModel
from bylot.solver.vector_count import Repeats, counting_repeats


def prove_certain(
    coded: Coded, unseen: BoolArray, unmissed: BoolArray, run: Run, least_vectors: int = 0
) -> tuple[BoolArray, BoolArray]:
    """Prove which of some candidates are in no valid panel, and which are in every one.

    Parameters
    ----------
    coded : Coded
        A problem that has a valid panel.
    unseen, unmissed : ndarray of bool
        The people who were in none of the valid panels seen so far, and those who were in all.
    run : Run
        The deadline and the listener.
    least_vectors : int, optional
        Only the panels with at least this vector count are then taken as valid.

    Returns
    -------
    never, always : ndarray of bool
        Those of `unseen` whom no valid panel has, and those of `unmissed` whom every one has. If
        the solver gives up, both are all false.

    Notes
    -----
    Let N and A be the profiles still thought to be never and always seated, where profile p has
    s[p] people and x[p] seats. Each solve asks for a valid panel with::

        sum over N of x[p] + sum over A of (s[p] - x[p]) >= 1

    Such a panel takes at least one profile out of N or A. When there is none, the rest is proved.
    """
    model = PanelModel(coded)
    sizes = np.bincount(model.profile_of)
    plain = Repeats(model.program, np.arange(len(sizes)))
    panels = counting_repeats(model, least_vectors) if least_vectors else plain
    program = panels.program
    never = np.bincount(model.profile_of, unseen) == sizes
    always = (np.bincount(model.profile_of, unmissed) == sizes) & (model.program.most == sizes)
    while never.any() or always.any():
        factors = (never.astype(np.int64) - always)[panels.profiles]
        doubted = np.flatnonzero(factors)
        differing = replace(
            program,
            costs=-factors.astype(np.float64),
            rows=np.append(program.rows, np.full(len(doubted), len(program.low))),
            columns=np.append(program.columns, doubted),
            factors=np.append(program.factors, factors[doubted]),
            low=np.append(program.low, 1 - sizes[always].sum()),
            high=np.append(program.high, coded.size),
        )
        try:
            numbers = solve(differing, run, "proving-who-is-certain", gap=0.5)
        except UndecidedError:
            return np.zeros_like(unseen), np.zeros_like(unmissed)
        if numbers is None:
            break
        seats = panels.seats(numbers)
        never &= seats == 0
        always &= seats == sizes
        # A solve seats only one panel's worth of the unseen, and a large pool may have thousands.
        outsiders = np.flatnonzero(never[model.profile_of])
        panel = model.panel(seats)
        if least_vectors:  # Someone with a new vector cannot lower the count.
            vectors = coded.vectors()
            outsiders = outsiders[~np.isin(vectors[outsiders], vectors[panel])]
        substitutes = _substitutes(coded, panel, outsiders, run)
        never[model.profile_of[substitutes]] = False
    return never[model.profile_of], always[model.profile_of]


def _substitutes(coded: Coded, panel: IntArray, outsiders: IntArray, run: Run) -> IntArray:
    """Those of `outsiders` who could replace some member of a valid panel and keep it valid."""
    counts = coded.counts(panel)
    waiting = outsiders
    homes = coded.households[panel]
    for member in panel:
        run.check()
        own = coded.codes[member]
        codes = coded.codes[waiting]
        allowed = (counts[own] > coded.low[own]) & (counts < coded.high)[codes]
        free = ~np.isin(coded.households[waiting], homes[panel != member])
        waiting = waiting[~(free & (allowed | (codes == own)).all(axis=1))]
    return np.setdiff1d(outsiders, waiting)
