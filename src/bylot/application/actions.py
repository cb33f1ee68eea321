"""The uses of the lot: to commit, draw, make a lottery, pick from it, and replace members."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Generic, TypeAlias, TypeVar

import bylot
from bylot.application.replacing import Change, arguments
from bylot.application.request import Setup
from bylot.application.shell import Shell
from bylot.core.messages import Fault, Message

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from bylot import Problem, Sampler

AnyResult: TypeAlias = "bylot.Draw | bylot.Lottery | bylot.Pick"
Result = TypeVar("Result", bound=AnyResult, covariant=True)

USUAL_LINES = 1000
"""Of a lottery. It suits three dice of ten sides."""


@dataclass
class Selection(Generic[Result]):
    """A result, with what it takes to save it and report on it."""

    problem: Problem
    """Everyone whom the result's tables list."""
    result: Result
    sampler: Sampler | None = None
    """Of a draw, until `reports.chances` has used it."""


def prepare(setup: Setup, shell: Shell, executor: Executor | None = None) -> bylot.Sampler:
    """Do the part of the work that never sees the seed."""
    sampler = bylot.prepare(
        setup.problem,
        setup.method,
        plan=setup.plan,
        approximate=setup.approximate,
        gap=setup.gap,
        slack=setup.slack,
        targets=setup.targets,
        procedure=setup.procedure,
        threads=shell.threads,
        executor=executor,
        time_limit=shell.seconds_left(),
        progress=shell.listener,
    )
    if setup.plan is not None:
        from bylot.records.seal_checks import require_sealed

        require_sealed(setup.plan, sampler.problem, shell.listener)
    return sampler


def commit(
    setup: Setup,
    shell: Shell,
    folder: str | Path,
    *,
    seed_source: str | None = None,
    seed_digits: int | None = None,
    beacon_round: int | None = None,
    panels: int | None = None,
    independent: bool = False,
) -> bylot.Plan:
    """Save the plan for one draw, or for a lottery of this many panels."""
    if panels is not None:
        _note_unused_reserves(setup, shell)
    return bylot.commit(
        prepare(setup, shell),
        folder,
        seed_source=seed_source,
        seed_digits=seed_digits,
        beacon_round=beacon_round,
        reserves=setup.reserves if panels is None else None,  # An assembly's file may name some.
        panels=panels,
        independent=independent,
        time_limit=shell.seconds_left(),
    )


def draw(setup: Setup, shell: Shell, executor: Executor | None = None) -> Selection[bylot.Draw]:
    """Draw one panel."""
    sampler = prepare(setup, shell, executor)
    result = sampler.draw(setup.seed, reserves=setup.reserves, time_limit=shell.seconds_left())
    return Selection(setup.problem, result, sampler)


def lottery(
    setup: Setup, shell: Shell, panels: int | None = None, *, independent: bool = False
) -> Selection[bylot.Lottery]:
    """Make a numbered list of panels: as many as are asked for, or else as the plan says."""
    if panels is None:
        panels = (setup.plan and setup.plan.panels) or USUAL_LINES
    _note_unused_reserves(setup, shell)
    result = bylot.lottery(
        prepare(setup, shell),
        panels,
        setup.seed,
        independent=independent,
        time_limit=shell.seconds_left(),
    )
    return Selection(setup.problem, result)


def pick(
    setup: Setup, folder: str | Path, number: int | str, *, match_pool: bool
) -> Selection[bylot.Pick]:
    """Take one line of the lottery in a folder.

    With `match_pool` the members are spelt and ordered as in the setup's pool, which may be a later
    copy of the lottery's. Without it they are as the list has them.
    """
    result = bylot.pick(folder, number, setup.problem if match_pool else None)
    return Selection(setup.problem, result)


def replace(setup: Setup, shell: Shell, change: Change) -> Selection[bylot.Replacement]:
    """Fill the vacant seats of a panel, by the setup's plan if it has one."""
    result = bylot.replace(**arguments(setup, shell, change), plan=setup.plan, seed=setup.seed)
    return Selection(result.problem, result)


def commit_replacement(
    setup: Setup,
    shell: Shell,
    change: Change,
    folder: str | Path,
    *,
    seed_source: str | None = None,
    seed_digits: int | None = None,
    beacon_round: int | None = None,
) -> bylot.Plan:
    """Save the plan for filling the vacant seats of a panel."""
    return bylot.commit_replacement(
        **arguments(setup, shell, change),
        folder=folder,
        seed_source=seed_source,
        seed_digits=seed_digits,
        beacon_round=beacon_round,
    )


def _note_unused_reserves(setup: Setup, shell: Shell) -> None:
    """An assembly's file may ask for reserves, which a lottery cannot have."""
    if setup.reserves:
        shell.note(Fault.of(Message("lottery-without-reserves", count=setup.reserves)))
