"""What the page of quotas shows for each value."""

from __future__ import annotations

from dataclasses import dataclass

import bylot
from bylot.web.rescaling import fit, most_seats, pool_seats, with_room
from bylot.web.tasks.inputs import Summary


@dataclass(frozen=True)
class Row:
    place: int
    quota: bylot.Quota
    offer: int
    """How many people in the pool have the value."""
    opening: tuple[bylot.Quota, ...] | None = None
    """If the quotas leave these people no seat: all the quotas, changed so that they do."""


def rows_of(summary: Summary) -> list[Row]:
    """A row for each quota that can be edited."""
    quotas = summary.quotas
    size = summary.size
    add_up = fit(quotas, size)
    rows = []
    for place, (quota, offer) in enumerate(zip(quotas, summary.offers, strict=True)):
        opening = None
        if add_up and offer and most_seats(quota, quotas, size) == 0:
            opening = with_room(quotas, {quota: pool_seats(offer, summary.people, size)}, size)
        if quota.role != "rest":
            rows.append(Row(place, quota, offer, opening))
    return rows
