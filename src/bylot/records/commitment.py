"""Fixing a plan before the seed exists, and reading it again."""

from dataclasses import replace

from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.core.problem import Problem
from bylot.core.results import Plan, plan_data
from bylot.core.stored import DamagedError
from bylot.files.atomic import publish_folder, require_empty
from bylot.files.formats.source import StrPath
from bylot.methods.law_sampler import as_law_sampler
from bylot.methods.sampler import Sampler
from bylot.procedure.plan import StoredPlan
from bylot.records.documents import PLAN, damaged, document_bytes, find_document, read_document
from bylot.records.lotteries import lottery_plan
from bylot.records.seals import seal_of
from bylot.records.seed_terms import SeedTerms


def commit(
    sampler: Sampler,
    folder: StrPath,
    *,
    seed_source: str | None = None,
    seed_digits: int | None = None,
    beacon_round: int | None = None,
    reserves: int | None = None,
    panels: int | None = None,
    independent: bool = False,
    time_limit: float | None = None,
) -> Plan:
    """Fix a plan before the seed exists, and write it as `plan.json` in a new folder.

    Parameters
    ----------
    sampler : Sampler
        From `prepare`.
    folder : path
        A new or empty folder.
    seed_source : str, optional
        Where the seed will come from. The digest covers it.
    seed_digits : int, optional
        The seed must then be this many digits, as from dice. Spaces in it do not count.
    beacon_round : int, optional
        The seed must then be the signature of this round of the drand beacon "quicknet". That is
        checked offline, and needs the extra `beacon`.
    reserves : int, optional
        How many reserves the draw will have.
    panels : int, optional
        The plan is then for a lottery of this many lines, and not for one draw.
    independent : bool, optional
        As for `lottery`.
    time_limit : float, optional
        In seconds.

    Returns
    -------
    Plan
        Publish its `digest`. ``prepare(problem, plan=plan)`` follows it. It also seals the pool's
        other columns, such as names, without revealing them.

    Examples
    --------
    >>> plan = bylot.commit(bylot.prepare(problem), "plan", seed_source="Dice, on 1 March")
    >>> bylot.prepare(problem, plan=plan).draw("4172 9035 8810").plan == plan
    True
    """
    sampler = as_law_sampler(sampler)
    run = sampler.new_run(time_limit)
    terms = SeedTerms(seed_source, seed_digits, beacon_round)
    terms.check(run)
    require_empty(folder)
    if panels is not None and reserves:
        raise InputError(Fault.of(Message("unused-option.reserves-of-lottery")))
    if panels is not None:
        made = lottery_plan(sampler, panels, independent, run)
    elif independent:
        raise InputError(Fault.of(Message("unused-option.independent-draw")))
    else:
        made = sampler.draw_plan(reserves, run)
    return publish(StoredPlan.parse(plan_data(made)), sampler.problem, folder, terms)


def publish(stored: StoredPlan, problem: Problem, folder: StrPath, terms: SeedTerms) -> Plan:
    """Write a plan as a commitment, with the seal of the whole pool and these checked terms."""
    plan = replace(
        stored.about(problem),
        committed=True,
        seal=seal_of(problem),
        seed_source=terms.source,
        seed_digits=terms.digits,
        beacon_round=terms.beacon_round,
    ).sealed()
    publish_folder(folder, {PLAN: document_bytes(plan_data(plan))})
    return plan


def read_plan(path: StrPath) -> Plan:
    """Read a plan that `commit` wrote. `prepare` checks it against the problem.

    Parameters
    ----------
    path : path
        A `plan.json`, or the folder that holds one.

    Returns
    -------
    Plan

    Examples
    --------
    >>> plan = bylot.commit(bylot.prepare(problem), "plan")
    >>> bylot.read_plan("plan").digest == plan.digest
    True
    """
    file = find_document(path, PLAN)
    try:
        data = read_document(file)
        if "plan_digest" in data:
            raise InputError(Fault.of(Message("not-a-plan"), str(file)))
        return StoredPlan.parse(data).sealed()
    except DamagedError as error:
        raise InputError(damaged(error, file)) from None
