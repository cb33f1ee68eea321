"""How hot loops are compiled. Nothing here changes a result.

Frozen: with no `fastmath`, each operation on floats is rounded as written, and none is fused or
reordered. Kernels allocate nothing: callers pass scratch arrays.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

import numba
from numba.core import cpu, event
from numba.extending import intrinsic

from bylot.core.kernel_cache import KernelCache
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


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, once per installation and without the GIL."""
    compiled = numba.njit(nogil=True, **_OPTIONS)(function)
    compiled._cache = KernelCache(compiled)  # noqa: SLF001
    # Kernels need no plug-in, so a call need not search every installed package for Numba's.
    compiled._compilation_chain_init_hook = lambda: None  # noqa: SLF001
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
