"""How hot loops are compiled. Nothing here changes a result.

Frozen: with no `fastmath`, each operation on floats is rounded as written, and none is fused or
reordered. Kernels allocate nothing: callers pass scratch arrays. Numba's cache does not notice a
change to a callee in another file, so clear `__pycache__` after editing `randomness.py`.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, TypeVar, cast

import numba
from numba.core import caching, cpu, event
from numba.extending import intrinsic

from bylot.core.messages import Message
from bylot.core.progress import Run

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS: dict[str, object] = {
    "error_model": "numpy",  # Division follows IEEE 754, and raises nothing.
    "no_cfunc_wrapper": True,  # No kernel is called from C, so that need not be compiled.
}
# This private option leaves out reference counting, which saves up to a tenth of a kernel's time. A
# Numba without it would refuse the name, and kernels must still run there.
if hasattr(cpu.CPUTargetOptions, "_nrt"):
    _OPTIONS["_nrt"] = False

# `_MachineCodeCache` rests on private parts of Numba, so later versions get the usual cache.
_LAST_NUMBA_TRIED = (0, 68)


class _MachineCodeCache(caching.FunctionCache):  # type: ignore[misc]
    """Numba's cache, except that it loads machine code without setting up the compiler first.

    That set-up is a quarter of an easy draw's time. Of all it does, loaded code could need only
    the runtime for reference counting, which kernels do without.
    """

    def load_overload(self, signature: object, context: object) -> object:
        with self._guard_against_spurious_io_errors():
            return self._load_overload(signature, context)
        return None  # The guard has swallowed an error.


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, once per installation and without the GIL."""
    compiled = numba.njit(nogil=True, **_OPTIONS)(function)
    with suppress(RuntimeError):  # If no folder can be written to, compile in every process.
        if "_nrt" in _OPTIONS and numba.version_info.short <= _LAST_NUMBA_TRIED:
            compiled._cache = _MachineCodeCache(function)  # noqa: SLF001
        else:
            compiled.enable_caching()
    return cast(Function, compiled)


def inner(function: Function) -> Function:
    """Compile a function that kernels call, into its callers."""
    return cast(Function, numba.njit(forceinline=True, **_OPTIONS)(function))


@intrinsic  # type: ignore[untyped-decorator]
def lowest_bit(_: object, word: object) -> Any:
    """In kernels: the place of the lowest bit that is set in a word other than 0."""

    def instruction(context: Any, builder: Any, _: object, arguments: Any) -> Any:
        return builder.cttz(arguments[0], context.get_constant(numba.boolean, True))

    return numba.uint64(numba.uint64), instruction


@contextmanager
def announcing_compilation(run: Run) -> Iterator[None]:
    """Tell the user once if a kernel has to be compiled inside this block."""

    class Announcer(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            if not _announced:
                _announced.append(True)
                run.note(Message("compiling"))

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener("numba:compile", Announcer()):
        yield


_announced: list[bool] = []
