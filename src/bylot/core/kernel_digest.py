"""A digest of all that a kernel's machine code is made from, wherever that is written.

It covers the kernel's bytecode, that of every function that it calls, the constants that they read
and the fields of their tuples. It leaves out paths, line numbers and the times of files.
"""

import hashlib
from collections.abc import Callable, Iterator
from importlib.machinery import EXTENSION_SUFFIXES
from types import CodeType, FunctionType, ModuleType
from typing import Any

import llvmlite
import numba
import numpy as np

_LIBRARIES = {library.__name__: library.__version__ for library in (llvmlite, numba, np)}
"""Their versions stand for their code."""
_PYTHON = EXTENSION_SUFFIXES[0]
"""Such as `.cp311-win_amd64.pyd`: the interface that compiled code must fit."""


def kernel_digest(kernel: Callable[..., Any], signature: object) -> str:
    """The same in two processes only if Numba would make the same code of it in both."""
    words = [_PYTHON, repr(_LIBRARIES), *_describe((kernel, signature), set())]
    return hashlib.sha256(repr(words).encode()).hexdigest()


def _describe(thing: Any, seen: set[FunctionType]) -> Iterator[str]:
    if isinstance(thing, tuple):
        yield from _describe(type(thing), seen)
        yield str(len(thing))
        for item in thing:
            yield from _describe(item, seen)
    elif isinstance(thing, np.ndarray):
        yield repr((thing.dtype, thing.shape, thing.tobytes()))
    elif isinstance(thing, numba.types.BaseTuple):
        yield from _describe((getattr(thing, "instance_class", tuple), thing.types), seen)
    elif isinstance(thing, type):
        fields = (getattr(thing, "_fields", None), getattr(thing, "_field_defaults", None))
        yield repr((thing, fields))
    elif isinstance(thing, ModuleType):
        yield thing.__name__
    elif isinstance(thing, CodeType):
        yield repr((thing.co_code, thing.co_names, thing.co_varnames, thing.co_argcount))
        yield from _describe(thing.co_consts, seen)
    elif isinstance(thing, FunctionType):
        yield f"{thing.__module__}.{thing.__qualname__}"
        if thing not in seen and not _is_in_a_library(thing.__module__):
            seen.add(thing)
            yield from _describe(_parts(thing), seen)
    elif hasattr(thing, "__wrapped__"):  # A kernel, an inner function or an intrinsic.
        yield repr(getattr(thing, "targetoptions", None))
        yield from _describe(thing.__wrapped__, seen)
    else:
        yield repr(thing)


def _parts(function: FunctionType) -> tuple[object, ...]:
    """A function's code, and every value that it may read other than its arguments."""
    names = sorted(_names(function.__code__))
    values = [cell.cell_contents for cell in function.__closure__ or ()]
    values += _look_up(names, function.__globals__)
    modules = [value for value in values if isinstance(value, ModuleType)]
    for module in modules:
        if not _is_in_a_library(module.__name__):
            values += _look_up(names, vars(module))  # As in `limits.SEATS`.
    return (function.__code__, function.__defaults__, *values)


def _look_up(names: list[str], namespace: dict[str, Any]) -> list[object]:
    return [namespace[name] for name in names if name in namespace]


def _names(code: CodeType) -> set[str]:
    nested = [_names(constant) for constant in code.co_consts if isinstance(constant, CodeType)]
    return set(code.co_names).union(*nested)


def _is_in_a_library(module: str) -> bool:
    return module.partition(".")[0] in _LIBRARIES
