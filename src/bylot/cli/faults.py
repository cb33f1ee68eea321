"""Faults and notes as JSON, with all the rows of which their sentences name only the first."""

from dataclasses import asdict

from bylot.core.messages import Fault


def fault_json(fault: Fault) -> dict[str, object]:
    """The fault's attributes, and its `rows` and `groups` of rows if it has any."""
    rows = fault.fields.get("rows")
    if not isinstance(rows, list) or not all(isinstance(row, int) for row in rows):
        return asdict(fault)
    keys = (key for key in ("rows", "groups") if key in fault.fields)
    return asdict(fault) | {key: plain_rows(fault.fields[key]) for key in keys}


def plain_rows(rows: object) -> object:
    """Row numbers, or lists of them. One that needs its sheet or file named becomes text."""
    if isinstance(rows, list):
        return list(map(plain_rows, rows))
    return rows if str(rows).isdecimal() else str(rows)
