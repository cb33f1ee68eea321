"""Making and undoing decisions. Each function gives new inputs, and saves nothing."""

import hashlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from typing import Any

from bylot.application.overview.results import Overview, Row, Setting
from bylot.core.canonical.folding import fold, fold_heading
from bylot.web.schema.inputs import NOTED, Decision, Inputs

ON_ROWS = (("leave_out",), ("correct",))


def decide(inputs: Inputs, settings: Iterable[Setting]) -> Inputs:
    """Add these settings, each in place of whatever it overrides. A value of None only removes."""
    number = max((decision.number for decision in inputs.decisions), default=0)
    now = datetime.now(UTC)
    for setting in settings:
        key, value, adds = setting
        if key == ("id",):
            inputs = replace(inputs, id_column=value)
        elif key == ("household",):
            inputs = replace(inputs, household=tuple(value or ()))
        else:
            number += 1
            new = [] if value is None else [Decision(number, now, key, value, adds)]
            kept = [one for one in inputs.decisions if not _overrides(setting, one)]
            inputs = replace(inputs, decisions=(*kept, *new))
    return _with_needed_lookups(inputs)


def _overrides(setting: Setting, earlier: Decision) -> bool:
    if setting.key in ON_ROWS:
        return earlier.key == setting.key and _cell(earlier.value[0]) == _cell(setting.value[0])
    return not setting.adds and earlier.key[: len(setting.key)] == setting.key


def _cell(entry: Mapping[str, Any]) -> list[object]:
    return [entry.get(name) for name in ("id", "file", "row", "column")]


def undo(inputs: Inputs, numbers: Iterable[int]) -> Inputs:
    """Without these decisions. A feature's question takes all that was built on it along."""
    gone = set(numbers)
    tables = {one.key for one in inputs.decisions if one.number in gone and not one.adds}
    kept = [one for one in inputs.decisions if one.number not in gone and one.key[:2] not in tables]
    return _with_needed_lookups(replace(inputs, decisions=tuple(kept)))


def _with_needed_lookups(inputs: Inputs) -> Inputs:
    named = [one.value for one in inputs.decisions if one.key[::2] == ("features", "lookup")]
    lookups = {upload.file: upload for upload in inputs.lookups if upload.file in named}
    return replace(inputs, lookups=tuple(lookups.values()))


def rule_name(inputs: Inputs, feature: str) -> str:
    """The feature as the decisions spell it, which a later file of quotas may not."""
    names = (one.key[1] for one in inputs.decisions if one.key[0] == "features")
    return next((name for name in names if fold_heading(name) == fold_heading(feature)), feature)


def rule_of(inputs: Inputs, feature: str) -> dict[str, Any]:
    rule: dict[str, Any] = inputs.settings().get("features", {}).get(rule_name(inputs, feature), {})
    return rule


def renamed(inputs: Inputs, feature: str, name: str) -> Inputs:
    """With all the decisions about a feature under another name."""
    old = ("features", rule_name(inputs, feature))
    decisions = (
        replace(one, key=("features", name, *one.key[2:])) if one.key[:2] == old else one
        for one in inputs.decisions
    )
    return replace(inputs, decisions=tuple(decisions))


def give_meanings(inputs: Inputs, feature: str, meanings: Mapping[str, str]) -> Inputs:
    """Let each answer mean this value, or with "" nothing, whatever it meant before."""
    path = ("features", rule_name(inputs, feature), "values")
    moved = set(map(fold, meanings))

    def without_moved(decision: Decision) -> Any:
        if decision.key[:3] != path:
            return decision.value
        return [answer for answer in decision.value if fold(answer) not in moved] or None

    new = [Setting((*path, value), [answer], True) for answer, value in meanings.items() if value]
    return decide(_rewritten(inputs, without_moved), new)


def with_rows_moved(inputs: Inputs, moves: Mapping[tuple[str, int], tuple[str, int]]) -> Inputs:
    """Let the decisions about single rows follow them into a newer export."""

    def moved(decision: Decision) -> Any:
        if decision.key not in ON_ROWS:
            return decision.value
        (entry,) = decision.value
        if place := moves.get((entry.get("file"), entry.get("row"))):
            return [entry | {"file": place[0], "row": place[1]}]
        return decision.value

    return _rewritten(inputs, moved)


def _rewritten(inputs: Inputs, value_of: Callable[[Decision], Any]) -> Inputs:
    decisions = (replace(one, value=value_of(one)) for one in inputs.decisions)
    return replace(inputs, decisions=tuple(one for one in decisions if one.value is not None))


def left_out(overview: Overview, place: int, reason: str) -> Setting:
    return Setting(("leave_out",), [_anchor(overview, place) | {"reason": reason}], True)


def corrected(overview: Overview, place: int, column: str, answer: str, reason: str) -> Setting:
    entry = {"column": column, "answer": answer, "reason": reason}
    return Setting(("correct",), [_anchor(overview, place) | entry], True)


def _anchor(overview: Overview, place: int) -> dict[str, Any]:
    """How a decision names a row: by its id where that is enough, since an id never moves."""
    row = overview.rows[place]
    at = {"file": row.file, "row": row.number}
    if not row.id:
        return at
    namesakes = (other for other in overview.rows if other.id.casefold() == row.id.casefold())
    is_enough = all(other.cells == row.cells for other in namesakes)
    return {"id": row.id} if is_enough else {"id": row.id} | at


def different_people(rows: Sequence[Row]) -> tuple[str, ...]:
    """The key of the decision that these rows are different people. It outlasts their places."""
    cells = sorted(sorted(filter(None, map(fold, row.cells))) for row in rows)
    return NOTED, "different", hashlib.sha256(repr(cells).encode()).hexdigest()[:16]
