"""Fixing a replacement's plan before the seed exists, and holding a replacement to it."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.core.problem import Problem
from bylot.core.progress import Progress, Run
from bylot.core.results import Plan, plan_data
from bylot.core.stored import DamagedError
from bylot.files.atomic import require_empty
from bylot.files.formats.source import StrPath
from bylot.methods.seeds import seed_under
from bylot.procedure.plan import StoredPlan
from bylot.records.chain import Link, link_to
from bylot.records.commitment import publish
from bylot.records.panel_tables import record_beside
from bylot.records.replacement_plan import Method, ReplacementPlan, follow_plan, make_plan
from bylot.records.replacing import Replacing
from bylot.records.seal_checks import require_sealed
from bylot.records.seed_terms import SeedTerms
from bylot.records.since_panel import remarks_since
from bylot.records.sitting import GivenPanel, Sitting, read_sitting


def commit_replacement(
    problem: Problem,
    panel: StrPath | Iterable[str],
    withdrew: StrPath | Iterable[StrPath],
    folder: StrPath,
    *,
    seed_source: str | None = None,
    seed_digits: int | None = None,
    beacon_round: int | None = None,
    reserves: StrPath | Iterable[str] | None = None,
    leave_empty: int | None = None,
    method: str = "maxent",
    approximate: bool = False,
    gap: float | None = None,
    targets: Mapping[str, float] | None = None,
    procedure: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    threads: int | None = None,
    time_limit: float | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Plan:
    """Fix a replacement's plan before the seed exists, and write it as `plan.json`.

    The plan's digest covers the panel's record, who sits, who has withdrawn, who is in reserve,
    the pool and the quotas. So it serves for this one step of the chain.

    Parameters
    ----------
    problem, panel, withdrew
        As for `replace`.
    folder : path
        A new or empty folder.
    seed_source, seed_digits, beacon_round : optional
        As for `commit`.
    reserves, leave_empty, method, approximate, gap, targets, procedure, sheet, encoding : optional
        As for `replace`.
    threads, time_limit, progress
        As for `prepare`.

    Returns
    -------
    Plan
        Publish its `digest`. ``replace(problem, panel, plan=plan, seed=seed)`` follows it.

    Raises
    ------
    InputError, NoPanelError, TimeLimitError
        As `replace` does, or if the folder is taken. Nothing is then written.

    Examples
    --------
    >>> draw = bylot.prepare(problem).draw("1", reserves=10)
    >>> bylot.write_result(problem, draw, "panel")
    >>> plan = bylot.commit_replacement(problem, "panel", draw.members[:1], "next", seed_digits=8)
    >>> mended = bylot.replace(problem, "panel", plan=plan, seed="4172 9035")
    >>> mended.plan == plan, len(mended.new)
    (True, 1)
    """
    run = Run(threads, time_limit, progress)
    terms = SeedTerms(seed_source, seed_digits, beacon_round)
    terms.check(run)
    require_empty(folder)
    given = GivenPanel(panel, withdrew, reserves, leave_empty, sheet, encoding)
    chosen = Method(method, approximate, gap, targets, procedure)
    planned, _ = plan_afresh(problem, given, chosen, run)
    return publish(planned.stored, planned.sitting.problem, folder, terms)


def plan_afresh(
    problem: Problem, given: GivenPanel, method: Method, run: Run
) -> tuple[ReplacementPlan, Link]:
    """A new plan for this panel, and the link to the panel's record."""
    sitting = read_sitting(problem, given)
    link = _linked(problem, sitting, run)
    return make_plan(sitting, link.previous, method, run), link


def plan_as_committed(
    problem: Problem, given: GivenPanel, method: Method, plan: Plan, run: Run
) -> tuple[ReplacementPlan, Link]:
    """The same from a stored plan. Raises `InputError` unless all that is given agrees with it."""
    terms = terms_of(plan)
    stored = StoredPlan.parse(plan_data(plan))
    _require_no_other_options(stored, method)
    if given.leave_empty not in (None, terms.empty):
        raise InputError(Fault.of(Message("plan-and-options.empty", empty=terms.empty)))
    if terms.previous is not None:  # Asked first, since all else would mislead about another panel.
        panel = given.panel
        record = record_beside(Path(panel)) if isinstance(panel, str | os.PathLike) else None
        if record is None or record.digest != terms.previous:
            raise InputError(Fault.of(Message("other-plan.other-panel")))
    given = replace(given, leave_empty=terms.empty)
    sitting = read_sitting(stored.housed(problem), given, terms.withdrawn)
    sitting = replace(sitting, problem=stored.housed(sitting.problem))
    terms.problem.require_of(sitting.problem, Message("result-name.plan"))
    require_sealed(plan, sitting.problem, run.listener)
    link = _linked(problem, sitting, run)
    _require_same_panel(terms, Replacing.of(sitting, link.previous, terms.others))
    with _as_input():
        return follow_plan(sitting, stored, terms.others, run), link


def terms_of(plan: Plan) -> Replacing:
    """What a replacement's plan has fixed. Raises `InputError` for any other plan."""
    with _as_input():
        terms = Replacing.read(StoredPlan.parse(plan_data(plan)))
    if terms is None:
        raise InputError(Fault.of(Message("other-plan.not-for-replacement")))
    return terms


def require_undrawn(plan: Plan, path: Path, seed: str | None) -> None:
    """Raise `InputError` if the plan lies beside a record of its draw from another seed."""
    folder = path if path.is_dir() else path.parent
    record = record_beside(folder)
    if seed is None or record is None or record.plan_digest != plan.digest:
        return
    if seed_under(StoredPlan.parse(plan_data(plan)), seed) != record.seed:
        raise InputError(Fault.of(Message("drawn-already", seed=record.seed), str(folder)))


@contextmanager
def _as_input() -> Iterator[None]:
    try:
        yield
    except DamagedError as error:
        raise InputError(Fault.of(Message("unsound-plan", rule=str(error)))) from None


def _linked(pool: Problem, sitting: Sitting, run: Run) -> Link:
    for note in (*sitting.notes, *map(Fault.of, remarks_since(pool, sitting))):
        run.note(note)
    return link_to(sitting, run)


def _require_no_other_options(stored: StoredPlan, method: Method) -> None:
    # "maxent" is the default, and so may not have been asked for.
    changed = method.name not in ("maxent", stored.method) or (method.approximate and stored.exact)
    if changed or method.gap is not None or method.targets is not None:
        raise InputError(Fault.of(Message("plan-and-options.method", method=stored.method)))
    if method.procedure not in (None, stored.procedure):
        message = Message("plan-and-options.procedure", procedure=stored.procedure)
        raise InputError(Fault.of(message))


def _require_same_panel(planned: Replacing, found: Replacing) -> None:
    if found.previous != planned.previous:
        raise InputError(Fault.of(Message("other-plan.other-panel")))
    if people := sorted(set(found.withdrawn) ^ set(planned.withdrawn)):
        raise InputError(Fault.of(Message("other-plan.other-withdrawals", people=people)))
    differing = set(found.sitting) ^ set(planned.sitting)
    differing |= set(found.reserves) ^ set(planned.reserves)
    if differing:
        raise InputError(Fault.of(Message("other-plan.other-people", people=sorted(differing))))
