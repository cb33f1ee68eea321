"""Filling the seats that fall vacant."""

from collections.abc import Callable, Iterable, Mapping

import numpy as np

from bylot.core.canonical.form import canonical_form
from bylot.core.canonical.randomness import settle_seed
from bylot.core.errors import InputError, NoPanelError
from bylot.core.messages import Fault
from bylot.core.problem import Problem
from bylot.core.progress import Progress, Run
from bylot.core.results import Replacement
from bylot.files.formats.source import StrPath
from bylot.files.intake.targets import from_mapping
from bylot.methods.registry import prepare
from bylot.records.chain import earlier_records
from bylot.records.sitting import read_sitting
from bylot.records.vacancies import Vacancies


def replace(
    problem: Problem,
    panel: StrPath | Iterable[str],
    withdrew: StrPath | Iterable[StrPath] = (),
    *,
    method: str = "maxent",
    seed: str | None = None,
    approximate: bool = False,
    gap: float | None = None,
    targets: Mapping[str, float] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    threads: int | None = None,
    time_limit: float | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Replacement:
    """Draw the vacant seats by `method`, so that the whole panel meets the quotas.

    `panel` is a result folder, a table of people who need not be in the pool, or ids. `withdrew`
    holds ids, and `Path`s of files that list ids; a result folder adds all who withdrew before.
    They are never drawn, nor are the housemates of those who still sit. Under "maxent" every set
    of other people that completes a valid panel has the same probability.

    Raises `NoPanelError`, with a repair of the problem's own quotas, if there is no such set.
    """
    run = Run(threads, time_limit, progress)
    seed = settle_seed(seed)
    sitting = read_sitting(problem, panel, withdrew, sheet, encoding)
    for note in sitting.notes:
        run.note(note.code, str(note))
    earlier = earlier_records(sitting, run)
    vacancies = Vacancies(sitting)
    vacancies.check(run)
    try:
        sampler = prepare(
            vacancies.rest,
            method,
            approximate=approximate,
            gap=gap,
            targets=None if targets is None else _scaled(problem, targets, vacancies.rest),
            threads=threads,
            time_limit=run.seconds_left(),
            progress=progress,
        )
    except NoPanelError as error:
        raise vacancies.explain(error.conflict, run) from None
    drawn = sampler.draw(vacancies.seed(seed), time_limit=run.seconds_left())

    everyone = sitting.problem
    new = set(drawn.members)
    places = [place for place, person in enumerate(everyone.ids) if person in new]
    members = np.array(sorted(sitting.members + places), np.int64)
    canonical_form(everyone).coded.recheck(
        np.argsort(canonical_form(everyone).person_order)[members][None]
    )
    seats = np.bincount(everyone.codes[members].ravel(), minlength=len(everyone.quotas))
    return Replacement(
        members=tuple(everyone.ids[place] for place in members),
        seats=tuple(seats.tolist()),
        seed=seed,
        method=drawn.method,
        exact=drawn.exact,
        plan=drawn.plan,
        new=drawn.members,
        withdrawn=tuple(everyone.ids[place] for place in sitting.withdrawn),
        problem=everyone,
        _earlier=earlier,
    )


def _scaled(problem: Problem, targets: Mapping[str, float], rest: Problem) -> dict[str, float]:
    """The targets of those who are left, times one factor but at most 1, to sum to the seats."""
    given = dict(zip(problem.ids, from_mapping(problem, targets).tolist(), strict=True))
    chances = np.array([given[person] for person in rest.ids])
    if np.count_nonzero(chances) < rest.size:
        message = (
            f"Fewer people with a target above 0 are left than the {rest.size} that are needed. "
            "Give more people a target, or choose another method."
        )
        raise InputError(Fault("target-sum", message))
    # With the highest few at 1, the others share the other seats. A wrong few gives too little.
    tails = np.cumsum(np.sort(chances))[::-1]
    factor = max((rest.size - few) / tails[few] for few in range(rest.size))
    return dict(zip(rest.ids, np.minimum(chances * factor, 1.0).tolist(), strict=True))
