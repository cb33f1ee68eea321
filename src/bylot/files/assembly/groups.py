"""Crossed and summed quotas: the `[groups]` of an assembly's file.

Each group becomes a feature whose values are "yes" and "no". The quota of "no" allows any number of
seats, so no panel breaks it, and no conflict, repair or widening has a reason to name it.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bylot.core import limits
from bylot.core.arrays import BoolArray
from bylot.core.canonical.digests import digest_of
from bylot.core.canonical.folding import fold, fold_heading
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.core.problem import Problem
from bylot.core.quotas import Quota
from bylot.core.spelling import nearest, suggestion, trim
from bylot.files.assembly.description import Assembly
from bylot.files.assembly.keys import Keys
from bylot.files.intake.lookalikes import says_only_total
from bylot.files.table import abridged

_YES = "yes"
_NO = "no"
_BOUNDS = ("min", "max", "min_flex", "max_flex")


class _Group(NamedTuple):
    quota: Quota
    members: BoolArray
    condition: dict[str, list[str]]
    """For each heading, the values of which a member has one. All are folded and sorted."""


class _Column(NamedTuple):
    """One feature, or one other column of the pool."""

    cells: list[str]
    """Each person's value, folded."""
    values: list[str]


def split_quotas(quotas: Sequence[Quota], assembly: Assembly) -> tuple[list[Quota], list[Quota]]:
    """A quota file's rows for features, and those for groups, which a saved repair has."""
    names = set(map(fold_heading, assembly.groups))
    names -= {fold_heading(one.feature) for one in quotas if fold(one.value) not in (_YES, _NO)}
    own = [quota for quota in quotas if fold_heading(quota.feature) not in names]
    saved = [quota for quota in quotas if fold_heading(quota.feature) in names]
    return (own, saved) if own else (saved, [])  # A pool needs some feature of its own.


def with_groups(problem: Problem, assembly: Assembly, saved: Sequence[Quota]) -> Problem:
    """The problem with a further feature and column for each group. Raises `InputError`.

    The bounds in the `saved` rows of the quota file take precedence over the assembly's own.
    """
    if not assembly.groups:
        return problem
    faults: list[Fault] = []
    notes: list[Fault] = []
    tables = Keys(assembly.groups, ("groups",), assembly.lines, faults)
    _check_limits(tables, problem)
    groups = _groups(tables, problem, notes)
    for group in [] if faults else groups:
        problem = _with_column(problem, group, tables)
    if faults:
        raise InputError(*abridged(faults))

    quotas = list(problem.quotas)
    codes = [problem.codes]
    for group in groups:
        quota = _as_saved(group.quota, saved, problem.size, notes)
        rest = Quota(quota.feature, _NO, 0, problem.size, file=quota.file, row=quota.row)
        codes.append(np.where(group.members, len(quotas), len(quotas) + 1))
        quotas += [quota, replace(rest, role="rest")]
    # The bounds are left out, since a plan covers them as it does those of any quota.
    rules = [
        (f"groups.{fold_heading(group.quota.feature)}", digest_of(group.condition).hex())
        for group in groups
    ]
    return replace(
        problem,
        features=(*problem.features, *(group.quota.feature for group in groups)),
        quotas=tuple(quotas),
        codes=np.column_stack(codes),
        notes=(*problem.notes, *notes),
        rules=tuple(sorted([*problem.rules, *rules])),
    )


def _check_limits(tables: Keys, problem: Problem) -> None:
    room = min(
        limits.MOST_FEATURES - len(problem.features),
        max(limits.MOST_VALUES - len(problem.quotas), 0) // 2,
    )
    if len(tables.data) > room:
        message = Message(
            "over-limit.groups",
            count=len(tables.data),
            room=room,
            features=limits.MOST_FEATURES,
            values=limits.MOST_VALUES,
        )
        raise InputError(tables.lines.fault(message, "groups", list(tables.data)[room]))


def _groups(tables: Keys, problem: Problem, notes: list[Fault]) -> list[_Group]:
    taken = {fold_heading(feature): feature for feature in problem.features}
    groups = []
    for name in tables.data:
        keys = tables.table(name, "group")
        # A quota file's reader would pass over the rows of a group called "Total".
        if not fold_heading(name) or says_only_total(name):
            keys.refuse(Message("bad-group.name", group=name))
        elif fold_heading(name) in taken:
            keys.refuse(Message("bad-group.taken", group=name, other=taken[fold_heading(name)]))
        elif isinstance(tables.data[name], dict):
            taken[fold_heading(name)] = name
            groups.append(_group(keys, trim(name), problem, notes))
    return groups


def _group(keys: Keys, name: str, problem: Problem, notes: list[Fault]) -> _Group:
    members = np.ones(len(problem.ids), np.bool_)
    condition: dict[str, list[str]] = {}
    headings = [key for key in keys.data if key not in _BOUNDS]
    for heading in headings:
        if fold_heading(heading) in condition:
            keys.refuse(Message("bad-group.twice", group=name, feature=heading), heading)
        elif (column := _column(keys, heading, problem, notes)) is not None:
            values = _values(keys, heading, column)
            condition[fold_heading(heading)] = sorted(values)
            members &= np.array([cell in values for cell in column.cells], np.bool_)
    if not headings:
        keys.refuse(Message("bad-group.everyone", group=name, feature=problem.features[0]))
    quota = replace(_quota(keys, name, problem.size), share=_share(condition, problem))
    return _Group(quota, members, condition)


def _column(keys: Keys, heading: str, problem: Problem, notes: list[Fault]) -> _Column | None:
    for number, feature in enumerate(problem.features):
        if fold_heading(feature) == fold_heading(heading):
            folded = [fold(quota.value) for quota in problem.quotas]
            return _Column(
                [folded[code] for code in problem.codes[:, number].tolist()],
                [quota.value for quota in problem.quotas if quota.feature == feature],
            )
    places = _places(problem, heading)
    if len(places) != 1:
        close = nearest(heading, [*_BOUNDS, *problem.columns, *problem.features])
        advice = Message("group-advice.keys", features=problem.features)
        if places:
            advice = Message("group-advice.repeated")
        elif close is not None:
            advice = Message("suggestion.nearest", nearest=close)
        keys.refuse(Message("unknown-key", key=keys.spelt(heading), advice=advice), heading)
        return None
    answers = [row[places[0]] for row in problem.rows]
    folded_answers = {answer: fold(answer) for answer in dict.fromkeys(answers)}
    cells = [folded_answers[answer] for answer in answers]
    if blanks := cells.count(""):
        message = Message("group-blanks", count=blanks, column=heading, group=keys.path[-1])
        notes.append(keys.lines.fault(message, *keys.path, heading))
    return _Column(cells, [trim(answer) for answer, key in folded_answers.items() if key])


def _values(keys: Keys, heading: str, column: _Column) -> set[str]:
    """The folded values that a condition lists."""
    if keys.data[heading] == []:
        keys.wrong(heading, "group-values")
    known = set(map(fold, column.values))
    values = keys.cells(heading, "group-values")
    for value in values:
        if fold(value) not in known:
            hint = suggestion(value, column.values, "values")
            message = Message("bad-group.value", key=keys.spelt(heading), value=value, advice=hint)
            keys.refuse(message, heading)
    return set(map(fold, values))


def _quota(keys: Keys, name: str, size: int) -> Quota:
    low, high, low_flex, high_flex = (keys.whole(bound, 0) for bound in _BOUNDS)
    if "min" not in keys.data and "max" not in keys.data:
        keys.refuse(Message("bad-group.unbounded", group=name))
    low = low or 0
    high = max(size, low) if high is None else high
    if low > high:
        keys.refuse(Message("min-above-max.row", min=low, max=high), "min")
    if low_flex is not None and low_flex > low:
        keys.refuse(Message("bad-flex.min", flex=low_flex, min=low), "min_flex")
    if high_flex is not None and high_flex < high:
        keys.refuse(Message("bad-flex.max", flex=high_flex, max=high), "max_flex")
    line = keys.lines.numbers.get(keys.path)
    return Quota(name, _YES, low, high, low_flex, high_flex, keys.lines.file, line, role="group")


def _share(condition: dict[str, list[str]], problem: Problem) -> float | None:
    """A summed group's share of the population. That of a crossed one cannot be known."""
    if len(condition) != 1:
        return None
    shares = [
        quota.share
        for quota in problem.quotas
        if fold(quota.value) in condition.get(fold_heading(quota.feature), ())
    ]
    return min(sum(filter(None, shares)), 1.0) if shares and None not in shares else None


def _as_saved(quota: Quota, saved: Sequence[Quota], size: int, notes: list[Fault]) -> Quota:
    """The group's quota as its row in the quota file has it, if there is one."""
    name = quota.feature
    rows = {
        fold(row.value): row for row in saved if fold_heading(row.feature) == fold_heading(name)
    }
    if (rest := rows.get(_NO)) and (rest.min or rest.max < size):
        notes.append(Fault.of(Message("group-in-quotas.rest", group=name), rest.file, rest.row))
    if (row := rows.get(_YES)) is None:
        return quota
    if (row.min, min(row.max, size)) != (quota.min, min(quota.max, size)):
        message = Message(
            "group-in-quotas",
            group=name,
            bounds=_in_words(row, size),
            own=_in_words(quota, size),
            file=quota.file,
        )
        notes.append(Fault.of(message, row.file, row.row))
    low_flex = quota.min_flex if row.min_flex is None else row.min_flex
    high_flex = quota.max_flex if row.max_flex is None else row.max_flex
    return replace(
        row,
        feature=name,
        value=_YES,
        min_flex=None if low_flex is None else min(low_flex, row.min),
        max_flex=None if high_flex is None else max(high_flex, row.max),
        share=quota.share if row.share is None else row.share,
        role="group",
    )


def _in_words(quota: Quota, size: int) -> Message:
    if quota.max >= size:
        return Message("group-bounds.least", min=quota.min)
    return Message("group-bounds.range", min=quota.min, max=quota.max)


def _with_column(problem: Problem, group: _Group, tables: Keys) -> Problem:
    """A pool that bylot saved has the group's column already."""
    name = group.quota.feature
    cells = [_YES if member else _NO for member in group.members.tolist()]
    places = _places(problem, name)
    if not places:
        rows = tuple((*row, cell) for row, cell in zip(problem.rows, cells, strict=True))
        return replace(problem, columns=(*problem.columns, name), rows=rows)
    if len(places) > 1 or [fold(row[places[0]]) for row in problem.rows] != cells:
        tables.refuse(Message("bad-group.column", group=name), name)
    return problem


def _places(problem: Problem, heading: str) -> list[int]:
    key = fold_heading(heading)
    return [place for place, column in enumerate(problem.columns) if fold_heading(column) == key]
