"""Reading JSON that anyone may have written, into the types that it should have."""

import math
from collections.abc import Mapping
from dataclasses import Field, asdict, fields, is_dataclass
from functools import cache
from types import NoneType, UnionType
from typing import Any, TypeVar, cast, get_args, get_origin, get_type_hints

from bylot.core.messages.quoting import quoted

PROCEDURES = ("bylot-1", "bylot-2")
"""The ways in which a plan and a seed become panels. A change to any panel needs a new one."""
PROCEDURE = PROCEDURES[-1]
"""The latest. Each plan names its own."""

Data = Mapping[str, Any]
Digests = tuple[tuple[str, str], ...]
"""Pairs of a name and a digest, in the order of the names."""
Shape = TypeVar("Shape")

_LARGEST = 2**53  # Digests count numbers as doubles, which hold no larger whole number exactly.
_NAMES = {bool: "true or false", int: "a whole number", float: "a number", str: "text"}
_hints = cache(get_type_hints)


class DamagedError(ValueError):
    """Stored data breaks one of its format's rules. The message is one sentence."""


def require(kept: object, rule: str) -> None:
    """Raise `DamagedError` with this sentence unless the rule is kept."""
    if not kept:
        raise DamagedError(rule)


def since(format: int) -> dict[str, int]:
    """The `metadata` of a key that documents have from this format on.

    A document is a dataclass with a field `format`. To give it a key, add a field with this and a
    default, which documents of earlier formats get.
    """
    return {"since": format}


def latest_format(shape: Any) -> int:
    """The latest format that this kind of document has."""
    return max(map(_first_format, fields(shape)))


def document_data(document: Any) -> dict[str, Any]:
    """A document as it is stored and digested: with the keys of its own format."""
    keys = _keys(document, document.format)
    return {key: _plain(getattr(document, key)) for key in keys}


def _plain(item: Any) -> Any:
    if isinstance(item, tuple):
        return tuple(map(_plain, item))
    return asdict(item) if is_dataclass(item) and not isinstance(item, type) else item


def _first_format(key: Field[Any]) -> int:
    return int(key.metadata.get("since", 1))


def _keys(shape: Any, format: int) -> list[str]:
    return [key.name for key in fields(shape) if _first_format(key) <= format]


def parse(shape: type[Shape], data: object, name: str) -> Shape:
    """A dataclass from an object with exactly its keys. Lists become tuples."""
    return cast(Shape, _parse(shape, data, name))


def _parse(shape: Any, data: Any, name: str) -> Any:
    if shape in _NAMES:
        if shape in (int, float) and type(data) in (int, float):
            whole = abs(data) <= _LARGEST and data == math.floor(data)
            if whole or (shape is float and type(data) is float and math.isfinite(data)):
                return shape(data)
        elif type(data) is shape:
            return data
        raise DamagedError(f"{quoted(name)} must be {_NAMES[shape]}.")
    origin = get_origin(shape)
    parts = get_args(shape)
    if origin is UnionType and parts[1:] == (NoneType,):
        return None if data is None else _parse(parts[0], data, name)
    if origin is Mapping or is_dataclass(shape):
        require(isinstance(data, Mapping), f"{quoted(name)} must be an object.")
        return data if origin is Mapping else _dataclass(shape, data, name)
    require(isinstance(data, list | tuple), f"{quoted(name)} must be a list.")
    if parts[1:] == (...,):
        return tuple(_parse(parts[0], item, name) for item in data)
    parts = parts or tuple(_hints(shape).values())  # A named tuple has annotations instead.
    require(len(data) == len(parts), f"{quoted(name)} must have lists of {len(parts)}.")
    items = [_parse(part, item, name) for part, item in zip(parts, data, strict=True)]
    return tuple(items) if origin else shape(*items)


def _dataclass(shape: Any, data: Data, name: str) -> Any:
    hints = _hints(shape)
    format = 1
    if "format" in hints:
        require("format" in data, f'{quoted(name)} lacks "format".')
        format = _parse(int, data["format"], "format")
        require(1 <= format <= latest_format(shape), f"{quoted(name)} has an unknown format.")
    keys = _keys(shape, format)
    for key in data:
        require(key in keys, f"{quoted(name)} may not have {quoted(key)}.")
    for key in keys:
        require(key in data, f"{quoted(name)} lacks {quoted(key)}.")
    return shape(**{key: _parse(hints[key], data[key], key) for key in keys})
