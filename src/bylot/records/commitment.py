"""Fixing a plan before the seed exists, and reading it again."""

from dataclasses import replace

from bylot.core.errors import InputError
from bylot.core.messages import Fault
from bylot.core.results import Plan, plan_data
from bylot.core.stored import DamagedError
from bylot.files.atomic import publish_folder, require_empty
from bylot.files.formats.source import StrPath
from bylot.methods.base import as_method
from bylot.methods.sampler import Sampler
from bylot.procedure.plan import StoredPlan
from bylot.records.documents import PLAN, damaged, document_bytes, find_document, read_document
from bylot.records.lotteries import lottery_plan


def commit(
    sampler: Sampler,
    folder: StrPath,
    *,
    seed_source: str | None = None,
    panels: int | None = None,
    independent: bool = False,
    time_limit: float | None = None,
) -> Plan:
    """Write the sampler's plan as `plan.json` in a new folder. Publish the result's `digest`.

    `seed_source` says where the seed will come from, and is covered by the digest. With `panels`
    the plan is for a lottery of that many lines. `prepare(problem, plan=...)` follows the plan.
    """
    method = as_method(sampler)
    if not isinstance(seed_source, str | None):
        raise InputError(Fault("bad-seed-source", "The seed's source is not text. Give a string."))
    require_empty(folder)
    run = method._run(time_limit)
    if panels is not None:
        made = lottery_plan(method, panels, independent, run)
    elif independent:
        message = "--independent is for the lines of a lottery. Add --panels, or leave it out."
        raise InputError(Fault("unused-option", message))
    else:
        made = method._plan_for(None, False, run)
    plan = replace(
        StoredPlan.parse(plan_data(made)), committed=True, seed_source=seed_source
    ).sealed()
    publish_folder(folder, {PLAN: document_bytes(plan_data(plan))})
    return plan


def read_plan(path: StrPath) -> Plan:
    """Read a `plan.json`, or the one in a folder. `prepare` checks it against the problem."""
    file = find_document(path, PLAN)
    try:
        data = read_document(file)
        if "plan_digest" in data:
            message = "This is the record of a result, not a plan. To replay it, use verify."
            raise InputError(Fault("not-a-plan", message, str(file)))
        return StoredPlan.parse(data).sealed()
    except DamagedError as error:
        raise InputError(damaged(error, file)) from None
