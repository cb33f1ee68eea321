"""Putting a pool, its quotas and a size together, or saying everything that is wrong."""

from collections.abc import Iterable, Sequence
from numbers import Real

import numpy as np

from bylot.core import limits
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.core.problem import Problem
from bylot.core.quotas import Quota
from bylot.files.intake.doubts import find_doubts
from bylot.files.intake.households import find_households
from bylot.files.intake.identity import find_id_column, identify, unused_numbers
from bylot.files.intake.options import Options
from bylot.files.intake.people import find_people
from bylot.files.intake.values import FeatureColumn
from bylot.files.table import Table, abridged, rejoined


def assemble(
    pool: Table,
    quotas: Sequence[Quota],
    options: Options,
    earlier_faults: Iterable[Fault],
    earlier_notes: Iterable[Fault],
) -> Problem:
    """The problem, or an `InputError` with the earlier faults and all that are found here."""
    faults = [*earlier_faults]
    notes = [*earlier_notes, *pool.notes]
    size = fixed_size(quotas, faults) if options.size is None and not faults else options.size
    faults += size_faults(size)
    features = tuple(dict.fromkeys(quota.feature for quota in quotas))
    columns = _feature_columns(pool, features, quotas, faults)
    id_place = find_id_column(pool, options.id_column, faults, notes)
    headings = rejoined(household_headings(options.household), pool.places)
    purpose = Message("purpose.households")
    address = [pool.place(heading, purpose, faults) for heading in headings]

    codes = np.empty((len(pool.rows), len(columns)), np.int64)
    for feature, column in enumerate(columns):
        codes[:, feature] = column.codes(pool.rows)
    people = find_people(pool, columns, codes, id_place, faults, notes)
    people, ids = identify(pool, people, id_place, faults, notes)
    pool.claim((pool.numbers[place] for place in people), "people")
    if len(people) > limits.MOST_PEOPLE:
        message = Message("over-limit.people", count=len(people), limit=limits.MOST_PEOPLE)
        raise InputError(pool.fault_of(message))
    if not people:
        faults.append(pool.fault_of(Message("no-people.table")))
    codes = codes[people]
    for feature, column in enumerate(columns):
        faults += column.faults(pool, people, codes[:, feature])
    if faults or size is None:
        raise InputError(*abridged(faults))
    address_places = [place for place in address if place is not None]
    households = find_households(pool, people, address_places, notes)
    feature_places = [column.place for column in columns]
    if id_place is None:
        notes += unused_numbers(pool, people, [*feature_places, *address_places])
    notes += find_doubts(pool, people, id_place, address_places, feature_places)
    return Problem(
        ids=tuple(ids),
        features=features,
        quotas=tuple(quotas),
        size=int(size),
        codes=codes,
        households=households,
        columns=pool.columns,
        rows=tuple(pool.rows[place] for place in people),
        notes=abridged(notes),
        id_column=None if id_place is None else pool.columns[id_place],
        household_columns=tuple(pool.columns[place] for place in address_places),
    )


def household_headings(household: str | Sequence[str]) -> list[str]:
    """The option, which may be one heading or several, as a list."""
    return [household] if isinstance(household, str) else list(map(str, household or ()))


def known_size(size: int | None) -> int | None:
    """The number of seats, if a sound one is given."""
    return None if size is None or size_faults(size) else int(size)


def size_faults(size: object) -> list[Fault]:
    """What is wrong with this number of seats, if one is given."""
    if size is None:
        return []
    if isinstance(size, bool) or not isinstance(size, Real) or size % 1 != 0 or size < 1:
        return [Fault.of(Message("bad-size", size=repr(size)))]
    if not size <= limits.MOST_SEATS:
        return [Fault.of(Message("over-limit.seats", size=str(size), limit=limits.MOST_SEATS))]
    return []


def fixed_size(quotas: Sequence[Quota], faults: list[Fault]) -> int | None:
    """The only size that the quotas allow."""
    lows: dict[str, int] = {}
    highs: dict[str, int] = {}
    for quota in quotas:
        lows[quota.feature] = lows.get(quota.feature, 0) + quota.min
        highs[quota.feature] = highs.get(quota.feature, 0) + quota.max
    low = max(lows.values())
    high = min(highs.values())
    if low == high:
        return low
    if low < high:
        message = Message("no-size.range", low=low, high=high)
    else:
        needing = max(lows, key=lows.__getitem__)
        allowing = min(highs, key=highs.__getitem__)
        message = Message(
            "no-size.conflict", needing=needing, low=low, allowing=allowing, high=high
        )
    faults.append(Fault.of(message, quotas[0].file))
    return None


def _feature_columns(
    pool: Table, features: Sequence[str], quotas: Sequence[Quota], faults: list[Fault]
) -> list[FeatureColumn]:
    """The columns of those features that the pool has."""
    columns = []
    owners: dict[int, Quota] = {}
    for feature in features:
        own = {place: quota for place, quota in enumerate(quotas) if quota.feature == feature}
        first = next(iter(own.values()))
        purpose = Message("purpose.feature", file=first.file, row=first.row)
        place = pool.place(feature, purpose, faults)
        if place is None:
            continue
        if (other := owners.setdefault(place, first)) is not first:
            message = Message(
                "repeated-feature", feature=feature, other=other.feature, other_row=other.row
            )
            faults.append(Fault.of(message, first.file, first.row))
            continue
        columns.append(FeatureColumn(place, own))
    return columns
