"""What was read from the sign-ups, even while a draw is refused, and the saving of a tidy pool."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

import bylot
from bylot.application.request import Request, settled
from bylot.application.shell import Shell
from bylot.core.messages import Fault

if TYPE_CHECKING:
    from bylot import Problem, Quota
    from bylot.application.choices import Decision
    from bylot.files.assembly.eligibility import LeftOut
    from bylot.files.assembly.sign_ups import SignUps


@dataclass(frozen=True, slots=True)
class Count:
    """The people who have one value, or else those of one feature who have none yet."""

    feature: str
    quota: Quota | None
    people: int


@dataclass(frozen=True, slots=True)
class Intake:
    """A request's files as far as they could be read."""

    request: Request
    problem: Problem | None
    """None if there are faults."""
    faults: tuple[Fault, ...]
    notes: tuple[Fault, ...]
    account: tuple[bylot.Part, ...]
    sign_ups: SignUps | None = None

    def decisions(self) -> list[Decision]:
        """What the choices about blank answers would do."""
        if self.sign_ups is None:
            return []
        from bylot.application.choices import decisions

        return decisions(self.sign_ups)


@dataclass(frozen=True, slots=True)
class Summary:
    """Who signed up, and who is in the pool."""

    name: str | None
    seats: int | None
    people: int
    left_out: Sequence[LeftOut]
    counts: Sequence[Count]

    @property
    def signed_up(self) -> int:
        return self.people + sum(len(entry.rows) for entry in self.left_out)


def take_in(request: Request, shell: Shell, *, in_full: bool = False) -> Intake:
    """Read the files, and keep their faults. `in_full` gives `sign_ups` for a tidy pool too."""
    sign_ups = None
    try:
        request, files = settled(request, shell)
        if in_full or files.assembly is not None:
            sign_ups = files.sign_ups()
        problem = files.read() if sign_ups is None else sign_ups.problem()
    except bylot.InputError as error:
        notes = () if sign_ups is None else sign_ups.notes()
        return Intake(request, None, error.faults, notes, error.account, sign_ups)
    return Intake(request, problem, (), problem.notes, problem.account, sign_ups)


def summarise(sign_ups: SignUps, problem: bylot.Problem | None) -> Summary:
    """Count each value's people. Those with a refused answer count for their other answers."""
    from bylot.files.assembly.drafts import Drafts

    quotas = sign_ups.quotas_in_force()
    counts: list[Count] = []
    for answers, values in zip(sign_ups.answers, sign_ups.values, strict=True):
        name = answers.feature.name
        people = Counter(values[person] for person in sign_ups.people)
        counts += (Count(name, one, people[one.value]) for one in quotas if one.feature == name)
        counts += [Count(name, None, people[None])] if people[None] else []
    if sign_ups.assembly.groups:
        problem = problem or Drafts(sign_ups).problem()
        for code, quota in enumerate(problem.quotas):
            if quota.role == "group":
                counts.append(Count(quota.feature, quota, int((problem.codes == code).sum())))
    title = sign_ups.assembly.name
    return Summary(title, sign_ups.size, len(sign_ups.people), sign_ups.left_out, counts)


def require_free(path: str) -> None:
    """Raise `InputError` unless a tidy pool can be saved under this name."""
    from bylot.files.assembly import tidy

    tidy.require_free(path)


def save_tidy(request: Request, sign_ups: SignUps, problem: bylot.Problem, path: str) -> Request:
    """Save the pool, and its quotas unless their own file will do. Gives the request that fits."""
    from bylot.files.assembly import tidy

    quotas = sign_ups.plain_quota_file
    if is_new := quotas is None or problem.quotas != tuple(sign_ups.quotas):
        quotas = str(Path(path).with_stem(f"{Path(path).stem}-quotas"))
        tidy.require_free(quotas)
    bylot.publish_file(path, tidy.tidy_bytes(sign_ups, problem, path))
    if is_new:
        bylot.write_quotas(problem.quotas, str(quotas))
    return replace(
        request,
        pool=path,
        quotas=quotas,
        size=problem.size,
        id_column=problem.id_column,
        household=problem.household_columns,
    )
