"""Reading JSON that anyone may have written, into the types that it should have."""

import math
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from functools import cache
from types import NoneType, UnionType
from typing import Any, TypeVar, cast, get_args, get_origin, get_type_hints

from bylot.core.messages.quoting import quoted

FORMAT = 1
"""Of plans and records. A change to their keys or their meaning needs a new number."""
PROCEDURE = "bylot-1"
"""How a plan and a seed become panels. A change to any panel needs a new name."""

Data = Mapping[str, Any]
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
    keys = [field.name for field in fields(shape)]
    for key in data:
        require(key in keys, f"{quoted(name)} may not have {quoted(key)}.")
    for key in keys:
        require(key in data, f"{quoted(name)} lacks {quoted(key)}.")
    return shape(**{key: _parse(hints[key], data[key], key) for key in keys})
