"""The text of an assembly's file as an `Assembly`, or every mistake that it shows by itself."""

from collections.abc import Iterator

from bylot.core.canonical.folding import fold, fold_heading
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.core.spelling import trim
from bylot.files.assembly.dates import ORDERS, SYSTEMS
from bylot.files.assembly.description import Amendment, Assembly, Choice, FeatureRule, PoolFile
from bylot.files.assembly.keys import Keys
from bylot.files.assembly.syntax import parse_toml
from bylot.files.formats.text import check_encoding
from bylot.files.intake.problem import size_faults
from bylot.files.table import abridged

_SETTINGS = (
    "name",
    "organiser",
    "date",
    "seats",
    "pool",
    "quotas",
    "id",
    "household",
    "pool_sheet",
    "quota_sheet",
    "encoding",
    "date_order",
    "method",
    "reserves",
)
_TABLES = ("eligible", "features", "groups", "leave_out", "correct")
_OF_A_FILE = ("file", "sheet", "encoding", "id_prefix", "columns")
_OF_A_ROW = ("id", "row", "file", "sheet")
_OF_AGES = ("on", "date_order", "date_system", "bands")
_OF_A_FEATURE = ("column", "values", *_OF_AGES, "lookup", "lookup_columns", "unknown", "unmatched")


def parse_assembly(text: str, file: str) -> Assembly:
    """Raises `InputError`. Whether the columns and values exist is not checked here."""
    data, lines = parse_toml(text, file)
    faults: list[Fault] = []
    keys = Keys(data, (), lines, faults)
    keys.allow(_SETTINGS + _TABLES)
    keys.require("pool", "files")
    keys.require("quotas", "file")
    if data.get("pool") == []:
        keys.wrong("pool", "files")
    assembly = Assembly(
        pool=tuple(map(_pool_file, keys.tables("pool", "files", shorthand="file"))),
        quotas=keys.text("quotas", "file") or "",
        name=keys.text("name"),
        organiser=keys.text("organiser"),
        date=keys.date("date"),
        seats=_seats(keys),
        id=keys.text("id", "heading"),
        household=keys.cells("household", "headings"),
        pool_sheet=keys.text("pool_sheet"),
        quota_sheet=keys.text("quota_sheet"),
        encoding=_encoding(keys),
        date_order=keys.one_of("date_order", ORDERS, "date-order"),
        method=keys.text("method"),
        reserves=keys.whole("reserves", 0),
        eligible=_eligible(keys.table("eligible", "eligible")),
        features=tuple(_features(keys.table("features", "features"))),
        groups=keys.table("groups", "groups").data,
        leave_out=tuple(map(_left_out, keys.tables("leave_out", "amendments"))),
        correct=tuple(map(_correction, keys.tables("correct", "amendments"))),
        lines=lines,
    )
    if faults:
        raise InputError(*abridged(faults))
    return assembly


def _seats(keys: Keys) -> int | None:
    seats = keys.whole("seats", 1)
    _place(keys, "seats", size_faults(seats))
    return seats


def _encoding(keys: Keys) -> str | None:
    encoding = keys.text("encoding")
    try:
        check_encoding(encoding)
    except InputError as error:
        _place(keys, "encoding", list(error.faults))
    return encoding


def _place(keys: Keys, name: str, faults: list[Fault]) -> None:
    """Refuse a key for what would be wrong with its flag."""
    for fault in faults:
        keys.refuse(Message("bad-key.refused", key=keys.spelt(name), reason=fault.message), name)


def _pool_file(keys: Keys) -> PoolFile:
    keys.allow(_OF_A_FILE, _SETTINGS)
    keys.require("file", "file")
    columns = keys.table("columns", "columns")
    return PoolFile(
        file=keys.text("file", "file") or "",
        sheet=keys.text("sheet"),
        encoding=_encoding(keys),
        id_prefix=keys.text("id_prefix") or "",
        columns={heading: columns.text(heading, "heading") or "" for heading in columns.data},
    )


def _eligible(keys: Keys) -> dict[str, tuple[str, ...]]:
    for heading, answers in keys.data.items():
        if answers == []:
            keys.wrong(heading, "answers")
    _refuse_repeats(keys)
    return {heading: keys.cells(heading, "answers") for heading in keys.data}


def _refuse_repeats(keys: Keys) -> None:
    """TOML tells keys apart by their letter case, and headings are not."""
    firsts: dict[str, str] = {}
    for name in keys.data:
        if (first := firsts.setdefault(fold_heading(name), name)) != name:
            keys.refuse(Message("repeated-key", key=keys.spelt(name), other=first), name)


def _features(tables: Keys) -> Iterator[FeatureRule]:
    _refuse_repeats(tables)
    for name in tables.data:
        keys = tables.table(name, "feature")
        keys.allow(_OF_A_FEATURE, _SETTINGS)
        for other in _OF_AGES:
            if "lookup" in keys.data and other in keys.data:
                keys.refuse(Message("bad-key.lookup", key=keys.spelt(other)), other)
        lookup_columns = keys.cells("lookup_columns", "two-headings")
        if "lookup_columns" in keys.data:
            keys.require("lookup", "file")
            if len(lookup_columns) != 2:
                keys.wrong("lookup_columns", "two-headings")
        system = keys.one_of("date_system", list(map(str, SYSTEMS)), "date-system")
        bands = keys.table("bands", "bands")
        yield FeatureRule(
            name=name,
            column=keys.text("column", "heading") or name,
            values=_values(keys.table("values", "values")),
            on=keys.date("on"),
            date_order=keys.one_of("date_order", ORDERS, "date-order"),
            date_system=int(system) if system else None,
            bands={value: bands.text(value) or "" for value in bands.data},
            lookup=keys.text("lookup", "file"),
            lookup_columns=lookup_columns,
            unknown=_choice(keys, "unknown") or Choice.REFUSE,
            unmatched=_choice(keys, "unmatched"),
        )


def _values(keys: Keys) -> dict[str, tuple[str, ...]]:
    values = {value: keys.cells(value, "answers") for value in keys.data}
    meanings: dict[str, str] = {}
    for value, answers in values.items():
        for answer in answers:
            other = meanings.setdefault(fold(answer), value)
            if fold(other) != fold(value):
                message = Message(
                    "bad-key.twice", key=keys.spelt(value), answer=answer, other=other
                )
                keys.refuse(message, value)
    return values


def _choice(keys: Keys, name: str) -> Choice | str | None:
    text = keys.text(name, "choice")
    return text and next((choice for choice in Choice if choice.value == fold(text)), trim(text))


def _left_out(keys: Keys) -> Amendment:
    keys.allow((*_OF_A_ROW, "reason"), _SETTINGS)
    return _amendment(keys, None, "")


def _correction(keys: Keys) -> Amendment:
    keys.allow((*_OF_A_ROW, "column", "answer", "reason"), _SETTINGS)
    keys.require("column", "heading")
    keys.require("answer", "text")
    return _amendment(keys, keys.text("column", "heading"), keys.cell("answer") or "")


def _amendment(keys: Keys, column: str | None, answer: str) -> Amendment:
    if "row" not in keys.data:
        keys.require("id", "person")
    keys.require("reason", "reason")
    reason = keys.text("reason", "reason") or ""
    if "file" in keys.data or "sheet" in keys.data:
        keys.require("row", "positive")
    file = keys.text("file", "file")
    return Amendment(
        keys.cell("id"), keys.whole("row", 1), reason, column, answer, file, keys.text("sheet")
    )
