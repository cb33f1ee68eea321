"""Finding the pool and the quotas that each record of a chain was made from.

Specification: record-format.md, "When the files have changed". Nothing that is found here is
trusted: a problem is used for a record only if it fits that record's fingerprint.
"""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain, product
from pathlib import Path

from bylot.core.canonical.fingerprint import Fingerprint
from bylot.core.canonical.folding import fold
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.core.problem import Problem
from bylot.files.formats.source import StrPath
from bylot.records.chain import drawn_from_pool
from bylot.records.earlier_folder import find_folder
from bylot.records.readings import Files, plan_of, problem_for, with_outsiders
from bylot.records.record import Record
from bylot.records.seal_checks import is_whole


@dataclass(frozen=True, slots=True)
class EarlierFiles:
    """The last record's files, and others that may be earlier pools, quotas or assemblies."""

    pool: StrPath
    quotas: StrPath | None
    others: Sequence[StrPath]
    opened: Callable[[StrPath, StrPath | None], Files]
    folder: Path

    def problem_of(self, record: Record, latest: Sequence[Problem]) -> Problem | None:
        """A problem that fits the record: if there is one, one with its rules and sealed cells."""
        nearest = None
        for problem in chain(latest, self._readings(record)):
            found = fitting(record, [problem, _oldest_rows(problem, record)])
            if found is not None and (not self.others or _is_exact(record, found)):
                return found
            nearest = nearest or found
        return nearest

    def _readings(self, record: Record) -> Iterator[Problem]:
        # Its own tables list anyone who was no longer in its pool, under their ids of then.
        folder = find_folder(record, self.folder) or self.folder
        for files in self._pairings():
            with suppress(InputError):  # Most pairs are not a pool and its quotas.
                given = problem_for(record, files.filled_in(record.problem), self.folder)
                yield given
                everyone = with_outsiders(record, folder, given)
                outsiders = map(fold, everyone.ids[len(given.ids) :])
                if drawn_from_pool(record).isdisjoint(outsiders):  # They may sit, but not be drawn.
                    yield everyone

    def _pairings(self) -> Iterator[Files]:
        pools = [self.pool, *self.others]
        quotas = dict.fromkeys([self.quotas, *self.others, None])
        assemblies = []
        for pair in product(pools, quotas):
            with suppress(InputError):
                files = self.opened(*pair)
                assemblies += [files] if files.assembly else []
                yield files
        for files in assemblies:
            yield from files.with_tables(self.others)


def existing(paths: StrPath | Sequence[StrPath]) -> list[StrPath]:
    """The paths as a list. Raises `InputError` if one is not a file."""
    listed = [paths] if isinstance(paths, str | os.PathLike) else list(paths)
    for path in listed:
        if not os.path.isfile(path):  # noqa: PTH113 (never raises)
            raise InputError(Fault.of(Message("unreadable-file.no-document"), str(path)))
    return listed


def fitting(record: Record, problems: Sequence[Problem]) -> Problem | None:
    """The first of these problems that fits the record, with the households that it states."""
    housed = map(plan_of(record).housed, problems)
    return next(
        (one for one in housed if not record.problem.differences(Fingerprint.of(one))), None
    )


def _is_exact(record: Record, problem: Problem) -> bool:
    return is_whole(record.seal, problem) and problem.rules == plan_of(record).rules


def _oldest_rows(problem: Problem, record: Record) -> Problem:
    """The pool as it was, if all that has happened since is that people were added at its end."""
    rows = slice(max(1, record.problem.people))
    return replace(
        problem,
        ids=problem.ids[rows],
        codes=problem.codes[rows],
        households=problem.households[rows],
        rows=problem.rows[rows],
    )
