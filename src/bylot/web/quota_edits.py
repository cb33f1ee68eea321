"""Saving an assembly's quotas. The caller holds `AppState.lock`."""

from __future__ import annotations

import csv
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import UTC, datetime

import bylot
from bylot.core.messages import Fault, Message
from bylot.web.assemblies import Outdated
from bylot.web.rescaling import pool_seats, rescaled, with_room
from bylot.web.schema.assembly import Assembly, Scaling
from bylot.web.schema.inputs import Decision, Inputs
from bylot.web.state import AppState
from bylot.web.store import upload_of

Figure = tuple[str, str, str]
"""A feature, a value, and the population's figure as it was typed."""

_APPORTIONED = "Quotas from percentages"


def as_edited_on(state: AppState, number: int, version: str, page: str) -> Assembly:
    """`Assemblies.as_shown`, for a page that saves again and again. Raises `Outdated`."""
    assembly = state.store.assembly(number)
    is_latest = version in ("", str(assembly.version))
    if not is_latest and (not page or assembly.editor != (page, assembly.version)):
        raise Outdated
    return replace(assembly, editor=(page, assembly.version + 1))


def edit(state: AppState, assembly: Assembly, size: int, quotas: Sequence[bylot.Quota]) -> None:
    """Use these quotas, and remember the user's own."""
    edited = replace(assembly, unedited=assembly.unedited or assembly.inputs.quotas)
    state.assemblies.change(*_with_quotas(state, edited, size, quotas, "Edited quotas"))


def undo(state: AppState, assembly: Assembly) -> None:
    if assembly.unedited is not None:
        inputs = replace(assembly.inputs, quotas=assembly.unedited)
        state.assemblies.change(replace(assembly, inputs=inputs, unedited=None), {})


def rescale(
    state: AppState, assembly: Assembly, quotas: Sequence[bylot.Quota], old: int, new: int
) -> None:
    """Change the seats. Several changes in a row all start from the first quotas, and not drift."""
    origin = assembly.scaling
    if origin is not None and origin.result == _fingerprint(quotas, old):
        old = origin.size
        quotas = [
            replace(quota, min=low, max=high, min_flex=low_flex, max_flex=high_flex)
            for quota, (low, high, low_flex, high_flex) in zip(quotas, origin.bounds, strict=True)
        ]
    is_same = old == new and origin is not None and origin.result[0] != new
    made = quotas if is_same else rescaled(quotas, old, new)
    bounds = tuple((quota.min, quota.max, quota.min_flex, quota.max_flex) for quota in quotas)
    scaling = Scaling(old, bounds, _fingerprint(made, new))
    assembly = replace(assembly, unedited=None, scaling=scaling)
    state.assemblies.change(*_with_quotas(state, assembly, new, made, "Rescaled quotas"))


def follow_figures(assembly: Assembly) -> bool:
    """Whether the quotas are all just as `apportion` made them, so that it can make them again."""
    quotas = assembly.inputs.quotas
    is_untouched = quotas is not None and quotas.name == _APPORTIONED
    return is_untouched and bool(assembly.percentages) and not groups_of(assembly.inputs)


def apportion(
    state: AppState, assembly: Assembly, size: int, counts: Mapping[str, Mapping[str, int]]
) -> None:
    """Use the quotas that the assembly's `percentages` give. Raises `InputError`.

    A value that is left blank may have up to its share of the pool, which `counts` tells.
    """
    given = [figure for figure in assembly.percentages if figure[2]]
    heading = "count" if assembly.head_counts else "percent"
    with state.store.scratch() as scratch:
        with (scratch / "shares.csv").open("w", encoding="utf-8", newline="") as stream:
            csv.writer(stream).writerows([("feature", "value", heading), *given])
        try:
            quotas, _ = bylot.read_percentages(scratch / "shares.csv", size, slack=assembly.slack)
        except bylot.InputError as error:
            raise bylot.InputError(*(_placed(fault, given) for fault in error.faults)) from None
    # Where the figures name a value that nobody has, a blank one may be its other spelling.
    doubtful = {feature for feature, value, _ in given if value not in counts.get(feature, ())}
    order = list(dict.fromkeys(quota.feature for quota in quotas))
    rooms = {}
    for feature, value, text in assembly.percentages:
        is_blank = not text and feature in order and feature not in doubtful
        if is_blank and counts[feature].get(value):
            seats = pool_seats(counts[feature][value], sum(counts[feature].values()), size)
            rooms[bylot.Quota(feature, value, 0, 0)] = seats
    whole = sorted([*quotas, *rooms], key=lambda quota: order.index(quota.feature))
    made = with_room(whole, rooms, size)
    assembly = replace(assembly, unedited=None)
    state.assemblies.change(*_with_quotas(state, assembly, size, made, _APPORTIONED))


def with_group(inputs: Inputs, name: str, table: dict[str, object] | None) -> Inputs:
    """The inputs with this table of the assembly's file for a crossed quota, or with none."""
    key = ("groups", name)
    decisions = [each for each in inputs.decisions if each.key != key]
    if table is not None:
        last = max((each.number for each in inputs.decisions), default=0)
        fresh = Decision(last + 1, datetime.now(UTC), key, table)
        old = next((each for each in inputs.decisions if each.key == key), fresh)
        decisions.append(replace(old, value=table))
    return replace(inputs, decisions=tuple(sorted(decisions, key=lambda each: each.number)))


def groups_of(inputs: Inputs) -> dict[str, dict[str, object]]:
    return {each.key[1]: each.value for each in inputs.decisions if each.key[0] == "groups"}


def quota_file(state: AppState, quotas: Sequence[bylot.Quota]) -> bytes:
    with state.store.scratch() as scratch:
        bylot.write_quotas(quotas, scratch / "quotas.csv")
        return (scratch / "quotas.csv").read_bytes()


def _with_quotas(
    state: AppState, assembly: Assembly, size: int, quotas: Sequence[bylot.Quota], name: str
) -> tuple[Assembly, dict[str, bytes]]:
    """The assembly with these quotas, and their file. A group's bounds stay with its rule."""
    content = quota_file(state, [quota for quota in quotas if quota.role == "value"])
    upload = upload_of("quotas", name, content)
    inputs = replace(assembly.inputs, quotas=upload, size=size)
    groups = groups_of(inputs)
    for quota in quotas:
        if quota.role == "group":
            table = groups[quota.feature] | {"min": quota.min, "max": quota.max}
            inputs = with_group(inputs, quota.feature, table)
    return replace(assembly, inputs=inputs), {upload.file: content}


def _fingerprint(quotas: Sequence[bylot.Quota], size: int) -> tuple[int, ...]:
    return (size, *(bound for quota in quotas for bound in (quota.min, quota.max)))


def _placed(fault: bylot.Fault, figures: Sequence[Figure]) -> bylot.Fault:
    """The fault, placed by its feature and value, since the user saw no file and no rows."""
    if fault.code == "bad-share" and fault.row is not None:
        feature, value, _ = figures[fault.row - 2]
        message = Message("bad-share.typed", feature=feature, value=value, reason=fault.message)
        return Fault.of(message)
    return Fault(fault.code, fault.message)
