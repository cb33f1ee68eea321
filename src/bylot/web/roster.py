"""An assembly's panel in force, with each person's status and history."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from typing import Literal, NamedTuple, TypeVar

from fastapi import HTTPException

from bylot.core.messages.labels import gettext
from bylot.web.chains import PANELS, lineage
from bylot.web.private_files import save_json
from bylot.web.schema.assembly import Assembly
from bylot.web.schema.members import Status, StatusChange, Statuses
from bylot.web.schema.outcome import Member, Outcome, Seats
from bylot.web.schema.run import Run
from bylot.web.state import AppState
from bylot.web.store import load

Place = Literal["seat", "reserve", "gone"]
Kept = TypeVar("Kept")

LEAVING = ("declined", "withdrew")
CHOICES: dict[Place, tuple[Status, ...]] = {
    "seat": ("invited", "confirmed", "declined", "withdrew"),
    "reserve": ("reserve", "declined", "withdrew"),
    "gone": ("withdrew", "declined"),
}
"""The statuses that suit each place. People have the first until another is noted."""

_FILE = "members.json"
_UNFINISHED = ("running", "waiting", "interrupted")


class Event(NamedTuple):
    """A run gave someone a place or another id, or their status was changed."""

    when: datetime
    what: Place | Literal["renamed", "status"]
    run: Run | None = None
    detail: str = ""
    """The id that they had before, or the status."""


@dataclass(frozen=True)
class Person:
    key: str
    member: Member
    place: Place
    status: Status
    since: Run
    """The run that gave them their seat, or else made them a reserve."""
    new: bool
    """Whether they got their seat in the latest replacement that seated anyone."""
    settled: bool
    """Whether a replacement has used their status, which can then no longer be corrected."""
    history: tuple[Event, ...]

    @property
    def leaving(self) -> bool:
        return self.place != "gone" and self.status in LEAVING

    @property
    def seated(self) -> bool:
        return self.place == "seat" and not self.leaving

    @property
    def in_reserve(self) -> bool:
        return self.status == "reserve"


class Standing(NamedTuple):
    """One quota, without those who are leaving."""

    quota: Seats
    seated: int
    confirmed: int
    reserves: int

    @property
    def short(self) -> int:
        return max(0, self.quota.min - self.seated)


@dataclass(frozen=True)
class Roster:
    first: Run
    """The draw or the pick that first seated the panel."""
    rivals: tuple[Run, ...]
    """The assembly's other first draws that have a panel."""
    run: Run
    """The latest result of the chain."""
    outcome: Outcome
    people: tuple[Person, ...]
    unfinished: Run | None
    """A replacement on `run` that is under way."""

    @property
    def leaving(self) -> list[Person]:
        return [person for person in self.people if person.leaving]

    @property
    def vacant(self) -> int:
        return self.outcome.size - sum(person.seated for person in self.people)

    def standings(self) -> list[Standing]:
        seated = self._values(each for each in self.people if each.seated)
        confirmed = self._values(each for each in self.people if each.status == "confirmed")
        reserves = self._values(each for each in self.people if each.in_reserve)
        return [
            Standing(quota, seated[key], confirmed[key], reserves[key])
            for quota in self.outcome.quotas
            for key in [(quota.feature, quota.value)]
        ]

    def _values(self, people: Iterable[Person]) -> Counter[tuple[str, str]]:
        features = self.outcome.features
        return Counter(
            pair for each in people for pair in zip(features, each.member.values, strict=True)
        )


def roster_of(state: AppState, assembly: Assembly) -> Roster | None:
    """None until a panel has been drawn."""
    statuses = statuses_of(state, assembly)
    chains = _chains(state, assembly)
    if not chains:
        return None
    first = statuses.follows if statuses.follows in chains else max(chains)
    assert first is not None
    chain = chains.pop(first)
    steps = [(run, outcome) for run in chain if (outcome := state.draws.outcome(run))]
    if not steps:
        return None
    run, outcome = steps[-1]
    following = state.draws.following(run.number)
    unfinished = next((each for each in following if state.draws.state(each) in _UNFINISHED), None)
    changes = [change for change in statuses.changes if change.first_draw == first]
    people = tuple(_people(steps, changes, unfinished))
    rivals = tuple(rival[0] for rival in chains.values())
    return Roster(chain[0], rivals, run, outcome, people, unfinished)


def statuses_of(state: AppState, assembly: Assembly) -> Statuses:
    return own_file(state, assembly, _FILE, Statuses)


def own_file(state: AppState, assembly: Assembly, name: str, kind: type[Kept]) -> Kept:
    """What one of the assembly's files holds. A damaged one is never taken for an empty one."""
    path = state.store.home(assembly) / name
    if not path.exists():
        return kind()
    if (found := load(kind, path)) is None:
        words = gettext(
            "The file %(file)s is damaged. Restore it from a copy, or delete it to start afresh.",
            file=str(path),
        )
        raise HTTPException(500, words)
    return found


def note(state: AppState, assembly: Assembly, first: Run, statuses: dict[str, Status]) -> None:
    """Save these statuses by key, and follow this first draw from now on. Hold the lock."""
    before = statuses_of(state, assembly)
    now = datetime.now(UTC)
    added = (StatusChange(first.number, key, status, now) for key, status in statuses.items())
    after = replace(before, follows=first.number, changes=(*before.changes, *added))
    save_json(state.store.home(assembly) / _FILE, after)


def _chains(state: AppState, assembly: Assembly) -> dict[int, list[Run]]:
    """For each first draw, the chain to its latest result. A later branch sets aside others."""
    chains = {}
    for run in state.draws.of_assembly(assembly.number):
        if run.kind in PANELS and not run.deleted and state.draws.state(run) == "done":
            chain = [each for each in lineage(state.store, run) if each.kind in PANELS]
            chains[chain[0].number] = chain
    return chains


def _placed(outcome: Outcome) -> dict[str, tuple[Member, Place]]:
    places: dict[Place, tuple[Member, ...]] = {
        "seat": outcome.members,
        "reserve": outcome.reserves,
        "gone": outcome.withdrawn,
    }
    return {each.key or each.id: (each, place) for place in places for each in places[place]}


def _people(
    steps: list[tuple[Run, Outcome]], changes: list[StatusChange], unfinished: Run | None
) -> Iterator[Person]:
    events: dict[str, list[Event]] = defaultdict(list)
    since: dict[str, Run] = {}
    now: dict[str, tuple[Member, Place]] = {}
    new: set[str] = set()
    for run, outcome in steps:
        before = now
        now = _placed(outcome)
        new = {key for key, (member, _) in now.items() if member.new} or new
        for key, (member, place) in now.items():
            if key in before and before[key][0].id != member.id:
                events[key].append(Event(run.started, "renamed", run, before[key][0].id))
            if key not in before or before[key][1] != place:
                events[key].append(Event(run.started, place, run))
                since[key] = since.get(key, run) if place == "gone" else run
    noted = {change.person: change.status for change in changes}
    for change in changes:
        events[change.person].append(Event(change.made, "status", detail=change.status))
    used = set(unfinished.withdrew if unfinished else ())
    for key, (member, place) in now.items():
        status = noted[key] if noted.get(key) in CHOICES[place] else CHOICES[place][0]
        if member.id in used and status not in LEAVING:
            status = "withdrew"
        settled = place == "gone" or member.id in used
        history = tuple(sorted(events[key], key=lambda event: event.when))
        yield Person(key, member, place, status, since[key], key in new, settled, history)
