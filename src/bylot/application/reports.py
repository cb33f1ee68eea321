"""Saving a selection, and the figures for its report. The figures never change a result."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import bylot
from bylot.application.actions import AnyResult, Selection
from bylot.application.people import ids_reveal_names
from bylot.application.shell import Shell
from bylot.core.messages import Message

Figure = TypeVar("Figure")


@dataclass(frozen=True, kw_only=True)
class Policy:
    """What the two shells do differently once they have a result."""

    report_first: bool
    """Whether the report is made first and saved in the result's folder, or left until later."""
    seed: str | None
    """For the report's figures. None stands for the result's own."""
    chances_seconds: float | None
    count_seconds: float
    telling_ids: str
    """The key of the warning that ids reveal names, which says where this shell shows them."""


COMMAND_LINE = Policy(
    report_first=True,
    seed="report",
    chances_seconds=60.0,
    count_seconds=20.0,
    telling_ids="telling-ids.command-line",
)
WEB = Policy(
    report_first=False,
    seed=None,
    chances_seconds=None,
    count_seconds=120.0,
    telling_ids="telling-ids.web",
)


def save(selection: Selection[AnyResult], folder: str | Path, policy: Policy, shell: Shell) -> None:
    """Write the tables and the record in a new folder, with the report if that comes first."""
    report = _timely_report(selection, policy, shell) if policy.report_first else None
    with shell.writing():
        bylot.write_result(selection.problem, selection.result, folder, report=report)


def warnings(problem: bylot.Problem, policy: Policy) -> tuple[Message, ...]:
    """What the user should know before publishing any result from this pool."""
    return (Message(policy.telling_ids),) if ids_reveal_names(problem) else ()


def render(
    selection: Selection[AnyResult],
    count: bylot.Count | None = None,
    chances: bylot.Chances | None = None,
    *,
    rehearsal: bool = False,
) -> str:
    """The report in the language being spoken, with the figures that are known, and the cover."""
    problem = selection.problem
    result = selection.result
    cover = None
    if isinstance(result, bylot.Draw) and result.reserves:
        cover = bylot.cover(problem, result)
    return bylot.render_report(
        problem,
        result,
        count=count,
        chances=chances,
        cover=cover,
        rehearsal=rehearsal,
    )


def chances(selection: Selection[AnyResult], policy: Policy, shell: Shell) -> bylot.Chances:
    """Everyone's chance under a draw's law. This frees the sampler's table, for the count."""
    sampler = selection.sampler
    assert sampler is not None
    selection.sampler = None
    time_limit = shell.seconds_left(policy.chances_seconds)
    return sampler.chances(_seed(selection, policy), time_limit=time_limit)


def listed_chances(lottery: bylot.Lottery) -> bylot.Chances:
    """Once the list is fixed, a person's chance is exactly their share of its lines."""
    return bylot.Chances(
        ids=lottery.ids,
        estimate=lottery.chances,
        low=lottery.chances,
        high=lottery.chances,
        target=None,
        never=lottery.unlisted,
        always=(),
        method=lottery.method,
        exact=lottery.exact,
        seed=None,
        panels=0,
        effective_size=0.0,
    )


def count(selection: Selection[AnyResult], policy: Policy, shell: Shell) -> bylot.Count:
    """The number of valid panels."""
    return bylot.count(
        selection.problem,
        seed=_seed(selection, policy),
        threads=shell.threads,
        time_limit=shell.seconds_left(policy.count_seconds),
        progress=shell.listener,
    )


def _seed(selection: Selection[AnyResult], policy: Policy) -> str:
    return selection.result.seed if policy.seed is None else policy.seed


def _timely_report(selection: Selection[AnyResult], policy: Policy, shell: Shell) -> str:
    """The report, without any figure that would hold up the result. The listener hears of those."""

    def attempt(
        measure: Callable[[Selection[AnyResult], Policy, Shell], Figure], omission: str
    ) -> Figure | None:
        try:
            return measure(selection, policy, shell)
        except (bylot.BylotError, MemoryError):
            if shell.listener is not None:
                note = Message(omission)
                shell.listener(bylot.Progress(note.code, note=note))
            return None

    if isinstance(selection.result, bylot.Pick | bylot.Replacement):
        return render(selection)
    found = None if selection.sampler is None else attempt(chances, "figure-omitted.chances")
    return render(selection, attempt(count, "figure-omitted.count"), found)
