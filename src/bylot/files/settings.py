"""The settings file of the Sortition Foundation's tools."""

from dataclasses import dataclass
from typing import Any

from bylot.core.canonical.folding import fold
from bylot.core.errors import InputError
from bylot.core.messages import Fault
from bylot.core.messages.quoting import listed, quoted, shown
from bylot.core.spelling import nearest
from bylot.files.formats.source import Source, StrPath

_COLUMNS = 'a list of headings in quotation marks, such as ["address", "postcode"]'
_KEYS: dict[str, tuple[type, str]] = {
    "id_column": (str, 'a heading in quotation marks, such as "id"'),
    "columns_to_keep": (list, _COLUMNS),
    "check_same_address": (bool, "true or false, with no quotation marks"),
    "check_same_address_columns": (list, _COLUMNS),
    "selection_algorithm": (str, 'a name in quotation marks, such as "leximin"'),
    "random_number_seed": (int, "a whole number, or 0 for a fresh seed"),
}
_FOREIGN = ("max_attempts", "solver_backend")


@dataclass(frozen=True, slots=True)
class Settings:
    """What a settings file chooses, in bylot's terms. None means that it leaves the choice open."""

    id_column: str | None
    household: tuple[str, ...]
    method: str | None
    """The Foundation's methods have the same names here. `prepare` refuses any that bylot lacks."""
    seed: str | None
    notes: tuple[Fault, ...]
    """The keys that do not apply."""


def read_settings(path: StrPath) -> Settings:
    """Read the Sortition Foundation's TOML file. Raises `InputError` with every fault found."""
    source = Source(path, None)
    keys = _parse(source)
    file = source.file
    faults: list[Fault] = []
    notes: list[Fault] = []
    for key, value in keys.items():
        if key in _KEYS:
            if not _fits(value, _KEYS[key][0]):
                message = f"{key} is {shown(repr(value))}. Write {_KEYS[key][1]}."
                faults.append(Fault("bad-setting", message, file))
        elif isinstance(value, dict) and not value.keys().isdisjoint(_KEYS):
            message = f"Settings are not read under a heading. Delete the line [{shown(key)}]."
            faults.append(Fault("bad-setting", message, file))
        elif (close := nearest(key, _KEYS, 0.85)) is not None:
            # Passing over a misspelt key could seat two people of one household.
            message = f"There is no setting {quoted(key)}. The nearest is {close}. Correct it."
            faults.append(Fault("unknown-setting", message, file))
        elif key not in _FOREIGN:
            message = f"The setting {quoted(key)} is unknown, and was not used."
            notes.append(Fault("unused-setting", message, file))
    if faults:
        raise InputError(*faults)
    if foreign := [key for key in _FOREIGN if key in keys]:
        message = f"Not used, since bylot has no such choice: {listed(foreign)}."
        notes.append(Fault("unused-setting", message, file))
    if keys.get("columns_to_keep"):
        message = "columns_to_keep is not used: the saved tables keep every column of the pool."
        notes.append(Fault("unused-setting", message, file))
    household = _household(keys, file, notes)
    method = fold(keys.get("selection_algorithm", ""))
    seed = keys.get("random_number_seed")
    return Settings(
        keys.get("id_column") or None,
        household,
        method or None,
        str(seed) if seed else None,
        tuple(notes),
    )


def _parse(source: Source) -> dict[str, Any]:
    import tomllib

    try:
        return tomllib.loads(source.decoded())
    except (ValueError, RecursionError) as error:
        message = f'This is not a TOML file: {error}. Write each setting as in id_column = "id".'
        raise InputError(Fault("bad-settings", message, source.file)) from None


def _fits(value: object, kind: type) -> bool:
    items = value if isinstance(value, list) else ()
    return type(value) is kind and all(isinstance(item, str) for item in items)


def _household(keys: dict[str, Any], file: str, notes: list[Fault]) -> tuple[str, ...]:
    columns = tuple(keys.get("check_same_address_columns", ()))
    if keys.get("check_same_address"):
        if not columns:
            message = (
                "check_same_address is true, but check_same_address_columns names no column. "
                "List the columns of the address, or make it false."
            )
            raise InputError(Fault("bad-setting", message, file))
        return columns
    if columns:
        message = "check_same_address_columns is not used, since check_same_address is not true."
        notes.append(Fault("unused-setting", message, file))
    return ()
