"""Whether a result keeps what was published of it: its plans' digests, and its seeds.

Specification: record-format.md, "What was published" and "The seed".
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from bylot.core import beacon
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.core.problem import Problem
from bylot.core.stored import Digests
from bylot.methods.seeds import remarks_on, seed_under
from bylot.procedure.plan import StoredPlan
from bylot.records.audit import Audit
from bylot.records.record import Record


class Published(NamedTuple):
    """What the verifier was told had been published."""

    digests: Sequence[str]
    seeds: Sequence[str]


def as_texts(given: str | Iterable[str] | None) -> list[str]:
    """An argument that may be one text, several or none."""
    if given is None:
        return []
    is_one = isinstance(given, str) or not isinstance(given, Iterable)
    return [str(given)] if is_one else list(map(str, given))


def check_digests(plans: Sequence[StoredPlan], published: Sequence[str], audit: Audit) -> None:
    """Each published digest is that of the first plan, or of a later one that was committed."""
    digests = {_bare(text) for text in published}
    known = [plan.sealed() for plan in plans if plan is plans[0] or plan.committed]
    for plan in known:
        if _bare(plan.digest) in digests:
            key = "checked.digest" if plan is known[0] else "checked.later-digest"
            audit.checked.append(Message(key, digest=plan.digest))
        elif plan.committed:
            audit.unchecked.append(Message("unchecked.digest", digest=plan.digest))
    if digests.difference(_bare(plan.digest) for plan in known):
        stated = list(dict.fromkeys(plan.digest for plan in known))
        key = "other-plan.digest" if len(stated) == 1 else "other-plan.digests"
        audit.faults.append(Fault.of(Message(key, digest=stated[0], digests=stated)))
    if not plans[0].committed:
        audit.unchecked.append(Message("unchecked.uncommitted"))
    if not all(plan.committed for plan in plans[1:]):
        audit.unchecked.append(Message("unchecked.replacement-plan"))
    by_beacon = all(plan.beacon_round for plan in plans)
    audit.unchecked.append(Message("unchecked.pool" if by_beacon else "unchecked.seed-and-pool"))


def check_seed(record: Record, audit: Audit) -> None:
    """The record's seed is on its plan's terms. Raises `InputError` if it is not."""
    plan = StoredPlan.parse(record.plan)
    if plan.beacon_round is not None:
        beacon.require_library()
    if _spelling(plan, record.seed) != record.seed:
        key = "other-seed.spelling" if plan.beacon_round is None else "other-seed.beacon"
        message = Message(key, kind=record.kind_in_words, seed=record.seed, round=plan.beacon_round)
        raise InputError(Fault.of(message, str(audit.file)))
    audit.unchecked += remarks_on(record.seed)
    if (number := plan.beacon_round) is not None:
        time = beacon.shown_time(number)
        audit.checked.append(Message("checked.beacon", round=number, time=time))
        audit.unchecked.append(Message("unchecked.beacon-time", time=time))


def check_published_seeds(chain: Sequence[Record], published: Published, audit: Audit) -> None:
    """The published seeds are those of some of the records, in their order.

    They may not pass over a record whose plan was published, since a later step could be given
    the public seed only to pass this check.
    """
    digests = set(map(_bare, published.digests))
    waiting = list(published.seeds)
    passed_over: list[Message] = []
    for number, record in enumerate(chain if waiting else (), 1):
        plan = StoredPlan.parse(record.plan)
        if waiting and record.seed == _spelling(plan, waiting[0]):
            audit.checked.append(Message("checked.published-seed", seed=waiting.pop(0)))
            while passed_over:
                audit.fail(passed_over.pop(0))
        elif record.kind != "pick" and plan.beacon_round is None:
            fields = {"number": number, "seed": record.seed}
            is_published = _bare(record.plan_digest) in digests
            if is_published:
                passed_over.append(Message("other-seed.passed-over", **fields))
            if is_published or plan.committed:
                audit.unchecked.append(Message("unchecked.unpublished-seed", **fields))
    for seed in waiting:
        audit.fail(Message("other-seed.published", seed=seed))


def check_rules(plan: StoredPlan, kind: str, problem: Problem, audit: Audit) -> None:
    """If an assembly's file made the pool both then and now, it had the same rules."""
    if not plan.rules:
        return
    if not problem.rules:
        audit.unchecked.append(Message("unchecked.rules", rules=[name for name, _ in plan.rules]))
    elif others := other_rules(plan.rules, problem.rules):
        audit.fail(Message("other-rules", kind=kind, rules=others))
    else:
        audit.checked.append(Message("checked.rules"))


def other_rules(these: Digests, those: Digests) -> list[str]:
    """The names of the rules that differ. A tidy pool has no rules, and so none that differ."""
    differing = set(these).symmetric_difference(those) if these and those else ()
    return sorted({name for name, _ in differing})


def _spelling(plan: StoredPlan, seed: str) -> str | None:
    try:
        return seed_under(plan, seed)
    except InputError:
        return None


def _bare(digest: str) -> str:
    return "".join(digest.lower().split())
