"""Doubts about people, which only the organiser can settle."""

from collections.abc import Sequence

from bylot.core.messages import Fault
from bylot.files.table import Table


def find_doubts(
    table: Table,
    people: Sequence[int],
    id_place: int | None,
    address_places: Sequence[int],
    feature_places: Sequence[int],
) -> list[Fault]:
    """The notes on the people at these places of the table."""
    return []
