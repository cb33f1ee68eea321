"""Doubts about people, which only the organiser can settle. They change nothing in the pool."""

from collections.abc import Iterable, Iterator, Sequence

from bylot.core.canonical.folding import fold
from bylot.core.messages import Fault
from bylot.files.intake.address_columns import address_parts
from bylot.files.intake.addresses import Address, Addresses
from bylot.files.intake.details import detail_columns
from bylot.files.intake.doubles import Doubles, Pair
from bylot.files.intake.households import address_of
from bylot.files.intake.naming import note_on_groups
from bylot.files.table import Row, Table

_FEWEST_STRANGERS = 3
"""Two people at a house with a name and no number are more likely a couple."""


def find_doubts(
    table: Table,
    people: Sequence[int],
    id_place: int | None,
    address_places: Sequence[int],
    feature_places: Sequence[int],
) -> list[Fault]:
    """The notes on the people at these places of the table: doubles, and near addresses."""
    rows = [table.rows[place] for place in people]
    columns = detail_columns(table.columns, rows, id_place, feature_places)
    identifiable = bool(columns.names or columns.emails or columns.telephones)
    if not identifiable and not address_places:
        return []
    places = address_places or columns.address
    cells = [[row[place].strip() for row in rows] for place in places]
    addresses = Addresses(cells, address_parts([table.columns[place] for place in places], cells))
    notes = []
    if identifiable:
        doubles = Doubles(rows, columns, feature_places, addresses.of_person)
        if groups := _connected(doubles.pairs(), people):
            notes.append(note_on_groups(table, "signed-up-twice", groups))
    if address_places and (groups := _connected(_near_pairs(rows, places, addresses), people)):
        written = (address_of(table, row, places) for row in groups[0])
        spellings = list({fold(address): address for address in written}.values())
        notes.append(note_on_groups(table, "household-near-address", groups, spellings=spellings))
    if address_places and (groups := _sharing_no_number(addresses, people)):
        address = address_of(table, groups[0][0], places)
        notes.append(note_on_groups(table, "household-placeholder.shared", groups, address=address))
    return notes


def _sharing_no_number(addresses: Addresses, people: Sequence[int]) -> list[list[int]]:
    """Who shares words with no number where houses have one: "unknown" in any language."""
    groups: dict[Address, list[int]] = {}
    for place, address in zip(people, addresses.of_person, strict=True):
        if address and not address.numbers:
            groups.setdefault(address, []).append(place)
    numbered = sum(bool(address and address.numbers) for address in addresses.of_person)
    if numbered <= sum(map(len, groups.values())):
        return []
    return [group for group in groups.values() if len(group) >= _FEWEST_STRANGERS]


def _near_pairs(rows: Sequence[Row], places: Sequence[int], addresses: Addresses) -> Iterator[Pair]:
    """Pairs that link all the people at addresses which are near, and yet not one household."""
    firsts: dict[Address, int] = {}
    doubtful: set[Address] = set()
    for person, address in enumerate(addresses.of_person):
        if address and (first := firsts.setdefault(address, person)) != person:
            cells = ((rows[first][place], rows[person][place]) for place in places)
            if any(mine != theirs and fold(mine) != fold(theirs) for mine, theirs in cells):
                doubtful.add(address)
    for one, other in addresses.near_pairs():
        doubtful.update((one, other))
        yield firsts[one], firsts[other]
    for person, address in enumerate(addresses.of_person if doubtful else ()):
        if address and address in doubtful:
            yield firsts[address], person


def _connected(pairs: Iterable[Pair], people: Sequence[int]) -> list[list[int]]:
    """The groups that the pairs link, as places in the table and in its order."""
    linked: dict[int, set[int]] = {}
    for first, second in pairs:
        linked.setdefault(first, set()).add(second)
        linked.setdefault(second, set()).add(first)
    groups = []
    for start in sorted(linked):
        group = []
        waiting = [start]
        while waiting:
            if (person := waiting.pop()) in linked:
                group.append(people[person])
                waiting += linked.pop(person)
        if group:
            groups.append(sorted(group))
    return groups
