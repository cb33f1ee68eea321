"""Which rows of a pool are people, and which are titles, remarks or left-over formulas."""

from collections.abc import Sequence

import numpy as np

from bylot.core.arrays import IntArray
from bylot.core.canonical.folding import fold
from bylot.core.messages import Fault, Message
from bylot.core.spelling import trim
from bylot.files.intake.lookalikes import is_comment, is_email, is_total
from bylot.files.intake.values import BLANK, FeatureColumn, KnownValues
from bylot.files.table import Row, Table, filled, likewise


def find_people(
    table: Table,
    features: Sequence[FeatureColumn],
    codes: IntArray,
    id_place: int | None,
    faults: list[Fault],
    notes: list[Fault],
    *,
    ids_needed: bool = True,
) -> list[int]:
    """The places of the rows that are people. Every other row is noted or refused.

    Unless `ids_needed`, a person with no id is among them.
    """
    if table.header_number is None:
        return _every_record(table, id_place, faults)
    known = (codes >= 0).sum(axis=1).tolist()
    complete = (codes != BLANK).all(axis=1).tolist()
    named = [id_place is None or bool(trim(row[id_place])) for row in table.rows]
    sure = np.flatnonzero(np.logical_and(known, named))
    last = int(sure[-1]) if len(sure) else len(table.rows)
    wordy_ids = id_place is not None and any(
        " " in trim(table.rows[place][id_place]) for place in sure[:100]
    )
    quotas = (quota for feature in features for quota in feature.quotas.values())
    values = KnownValues(quotas)
    personal = [] if all(named) else _personal_columns(table, sure[:100].tolist(), features)
    personal = [place for place in personal if place != id_place]
    people = []
    nameless = []
    unsplit = []
    leftovers = []
    remarks = []
    headers = []
    for place, (number, row) in enumerate(zip(table.numbers, table.rows, strict=True)):
        if named[place] and known[place]:
            people.append(place)
        elif features and table.repeats_header(row, (feature.place for feature in features)):
            headers.append((number, row))
        elif _is_unsplit(row, features):
            unsplit.append(number)
        elif named[place]:
            is_remark = _is_remark(table, row, features, id_place, wordy_ids, place > last)
            if is_remark and values.features_in(row) < 2:
                remarks.append((number, row))
            else:
                people.append(place)
        else:
            # Formulas dragged below the data give values, but no name or address.
            by_values = 2 * known[place] > len(features) and (place < last or not personal)
            by_name = _has_details(row, personal, known[place] or values.features_in(row) > 1)
            if not ((known[place] and complete[place]) or by_values or by_name):
                leftovers.append((number, row))
            elif ids_needed:
                nameless.append(number)
            else:
                people.append(place)
    faults += without_id(table, nameless, id_place)
    if unsplit:
        message = Message("blank-value.unsplit", likewise=likewise(unsplit))
        faults.append(table.fault_of(message, unsplit[0]))
    notes += table.passed_over(leftovers, "passed-over.incomplete")
    notes += table.passed_over(remarks, "passed-over.not-a-person")
    notes += table.passed_over(headers, "passed-over.header-again")
    table.claim((number for number, _ in headers), "header")
    table.claim(nameless + unsplit, "refused")
    table.claim((number for number, _ in leftovers), "incomplete")
    table.claim((number for number, _ in remarks), "remark")
    if features:
        faults += _hidden_people(table, features)
    return people


def _is_unsplit(row: Row, features: Sequence[FeatureColumn]) -> bool:
    """Whether the row is a person's line of a CSV file, pasted into one cell."""
    first, *others = filled(row) or [""]
    pieces = 1 + max(map(first.count, ",;\t|"))
    if others or not features or not 1 < len(row) < 2 * pieces or is_comment(first):
        return False
    return all(feature.is_inside(first.replace('"', "")) for feature in features)


def _personal_columns(
    table: Table, people: Sequence[int], features: Sequence[FeatureColumn]
) -> list[int]:
    """The places of columns such as a name or an address, in which these people mostly differ."""
    others = set(range(len(table.columns))) - {feature.place for feature in features}
    cells = {at: {table.rows[person][at] for person in people} - {""} for at in sorted(others)}
    return [at for at, different in cells.items() if 2 * len(different) > len(people)]


def _has_details(row: Row, personal: Sequence[int], has_values: int) -> bool:
    """Whether a row has enough of what someone typed about themselves to be a person."""
    cells = filled(row)
    if not has_values and (is_comment(cells[0]) or is_total(cells[0])):
        return False
    details = filled(row[place] for place in personal)
    details = [cell for cell in details if any(map(str.isalpha, cell)) and cell[0] != "#"]
    if len(cells) > 1 and any(map(is_email, cells)):
        return True
    return len(details) >= (1 if has_values else max(2, min(3, len(personal))))


def _every_record(table: Table, id_place: int | None, faults: list[Fault]) -> list[int]:
    named = [id_place is None or bool(trim(row[id_place])) for row in table.rows]
    nameless = [number for number, has_id in zip(table.numbers, named, strict=True) if not has_id]
    faults += without_id(table, nameless, id_place)
    return [place for place, has_id in enumerate(named) if has_id]


def without_id(table: Table, numbers: Sequence[int], id_place: int | None) -> list[Fault]:
    """The refusal, if one is due, of the people in the rows with these numbers."""
    message = Message("blank-id", likewise=likewise(numbers))
    return [table.fault_of(message, numbers[0], id_place)] if numbers else []


def _is_remark(
    table: Table,
    row: Row,
    features: Sequence[FeatureColumn],
    id_place: int | None,
    wordy_ids: bool,
    below_data: bool,
) -> bool:
    """Whether a row that has no known value is something other than a person."""
    if not features:
        return False
    cells = filled(row)
    if is_comment(cells[0]) or (below_data and is_total(cells[0])):
        return True
    if len(cells) > 1 or len(table.columns) == 1:
        return False
    sentence = " " in cells[0] and not wordy_ids
    if id_place is not None:
        return sentence or (below_data and not wordy_ids and not any(map(str.isdigit, cells[0])))
    return (sentence or below_data) and not any(feature.resembles(row) for feature in features)


def _hidden_people(table: Table, features: Sequence[FeatureColumn]) -> list[Fault]:
    """People who would be lost: sorted above the header, or between two stray quotation marks."""
    faults = []
    above = [
        number
        for number, row in table.titles
        if all(fold(row[feature.place]) in feature.known for feature in features)
    ]
    if above:
        message = Message("above-header.person", likewise=likewise(above))
        faults.append(table.fault_of(message, above[0]))
    for number, row in zip(table.numbers, table.rows, strict=True):
        if "\n" not in (text := "".join(row)) and "\r" not in text:
            continue
        for place, cell in enumerate(row):
            if (
                len(cell.splitlines()) > 1
                and max(map(cell.count, ",;\t|")) >= max(1, len(row) - 1)
                and all(feature.is_inside(cell) for feature in features)
            ):
                faults.append(table.fault_of(Message("stray-quote.swallowed"), number, place))
    return faults
