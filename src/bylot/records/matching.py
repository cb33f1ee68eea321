"""Finding the people of an earlier pool in a later one, whose ids may mean others.

An id is trusted only while nothing suggests that the rows have moved. A row that might be someone's
and might not is never guessed at: that person is `doubtful`.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

from bylot.core.canonical.folding import fold
from bylot.core.problem import Problem
from bylot.records.cells import (
    People,
    are_consecutive,
    column_of,
    counts_rows,
    feature_headings,
    headings_of,
    split_number,
)
from bylot.records.likeness import Likeness

_FEW_VALUES = 5  # A column with no more holds answers or a status, and says nothing of who it is.
_MOSTLY = 0.75  # The share of different rows at which a pool's cells tell its people apart.


@dataclass
class Match:
    """What became of the people who were wanted. Those in neither mapping have no row any more."""

    moved: bool = False
    """Whether some id may now mean another person."""
    found: dict[str, str] = field(default_factory=dict)
    """Their ids now, by their ids before."""
    doubtful: dict[str, list[str]] = field(default_factory=dict)
    """The rows that each may be, or none if it may be any."""
    corrected: list[str] = field(default_factory=list)
    """Those who were found though a cell such as a name differs."""


class Matcher:
    """Compares a pool with what is known of an earlier one. All ids are folded.

    Parameters
    ----------
    problem, now
        The later pool, and its cells.
    before
        People of the earlier pool.
    complete
        Whether `before` is all of it. A row that is none of theirs is then new or corrected.
    """

    def __init__(self, problem: Problem, now: People, before: People, complete: bool) -> None:
        self._now = now
        self._before = before
        self._complete = complete
        both = headings_of(before.values()) & headings_of(now.values())
        self._features = sorted(feature_headings(problem, both))
        self._address = set(map(fold, problem.household_columns))
        others = sorted(both.difference(self._features))
        others = [heading for heading in others if not counts_rows(column_of(now, heading))]
        few = min(_FEW_VALUES, len(now) // 2)
        self._personal = [heading for heading in others if len(set(column_of(now, heading))) > few]
        self._old_rows = _rows(before, self._features + others)
        self._new_rows = _rows(now, self._features + others)
        own_cells = _rows(now, [heading for heading in others if heading not in self._address])
        self._tells_apart = len(set(own_cells.values())) >= max(2, _MOSTLY * len(now))
        self._numbered = _may_be_row_numbers(now, before)
        self._holders = Counter(
            (heading, cell) for heading in self._personal for cell in column_of(now, heading)
        )

    def match(self, wanted: Collection[str], suspect: bool) -> Match:
        """Find these people of `before`. `suspect` says that the pool has changed in some way."""
        match = Match(moved=self._numbered and (suspect or self._ends_alike()))
        if self._tells_apart:
            self._match_by_cells(wanted, match)
        elif match.moved or (self._numbered and self._complete and self._displaced()):
            match.moved = True
            match.doubtful = {person: [] for person in wanted}
        else:
            match.found = {person: person for person in wanted if person in self._now}
        return match

    def _displaced(self) -> list[str]:
        """Those whose cells have left their id, and turned up under another."""
        arrived = {row for id_, row in self._new_rows.items() if self._old_rows.get(id_) != row}
        return [
            person
            for person, row in self._old_rows.items()
            if self._new_rows.get(person) != row and row in arrived
        ]

    def _ends_alike(self) -> bool:
        """Whether the row after the last is gone and was like it, so that either may have gone."""
        last = max(self._now, key=split_number)
        prefix, number, suffix = split_number(last)
        beyond = (
            row
            for person, row in self._old_rows.items()
            if (parts := split_number(person))[::2] == (prefix, suffix) and parts[1] > number
        )
        return self._complete and self._new_rows[last] in beyond

    def _match_by_cells(self, wanted: Collection[str], match: Match) -> None:
        old_groups = _groups(self._old_rows)
        new_groups = _groups(self._new_rows)
        exact = {
            person: new_groups[row]
            for person, row in self._old_rows.items()
            if row in new_groups and self._says_who(person)
        }
        free = {id_ for id_, row in self._new_rows.items() if row not in old_groups}
        near = self._near([person for person in self._before if person not in exact], wanted, free)
        pairs = self._corrections(near)
        free.difference_update(pairs.values())
        for person in [*self._displaced(), *(old for old, new in pairs.items() if old != new)]:
            # Someone who signed up again under a fresh id has moved nobody else.
            match.moved |= self._says_who(person) and (self._numbered or person in self._now)

        for person in wanted:
            if person in exact:
                alone = len(old_groups[self._old_rows[person]]) == 1
                self._place_exact(person, exact[person], alone, match)
            elif person in pairs:
                match.found[person] = pairs[person]
            elif not self._says_who(person):
                if match.moved:
                    match.doubtful[person] = []
                elif person in self._now:
                    match.found[person] = person
            else:
                self._place_changed(person, near[person] & free, free, match)
        match.corrected = [old for old, new in match.found.items() if self._like(old, new).changed]

    def _place_exact(self, person: str, rows: list[str], alone: bool, match: Match) -> None:
        """Someone whose very cells are on these rows. If `alone`, nobody else had those cells."""
        if alone and len(rows) == 1:
            match.found[person] = rows[0]
        elif person in rows and not match.moved:
            match.found[person] = person
        elif match.moved or person in self._now or alone:
            match.doubtful[person] = rows

    def _place_changed(self, person: str, near: set[str], free: set[str], match: Match) -> None:
        """Someone whom no row clearly is. The `free` rows are nobody else's."""
        if person in free and not match.moved:
            if self._keeps_id(person):
                match.found[person] = person
                return
            if not (self._numbered and self._complete) or self._same_values(person, person):
                match.doubtful[person] = [person]
                return
        if match.moved or (self._numbered and self._complete):
            rows = near | {row for row in free if self._same_values(person, row)}
            if alike := sorted(row for row in rows if self._resembles(person, row)):
                match.doubtful[person] = alike

    def _near(
        self, people: list[str], wanted: Collection[str], free: set[str]
    ) -> dict[str, set[str]]:
        """For each of the people, the free rows that share a cell and are worth comparing."""
        rows_with = defaultdict(list)
        for row in free:
            for heading in self._personal:
                if heading in self._now[row]:
                    rows_with[heading, self._now[row][heading]].append(row)
        near: dict[str, set[str]] = {person: set() for person in people}
        for person in people:
            for cell in self._before[person].items():
                rows = rows_with.get(cell, ())
                if self._holders[cell] == 1:
                    near[person].update(rows)
                elif person in wanted:
                    near[person].update(row for row in rows if self._same_values(person, row))
        return near

    def _corrections(self, near: dict[str, set[str]]) -> dict[str, str]:
        """The people who have one row that is clearly theirs corrected, and nobody else's."""
        clear = {
            person: [row for row in rows if self._is_correction(person, row)]
            for person, rows in near.items()
        }
        claims = Counter(row for rows in clear.values() for row in rows)
        return {
            person: rows[0]
            for person, rows in clear.items()
            if len(rows) == 1 and claims[rows[0]] == 1
        }

    def _is_correction(self, person: str, row: str) -> bool:
        like = self._like(person, row)
        # Unless the whole earlier pool is known, a row much like theirs may be a relative's.
        if like.different or (like.changed and not self._complete and person != row):
            return False
        return self._singles_out(row, like.equal - self._address if like.numbers else like.equal)

    def _keeps_id(self, person: str) -> bool:
        """Whether the row under their own id is theirs, if no row is known to have moved."""
        like = self._like(person, person)
        if not like.different and not like.numbers:
            return True
        if not self._numbered:
            return bool(like.equal or like.respelt) or len(like.changed) == 1
        own = like.equal - self._address
        if self._singles_out(person, own):
            return self._complete or len(own) > len(like.different)
        return self._complete and len(own | like.respelt) >= max(1, len(like.different))

    def _resembles(self, person: str, row: str) -> bool:
        like = self._like(person, row)
        if self._singles_out(row, like.equal):
            return True
        alike = len(like.equal | like.respelt)
        return alike >= len(like.different) and (alike > 0 or self._complete)

    def _singles_out(self, row: str, headings: set[str]) -> bool:
        """Whether agreeing with the row in these columns can hardly be chance."""
        cells = self._now[row]
        return len(headings) > 1 or any(self._holders[name, cells[name]] == 1 for name in headings)

    def _says_who(self, person: str) -> bool:
        """Whether more is known of them than their id and their values."""
        return any(self._old_rows[person][len(self._features) :])

    def _same_values(self, person: str, row: str) -> bool:
        count = len(self._features)
        return self._old_rows[person][:count] == self._new_rows[row][:count]

    def _like(self, person: str, row: str) -> Likeness:
        return Likeness.of(self._before[person], self._now[row], self._personal)


def _rows(people: People, headings: list[str]) -> dict[str, tuple[str, ...]]:
    return {
        person: tuple(cells.get(heading, "") for heading in headings)
        for person, cells in people.items()
    }


def _groups(rows: dict[str, tuple[str, ...]]) -> dict[tuple[str, ...], list[str]]:
    """The ids of the people who have each row of cells."""
    groups: dict[tuple[str, ...], list[str]] = {}
    for person, row in rows.items():
        groups.setdefault(row, []).append(person)
    return groups


def _may_be_row_numbers(now: Collection[str], before: Iterable[str]) -> bool:
    """Whether the ids skip no number, and begin no later than they did, as a formula's would."""
    if not are_consecutive(now):
        return False
    prefix, first, suffix = min(map(split_number, now))
    return not any(
        parts[::2] == (prefix, suffix) and 0 <= parts[1] < first
        for parts in map(split_number, before)
    )
