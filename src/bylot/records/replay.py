"""Make one record's result again from its plan, its seed and the files."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from bylot.core.canonical.folding import fold
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.core.problem import Problem
from bylot.core.progress import Run
from bylot.core.results import Lottery, Panel, Plan
from bylot.methods.sampler import Sampler
from bylot.methods.seeds import seed_under
from bylot.procedure.plan import StoredPlan
from bylot.procedure.vacancies import is_acceptable
from bylot.records.lotteries import lines_digest, lottery
from bylot.records.record import Record
from bylot.records.replacement_plan import ReplacementPlan, follow, follow_plan
from bylot.records.replacing import Replacing, places_in
from bylot.records.sitting import Sitting


@dataclass(frozen=True, slots=True)
class Replayed:
    """A record that holds."""

    checked: Message
    """What the replay showed."""
    sampler: Sampler | None = None
    lottery: Lottery | None = None
    unchecked: tuple[Message, ...] = ()
    """What it could not show."""


def replay(record: Record, problem: Problem, before: Replayed | None, run: Run) -> Replayed:
    """Raises `InputError` with what differs. `before` is the replay of the record before it."""
    if record.kind == "pick":
        return _replay_pick(record, before.lottery if before else None)
    if record.kind == "replacement":
        return _replay_replacement(record, problem, run)
    if record.kind == "lottery":
        return _replay_lottery(record, problem, run)
    return _replay_draw(record, problem, run)


def replay_plan(stored: StoredPlan, problem: Problem, run: Run) -> Replayed:
    """What can be checked of a plan that has not been drawn from. Raises `InputError`."""
    replacing = Replacing.read(stored)
    if replacing is None:
        return Replayed(Message("checked.plan-files"), follow(problem, stored.sealed(), run))
    known = set(map(fold, problem.ids))
    listed = (*replacing.sitting, *replacing.withdrawn, *replacing.reserves)
    if lacking := [person for person in listed if person not in known]:
        raise _differs(Message("other-files.replacement-plan", people=lacking))
    replacing.problem.require_of(problem, Message("result-name.plan"))
    plan = follow_plan(replacing.sitting_in(problem), stored, replacing.others, run)
    summary = Message(
        "checked.replacement-plan",
        sitting=len(replacing.sitting),
        withdrawn=len(replacing.withdrawn),
        seats=replacing.seats,
    )
    start = Message("unchecked.first-panel")
    if replacing.previous is not None:
        start = Message("unchecked.previous", digest=replacing.previous)
    return _of_replacement(summary, plan, replacing.others, start)


def _replay_draw(record: Record, problem: Problem, run: Run) -> Replayed:
    sampler = follow(problem, record.read_plan(), run)
    drawn = sampler.draw(record.seed, time_limit=run.seconds_left())
    _require_same(record.members, drawn.members, Message("other-members.draw", seed=record.seed))
    _require_none_more_varied(problem, drawn.plan, [drawn.members])
    verdict = Message("other-members.reserves", seed=record.seed)
    _require_same(record.reserves, drawn.reserves, verdict)
    key = "checked.draw-and-reserves" if drawn.reserves else "checked.draw"
    checked = Message(key, seed=record.seed, members=problem.size, reserves=len(drawn.reserves))
    return Replayed(checked, sampler)


def _replay_lottery(record: Record, problem: Problem, run: Run) -> Replayed:
    plan = record.read_plan()
    sampler = follow(problem, plan, run)
    made = lottery(sampler, plan.panels or 1, record.seed, time_limit=run.seconds_left())
    if lines_digest(made.panels) != record.lines_digest:
        raise _differs(Message("other-result.list", seed=record.seed))
    _require_none_more_varied(problem, plan, made.panels)
    checked = Message("checked.lottery", seed=record.seed, lines=len(made.panels))
    return Replayed(checked, sampler, made)


def _replay_pick(record: Record, made: Lottery | None) -> Replayed:
    lines = () if made is None else made.panels
    number = record.number
    if number is None or not 0 <= number < len(lines):
        raise _differs(Message("other-result.no-line", number=number))
    _require_same(record.members, lines[number], Message("other-members.line", number=number))
    _require_same(record.reserves, (), Message("other-members.line", number=number))
    return Replayed(Message("checked.pick", number=number))


def _replay_replacement(record: Record, problem: Problem, run: Run) -> Replayed:
    """`check_chain` has compared the record's people with those that its plan lists."""
    stored = StoredPlan.parse(record.plan)
    replacing = Replacing.read(stored)
    members = places_in(problem, record.members or ())
    new = places_in(problem, record.new or ())
    withdrawn = places_in(problem, record.withdrawn or ())
    if not set(new) <= set(members) or set(members) & set(withdrawn) or not (new or replacing):
        raise _differs(Message("other-result.new"))
    if replacing is None:  # Before format 3 there were no reserves and no empty seats.
        sitting = Sitting(problem, sorted(set(members) - set(new)), withdrawn)
        others = len(new)
    else:
        sitting = replacing.sitting_in(problem)
        others = replacing.others
    is_complete = len(members) + sitting.empty == problem.size
    if not is_complete or not is_acceptable(problem, np.array(members, np.int64)):
        raise _differs(Message("other-result.invalid"))

    plan = follow_plan(sitting, stored, others, run)
    drawn = sitting.ids(plan.draw(seed_under(stored, record.seed), run))
    _require_same(record.new, drawn, Message("other-members.replacement", seed=record.seed))
    summary = Message(
        "checked.replacement" if new else "checked.replacement-of-nobody",
        sitting=len(sitting.members),
        withdrawn=len(withdrawn),
        seed=record.seed,
        new=len(new),
    )
    return _of_replacement(summary, plan, others)


def _of_replacement(
    summary: Message, plan: ReplacementPlan, others: int, *caveats: Message
) -> Replayed:
    """The summary, with what holds of the reserves and of any empty seats."""
    sitting = plan.sitting
    checked = [summary]
    unchecked = list(caveats)
    if not plan.proved:
        unchecked.append(Message("unchecked.fewest-others", others=others))
    elif sitting.reserves and plan.sampler is not None:
        key = "checked.fewest-others" if others else "checked.reserves-alone"
        checked.append(Message(key, others=others))
    if sitting.empty:
        unchecked.append(Message("unchecked.empty-seats", empty=sitting.empty))
    said = Message("checked.several", remarks=checked)
    return Replayed(said, plan.sampler, unchecked=tuple(unchecked))


def _require_none_more_varied(problem: Problem, plan: Plan, panels: Iterable[Panel]) -> None:
    """A drawn panel can refute a diverse plan's highest vector count, with no solver."""
    if plan.vector_counts is None:
        return
    _, highest = plan.vector_counts
    vectors = dict(zip(problem.ids, map(tuple, problem.codes.tolist()), strict=True))
    count = max(len({vectors[person] for person in panel}) for panel in panels)
    if count > highest:
        raise _differs(Message("not-optimal.drawn-count", claimed=highest, count=count))


def _require_same(recorded: Panel | None, made: Panel, verdict: Message) -> None:
    """Raise `InputError`, with the `verdict` and who differs, unless they are the same people."""
    theirs = list(map(fold, recorded or ()))
    ours = list(map(fold, made))
    if sorted(theirs) == sorted(ours):
        return
    details = [verdict]
    if extra := [person for person in recorded or () if fold(person) not in ours]:
        details.append(Message("other-members.extra", people=extra))
    if missing := [person for person in made if fold(person) not in theirs]:
        details.append(Message("other-members.missing", people=missing))
    raise _differs(Message("other-result.members", details=details))


def _differs(message: Message) -> InputError:
    return InputError(Fault.of(message))
