"""Filling the seats that fall vacant."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict

import numpy as np

from bylot.core.canonical.form import canonical_form
from bylot.core.canonical.randomness import settle_seed
from bylot.core.errors import InputError, NoPanelError
from bylot.core.messages import Fault, Message
from bylot.core.problem import Problem
from bylot.core.progress import Progress, Run
from bylot.core.results import Replacement, plan_data
from bylot.files.formats.source import StrPath
from bylot.files.intake.targets import from_mapping
from bylot.methods.registry import prepare
from bylot.procedure.plan import StoredPlan
from bylot.records.chain import link_to
from bylot.records.roster import Roster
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
    procedure: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    threads: int | None = None,
    time_limit: float | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Replacement:
    """Draw people for the vacant seats, so that the whole panel meets the quotas.

    The method is applied to the vacant seats alone. Under "maxent", every set of people that
    completes a valid panel has the same probability. Those who withdrew are never drawn, nor are
    the housemates of those who still sit. The housemate of someone who withdrew may be.

    Parameters
    ----------
    problem : Problem
        The pool, and the quotas and size of the whole panel. A panel that was drawn with
        households needs them again.
    panel : path or iterable of str
        A result's folder, a table of people who need not be in the pool, or ids. A folder also
        gives all who withdrew before, and the record that the new one will follow. The people
        of a folder or a table are found by their cells, so the pool may have been sorted,
        renumbered, shortened or lengthened. Bare ids are taken as this pool's.
    withdrew : path or iterable of str and Path, optional
        The ids of those who left, and `Path` objects of files that list ids. They are the ids
        that `panel` shows. With a folder, someone who was never a member is an error.
    method : str, default "maxent"
        One of `METHODS`.
    seed : str, optional
        Any text. By default, 256 bits from the operating system. A seed gives other random bits
        here than it does in a draw.
    approximate, gap, procedure
        As for `prepare`.
    targets : mapping from str to float, optional
        For the method "fair": everyone's target chance for the whole panel. Those of the people
        who may be drawn are scaled by one factor, up to 1, to sum to the vacant seats.
    sheet, encoding : str, optional
        The sheet of `panel` if it is a workbook, and the encoding of CSV files.
    threads, time_limit, progress
        As for `prepare`. The time limit covers the whole call.

    Returns
    -------
    Replacement
        The whole panel, with who is `new`, who has `withdrawn`, and whose id was `renamed`.

    Raises
    ------
    InputError
        If an id is unknown, someone cannot be told from others in the pool, no seat is vacant, or
        two sitting members share a household.
    NoPanelError
        If no set of people completes the panel. Its `repair` is of the problem's own quotas.
    TimeLimitError
        If the time limit comes first.

    Examples
    --------
    >>> people = [{"id": "Ann", "area": "east"}, {"id": "Bo", "area": "east"}]
    >>> people += [{"id": "Cy", "area": "west"}, {"id": "Di", "area": "west"}]
    >>> town = bylot.Problem.from_records(people, [("area", "east", 1, 1), ("area", "west", 1, 1)])
    >>> mended = bylot.replace(town, ["Ann", "Cy"], withdrew=["Cy"])
    >>> mended.members, mended.new, mended.withdrawn
    (('Ann', 'Di'), ('Di',), ('Cy',))
    """
    run = Run(threads, time_limit, progress)
    seed = settle_seed(seed)
    sitting = read_sitting(problem, panel, withdrew, sheet, encoding)
    for note in sitting.notes:
        run.note(note)
    link = link_to(sitting, run)
    vacancies = Vacancies(sitting)
    vacancies.check(run)
    try:
        sampler = prepare(
            vacancies.rest,
            method,
            approximate=approximate,
            gap=gap,
            targets=None if targets is None else _scaled_targets(problem, targets, vacancies.rest),
            procedure=procedure,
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
    form = canonical_form(everyone)
    form.coded.recheck(np.argsort(form.person_order)[members][None])
    seats = np.bincount(everyone.codes[members].ravel(), minlength=len(everyone.quotas))
    listed = (everyone.ids[place] for place in (*members, *sitting.withdrawn))
    plan = StoredPlan.parse(plan_data(drawn.plan)).about(everyone)
    return Replacement(
        members=tuple(everyone.ids[place] for place in members),
        seats=tuple(seats.tolist()),
        seed=seed,
        method=drawn.method,
        exact=drawn.exact,
        plan=plan.sealed(),
        new=drawn.members,
        withdrawn=tuple(everyone.ids[place] for place in sitting.withdrawn),
        problem=everyone,
        renamed=sitting.recognition.renamed,
        _earlier=link.earlier,
        _roster=asdict(Roster.of(everyone, listed, link.carried, link.keys)),
    )


def _scaled_targets(
    problem: Problem, targets: Mapping[str, float], rest: Problem
) -> dict[str, float]:
    """The targets of those who may be drawn, scaled to sum to the vacant seats.

    Target ``t_i`` becomes ``min(c * t_i, 1)``. If the highest j are capped at 1, the others share
    the other ``k - j`` seats, so ``c = (k - j) / (sum of the others)``. Any wrong j gives a smaller
    c, so the right one is the maximum over j.
    """
    given = dict(zip(problem.ids, from_mapping(problem, targets).tolist(), strict=True))
    chances = np.array([given[person] for person in rest.ids])
    if np.count_nonzero(chances) < rest.size:
        raise InputError(Fault.of(Message("target-sum.replacement", seats=rest.size)))
    tails = np.cumsum(np.sort(chances))[::-1]
    factor = max((rest.size - capped) / tails[capped] for capped in range(rest.size))
    return dict(zip(rest.ids, np.minimum(chances * factor, 1.0).tolist(), strict=True))
