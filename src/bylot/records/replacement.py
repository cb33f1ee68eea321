"""Filling the seats that fall vacant."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict

import numpy as np

from bylot.core.errors import InputError, InternalError
from bylot.core.messages import Fault, Message
from bylot.core.problem import Problem
from bylot.core.progress import Progress, Run
from bylot.core.results import Plan, Replacement
from bylot.files.formats.source import StrPath
from bylot.methods.seeds import remarks_on, seed_under
from bylot.procedure.vacancies import is_acceptable, seats_of
from bylot.records.chain import Link
from bylot.records.replacement_commitment import plan_afresh, plan_as_committed
from bylot.records.replacement_plan import Method, ReplacementPlan
from bylot.records.roster import Roster
from bylot.records.sitting import GivenPanel


def replace(
    problem: Problem,
    panel: StrPath | Iterable[str],
    withdrew: StrPath | Iterable[StrPath] = (),
    *,
    reserves: StrPath | Iterable[str] | None = None,
    leave_empty: int | None = None,
    plan: Plan | None = None,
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

    Reserves come first: as few others are taken from the pool as the quotas allow. The method is
    applied to the vacant seats alone. Under "maxent", every set of people that completes a valid
    panel with that fewest number has the same probability. Those who withdrew are never drawn, nor
    are the housemates of those who still sit. The housemate of someone who withdrew may be.

    Parameters
    ----------
    problem : Problem
        The pool, and the quotas and size of the whole panel. A panel that was drawn with
        households needs them again.
    panel : path or iterable of str
        A result's folder, a table of people who need not be in the pool, or ids. A folder also
        gives the reserves, all who withdrew before, and the record that the new one will follow.
        The people of a folder or a table are found by their cells, so the pool may have been
        sorted, renumbered, shortened or lengthened. Bare ids are taken as this pool's.
    withdrew : path or iterable of str and Path, optional
        The ids of those who left, and `Path` objects of files that list ids. They are the ids
        that `panel` shows. With a folder, someone who was never a member or a reserve is an error.
        If no seat falls vacant, the result has nobody new and records the withdrawal.
    reserves : path or iterable of str, optional
        For a panel that has no record: a table of its reserves, or their ids.
    leave_empty : int, optional
        How many vacant seats to leave unfilled. Every maximum then holds, and each feature's minima
        fall short by at most this many seats in all. By default, as many as `panel` left empty,
        unless the size has changed. Give 0 to fill them.
    plan : Plan, optional
        From `commit_replacement`. It fixes who withdrew, the empty seats, the method and its
        options, so leave those out. It needs a `seed`.
    method : str, default "maxent"
        One of `METHODS`.
    seed : str, optional
        Any text. By default, 256 bits from the operating system. A seed gives other random bits
        here than it does in a draw.
    approximate, gap, procedure
        As for `prepare`.
    targets : mapping from str to float, optional
        For the method "fair": everyone's target chance for the whole panel. Those of the people
        who may be drawn are scaled, up to 1, to sum to the vacant seats: by one factor for the
        reserves, and by one for the others.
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
        If an id is unknown, someone cannot be told from others in the pool, nothing has changed, a
        reserve is named as a member, two members share a household, or the plan does not fit.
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
    given = GivenPanel(panel, withdrew, reserves, leave_empty, sheet, encoding)
    chosen = Method(method, approximate, gap, targets, procedure)
    if plan is None:
        seed = seed_under(None, seed)
        planned, link = plan_afresh(problem, given, chosen, run)
    else:
        if seed is None:
            key = "no-seed.sourced" if plan.seed_source else "no-seed.unsourced"
            raise InputError(Fault.of(Message(key, source=plan.seed_source)))
        planned, link = plan_as_committed(problem, given, chosen, plan, run)
        seed = seed_under(planned.stored, seed)
    for remark in remarks_on(seed):
        run.note(remark)
    return _result(planned, link, seed, planned.draw(seed, run), run)


def _result(
    planned: ReplacementPlan, link: Link, seed: str, new: list[int], run: Run
) -> Replacement:
    sitting = planned.sitting
    everyone = sitting.problem
    members = np.array(sitting.members + new, np.int64)
    if len(members) + sitting.empty != everyone.size or not is_acceptable(everyone, members):
        raise InternalError("A replacement failed its recheck. Please report this.")
    waiting = np.setdiff1d(np.array(sitting.reserves, np.int64), new)
    barred = waiting[np.isin(everyone.households[waiting], everyone.households[members])]
    if len(barred):
        run.note(Message("barred-reserves", people=sitting.ids(barred)))
    listed = sitting.ids([*members, *sitting.withdrawn, *waiting])
    return Replacement(
        members=sitting.ids(members),
        seats=tuple(seats_of(everyone, members)),
        seed=seed,
        method=planned.stored.method,
        exact=planned.stored.exact,
        plan=planned.stored.sealed(),
        reserves=sitting.ids(waiting),
        new=sitting.ids(new),
        withdrawn=sitting.ids(sitting.withdrawn),
        problem=everyone,
        renamed=sitting.recognition.renamed,
        from_reserves=sitting.ids(set(new).intersection(sitting.reserves)),
        empty=sitting.empty,
        first_draw_recorded=bool(link.earlier) and link.earlier[0]["kind"] != "replacement",
        _earlier=link.earlier,
        _roster=asdict(Roster.of(everyone, listed, link.carried, link.keys)),
    )
