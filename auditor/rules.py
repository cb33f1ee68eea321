"""Refusing what breaks a rule, and the shapes that stored data must have."""

import sys
from dataclasses import dataclass
from typing import Any

Json = dict[str, Any]
"""A stored object."""
Notes = list[str]
"""Sentences that go with a verdict: warnings, and what was not checked."""


class Refused(Exception):
    """The rule that was broken."""


class Unreadable(Exception):
    """Why a file is not one that this verifier can read. It says nothing about the result."""


@dataclass(frozen=True)
class Maybe:
    """A shape, or null."""

    shape: object


def require(kept: object, rule: str) -> None:
    if not kept:
        raise Refused(rule)


def format_of(document: object, latest: int) -> int:
    """That of a plan or a record. A later one than this verifier knows gets no verdict."""
    number: int = shaped(
        document.get("format") if isinstance(document, dict) else None, int, "format"
    )
    require(number >= 1, "the format is unknown")
    if number > latest:
        raise Unreadable(f"Format {number} needs a newer verifier than this one.")
    return number


def shaped(data: Any, shape: Any, name: str) -> Any:
    """The data with its numbers as the shape's types.

    A shape is a type, a dict of shapes, `[shape]` for a list, a tuple of shapes for a list of that
    length, or `Maybe(shape)`.
    """
    if isinstance(shape, Maybe):
        return None if data is None else shaped(data, shape.shape, name)
    if isinstance(shape, dict):
        require(type(data) is dict and set(data) == set(shape), f"{name} has the wrong keys")
        return {key: shaped(data[key], shape[key], key) for key in shape}
    if isinstance(shape, list | tuple):
        require(type(data) is list, f"{name} is not a list")
        shapes = shape * len(data) if isinstance(shape, list) else shape
        require(len(data) == len(shapes), f"{name} has the wrong length")
        return [shaped(item, part, name) for item, part in zip(data, shapes, strict=True)]
    if shape in (int, float):
        require(type(data) in (int, float), f"{name} is not a number")
        require(abs(data) <= sys.float_info.max, f"{name} is not finite")
        require(shape is float or (abs(data) <= 2**53 and data % 1 == 0), f"{name} is not whole")
        return shape(data)
    require(type(data) is shape, f"{name} has the wrong type")
    return data
