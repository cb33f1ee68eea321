"""The settings file of the Sortition Foundation's tools."""

from dataclasses import dataclass
from typing import Any

from bylot.core.canonical.folding import fold
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.core.spelling import nearest
from bylot.files.formats.source import Source, StrPath

_KEYS: dict[str, tuple[type, str]] = {
    "id_column": (str, "setting-form.heading"),
    "columns_to_keep": (list, "setting-form.columns"),
    "check_same_address": (bool, "setting-form.switch"),
    "check_same_address_columns": (list, "setting-form.columns"),
    "selection_algorithm": (str, "setting-form.method"),
    "random_number_seed": (int, "setting-form.seed"),
}
"""Each setting's type, and the key of the phrase that describes it."""
_FOREIGN = ("max_attempts", "solver_backend")  # The Foundation's, with no like in bylot.
_MOST_CHARACTERS = 100_000
_MOST_DOTS = 1_000  # tomllib's time and memory grow as the square of the dots in a key.


@dataclass(frozen=True, slots=True)
class Settings:
    """What a settings file chooses, in bylot's terms. None means that it leaves the choice open.

    Attributes
    ----------
    id_column : str or None
        The heading of people's ids.
    household : tuple of str
        The headings that make an address, or none if households do not matter.
    method : str or None
        The Foundation's methods have the same names here. `prepare` refuses any that bylot lacks.
    seed : str or None
        The file's seed as text. Its 0, which asks for a fresh seed, is None.
    notes : tuple of Fault
        The keys that do not apply.
    """

    id_column: str | None
    household: tuple[str, ...]
    method: str | None
    seed: str | None
    notes: tuple[Fault, ...]


def read_settings(path: StrPath) -> Settings:
    """Read the settings file of the Sortition Foundation's tools.

    Parameters
    ----------
    path : str or path
        A TOML file.

    Returns
    -------
    Settings
        Its `id_column` and `household` are for `read_problem`, its `method` for `prepare` and its
        `seed` for the draw. Each is None or empty where the file leaves the choice open. Its
        `notes` name the keys that do not apply.

    Raises
    ------
    InputError
        With every fault found. A key that looks like a misspelt setting is a fault.

    Examples
    --------
    >>> lines = ["check_same_address = true", 'check_same_address_columns = ["address"]']
    >>> bylot.publish_file("settings.toml", "\\n".join(lines).encode())
    >>> settings = bylot.read_settings("settings.toml")
    >>> settings.household, settings.method
    (('address',), None)
    """
    source = Source(path, None)
    keys = _parse(source)
    file = source.file
    faults: list[Fault] = []
    notes: list[Fault] = []
    for key, value in keys.items():
        if key in _KEYS:
            kind, form = _KEYS[key]
            if not _fits(value, kind):
                message = Message(
                    "bad-setting.type", setting=key, value=repr(value), form=Message(form)
                )
                faults.append(Fault.of(message, file))
        elif isinstance(value, dict) and not value.keys().isdisjoint(_KEYS):
            faults.append(Fault.of(Message("bad-setting.heading", heading=key), file))
        elif (close := nearest(key, _KEYS, 0.85)) is not None:
            # Passing over a misspelt key could seat two people of one household.
            faults.append(Fault.of(Message("unknown-setting", setting=key, nearest=close), file))
        elif key not in _FOREIGN:
            notes.append(Fault.of(Message("unused-setting.unknown", setting=key), file))
    if faults:
        raise InputError(*faults)
    if foreign := [key for key in _FOREIGN if key in keys]:
        notes.append(Fault.of(Message("unused-setting.foreign", settings=foreign), file))
    if keys.get("columns_to_keep"):
        notes.append(Fault.of(Message("unused-setting.columns"), file))
    household = _household(keys, file, notes)
    method = fold(keys.get("selection_algorithm", ""))
    seed = keys.get("random_number_seed")
    return Settings(
        id_column=keys.get("id_column") or None,
        household=household,
        method=method or None,
        seed=str(seed) if seed else None,
        notes=tuple(notes),
    )


def _parse(source: Source) -> dict[str, Any]:
    import tomllib

    text = source.decoded()
    if len(text) > _MOST_CHARACTERS or text.count(".") > _MOST_DOTS:
        message = Message("bad-settings.long", characters=_MOST_CHARACTERS, dots=_MOST_DOTS)
        raise InputError(Fault.of(message, source.file))
    try:
        keys = tomllib.loads(text)
        repr(keys)  # Python can parse numbers and nestings that it cannot write in a message.
        return keys
    except tomllib.TOMLDecodeError as error:
        message = Message("bad-settings", reason=str(error))
    except (ValueError, RecursionError):
        message = Message("bad-settings.value")
    raise InputError(Fault.of(message, source.file))


def _fits(value: object, kind: type) -> bool:
    items = value if isinstance(value, list) else ()
    return type(value) is kind and all(isinstance(item, str) for item in items)


def _household(keys: dict[str, Any], file: str, notes: list[Fault]) -> tuple[str, ...]:
    columns = tuple(keys.get("check_same_address_columns", ()))
    if keys.get("check_same_address"):
        if not columns:
            raise InputError(Fault.of(Message("bad-setting.no-address"), file))
        return columns
    if columns:
        notes.append(Fault.of(Message("unused-setting.address"), file))
    return ()
