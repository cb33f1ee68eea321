"""Every message's template and severity, by its key."""

from typing import NamedTuple

from bylot.core.messages.english import (
    application,
    assembly,
    certificates,
    cluster,
    commitments,
    derived,
    diverse,
    doubts,
    fingerprint,
    general,
    groups,
    guesses,
    infeasible,
    layout,
    members,
    methods,
    misreadings,
    plans,
    reading,
    records,
    replacements,
    report_checks,
    reserves,
    shares,
    sign_up_pages,
    sign_ups,
    solver,
    study,
    tasks,
    web_draw,
    workbooks,
)
from bylot.core.messages.severity import Severity

AREAS = (
    application,
    assembly,
    certificates,
    cluster,
    commitments,
    derived,
    diverse,
    doubts,
    fingerprint,
    general,
    guesses,
    groups,
    infeasible,
    layout,
    members,
    methods,
    misreadings,
    plans,
    reading,
    records,
    replacements,
    report_checks,
    reserves,
    shares,
    sign_up_pages,
    sign_ups,
    solver,
    study,
    tasks,
    web_draw,
    workbooks,
)
"""Each has `ERRORS`, `WARNINGS` or `NOTES`, which map keys to templates."""

SECTIONS = {"ERRORS": Severity.ERROR, "WARNINGS": Severity.WARNING, "NOTES": Severity.NOTE}


class Entry(NamedTuple):
    """One message. `fill` says what its template may hold."""

    template: str
    severity: Severity


CATALOGUE = {
    key: Entry(template, severity)
    for area in AREAS
    for section, severity in SECTIONS.items()
    for key, template in getattr(area, section, {}).items()
}
