"""Make one record's result again from its plan, its seed and the files."""

from dataclasses import dataclass

import numpy as np

from bylot.core.canonical.folding import fold
from bylot.core.canonical.form import canonical_form
from bylot.core.errors import InputError
from bylot.core.messages import Fault
from bylot.core.messages.quoting import listed, quoted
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

    sentence: str
    sampler: Sampler | None = None
    lottery: Lottery | None = None


def replay(record: Record, problem: Problem, before: Replayed | None, run: Run) -> Replayed:
    """Raises `InputError` with what differs. `before` is the replay of the record before it."""
    plan = record.read_plan()
    seed = f"the seed {quoted(record.seed)}"
    if record.kind == "pick":
        lines = before.lottery.panels if before and before.lottery else ()
        if record.number is None or not 0 <= record.number < len(lines):
            raise _differs(f"There is no line {record.number} in a lottery before it.")
        _compare(record.members, lines[record.number], f"Line {record.number}")
        return Replayed(f"The panel is the one on line {record.number:,} of the lottery.")
    if record.kind == "replacement":
        return _replacement(record, plan, problem, run)
    sampler = follow(problem, plan, run)
    if record.kind == "lottery":
        made = lottery(sampler, plan.panels or 1, record.seed, time_limit=run.seconds_left())
        if lines_digest(made.panels) != record.lines_digest:
            raise _differs(f"The plan and {seed} give another list than the record's.")
        sentence = f"The plan and {seed} give this list of {len(made.panels):,} panels."
        return Replayed(sentence, sampler, made)
    drawn = sampler.draw(record.seed, time_limit=run.seconds_left())
    _compare(record.members, drawn.members, f"The draw from {seed}")
    return Replayed(f"The plan and {seed} give the {problem.size:,} members drawn.", sampler)


def follow(problem: Problem, plan: Plan, run: Run) -> Sampler:
    """The sampler of a plan, on this run's threads and clock."""
    left = run.seconds_left()
    return prepare(problem, plan=plan, threads=run.threads, time_limit=left, progress=run.listener)


def _replacement(record: Record, plan: Plan, problem: Problem, run: Run) -> Replayed:
    members, new, gone = (
        _places(problem, ids or ()) for ids in (record.members, record.new, record.withdrawn)
    )
    if not new or not new <= members or members & gone:
        raise _differs("Its new members must be members, and its members must not have withdrawn.")
    if (
        not canonical_form(problem)
        .coded.are_valid(np.argsort(canonical_form(problem).person_order)[list(members)][None])
        .all()
    ):
        raise _differs("Its members do not meet the quotas, or two of them share a household.")
    vacancies = Vacancies(Sitting(problem, sorted(members - new), sorted(gone), ()))
    sampler = follow(vacancies.rest, plan, run)
    drawn = sampler.draw(vacancies.seed(record.seed), time_limit=run.seconds_left())
    seed = f"the seed {quoted(record.seed)}"
    _compare(record.new, drawn.members, f"The replacement from {seed}")
    sentence = (
        f"With {len(members - new):,} sitting and {len(gone):,} withdrawn, the plan and {seed} "
        f"give the replacement's {len(new):,} new."
    )
    return Replayed(sentence, sampler)


def _places(problem: Problem, ids: Panel) -> set[int]:
    known = {fold(person): place for place, person in enumerate(problem.ids)}
    if strangers := [quoted(person) for person in ids if fold(person) not in known]:
        raise _differs(f"It names {listed(strangers)}, who is not in the pool.")
    places = {known[fold(person)] for person in ids}
    if len(places) < len(ids):
        raise _differs("It names someone twice.")
    return places


def _compare(recorded: Panel | None, made: Panel, what: str) -> None:
    theirs = list(map(fold, recorded or ()))
    ours = list(map(fold, made))
    if sorted(theirs) == sorted(ours):
        return
    extra = [quoted(person) for person in recorded or () if fold(person) not in ours]
    lacking = [quoted(person) for person in made if fold(person) not in theirs]
    said = [f"{what} is not the record's."]
    said += [f"Only in the record: {listed(extra)}."] if extra else []
    said += [f"Missing from the record: {listed(lacking)}."] if lacking else []
    raise _differs(" ".join(said))


def _differs(message: str) -> InputError:
    return InputError(Fault("other-result", message))
