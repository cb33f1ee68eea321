"""Make one record's result again from its plan, its seed and the files."""

from dataclasses import dataclass

import numpy as np

from bylot.core.canonical.folding import fold
from bylot.core.canonical.form import canonical_form
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.core.problem import Problem
from bylot.core.progress import Run
from bylot.core.results import Lottery, Panel, Plan
from bylot.methods.registry import prepare
from bylot.methods.sampler import Sampler
from bylot.records.lotteries import lines_digest, lottery
from bylot.records.record import Record
from bylot.records.sitting import Sitting
from bylot.records.vacancies import Vacancies


@dataclass(frozen=True, slots=True)
class Replayed:
    """A record that holds."""

    checked: Message
    """What the replay showed."""
    sampler: Sampler | None = None
    lottery: Lottery | None = None


def replay(record: Record, problem: Problem, before: Replayed | None, run: Run) -> Replayed:
    """Raises `InputError` with what differs. `before` is the replay of the record before it."""
    if record.kind == "pick":
        return _replay_pick(record, before.lottery if before else None)
    if record.kind == "replacement":
        return _replay_replacement(record, problem, run)
    if record.kind == "lottery":
        return _replay_lottery(record, problem, run)
    return _replay_draw(record, problem, run)


def follow(problem: Problem, plan: Plan, run: Run) -> Sampler:
    """The sampler of a plan, on this run's threads and clock."""
    left = run.seconds_left()
    return prepare(problem, plan=plan, threads=run.threads, time_limit=left, progress=run.listener)


def _replay_draw(record: Record, problem: Problem, run: Run) -> Replayed:
    sampler = follow(problem, record.read_plan(), run)
    drawn = sampler.draw(record.seed, time_limit=run.seconds_left())
    _require_same(record.members, drawn.members, Message("other-members.draw", seed=record.seed))
    return Replayed(Message("checked.draw", seed=record.seed, members=problem.size), sampler)


def _replay_lottery(record: Record, problem: Problem, run: Run) -> Replayed:
    plan = record.read_plan()
    sampler = follow(problem, plan, run)
    made = lottery(sampler, plan.panels or 1, record.seed, time_limit=run.seconds_left())
    if lines_digest(made.panels) != record.lines_digest:
        raise _differs(Message("other-result.list", seed=record.seed))
    checked = Message("checked.lottery", seed=record.seed, lines=len(made.panels))
    return Replayed(checked, sampler, made)


def _replay_pick(record: Record, made: Lottery | None) -> Replayed:
    lines = () if made is None else made.panels
    number = record.number
    if number is None or not 0 <= number < len(lines):
        raise _differs(Message("other-result.no-line", number=number))
    _require_same(record.members, lines[number], Message("other-members.line", number=number))
    return Replayed(Message("checked.pick", number=number))


def _replay_replacement(record: Record, problem: Problem, run: Run) -> Replayed:
    members = _places(problem, record.members or ())
    new = _places(problem, record.new or ())
    withdrawn = _places(problem, record.withdrawn or ())
    if not new or not new <= members or members & withdrawn:
        raise _differs(Message("other-result.new"))
    form = canonical_form(problem)
    panel = np.argsort(form.person_order)[list(members)]
    if not form.coded.are_valid(panel[None]).all():
        raise _differs(Message("other-result.invalid"))

    sitting = members - new
    vacancies = Vacancies(Sitting(problem, sorted(sitting), sorted(withdrawn), notes=()))
    sampler = follow(vacancies.rest, record.read_plan(), run)
    drawn = sampler.draw(vacancies.seed(record.seed), time_limit=run.seconds_left())
    _require_same(record.new, drawn.members, Message("other-members.replacement", seed=record.seed))
    checked = Message(
        "checked.replacement",
        sitting=len(sitting),
        withdrawn=len(withdrawn),
        seed=record.seed,
        new=len(new),
    )
    return Replayed(checked, sampler)


def _places(problem: Problem, ids: Panel) -> set[int]:
    known = {fold(person): place for place, person in enumerate(problem.ids)}
    if strangers := [person for person in ids if fold(person) not in known]:
        raise _differs(Message("other-result.strangers", people=strangers))
    places = {known[fold(person)] for person in ids}
    if len(places) < len(ids):
        raise _differs(Message("other-result.twice"))
    return places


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
