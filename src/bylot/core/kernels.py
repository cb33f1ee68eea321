"""How hot loops are compiled. Nothing here changes a result.

Frozen: with no `fastmath`, each operation on floats is rounded as written, and none is fused or
reordered. Kernels allocate nothing: callers pass scratch arrays. Numba's cache does not notice a
change to a callee in another file, so clear `__pycache__` after editing `randomness.py`.
"""

import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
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
# An upgrade leaves the cache behind, and may change a callee but not its caller's file.
_INSTALLED = int(Path(__file__).stat().st_mtime)


class _MachineCodeCache(caching.FunctionCache):  # type: ignore[misc]
    """A cache that loads without setting up the compiler, and whose every failure is a miss.

    That set-up is a quarter of an easy draw's time. Of all it does, loaded code could need only
    the runtime for reference counting, which kernels do without.

    Numba's own writes an index and then the code, so after a failed write or a race the index can
    vouch for other code. Here each file says itself what it was compiled from.
    """

    def load_overload(self, signature: object, context: Any) -> object:
        with suppress(Exception):  # Unpickling a damaged file can raise anything.
            name, origin = self._name_and_origin(signature, context.codegen())
            saved_origin, code = self._cache_file._load_data(name)  # noqa: SLF001
            if saved_origin == origin:
                return self._impl.rebuild(context, code)
        return None

    def save_overload(self, signature: object, compiled: Any) -> None:
        if self._impl.check_cachable(compiled):
            with suppress(OSError):  # On a full disk, compile in every process.
                name, origin = self._name_and_origin(signature, compiled.codegen)
                self._impl.locator.ensure_cache_path()
                content = (origin, self._impl.reduce(compiled))
                self._cache_file._save_data(name, content)  # noqa: SLF001

    def _name_and_origin(self, signature: object, codegen: Any) -> tuple[str, object]:
        """Each signature and processor has a file, since computers may share the folder."""
        variant = zlib.crc32(repr((signature, codegen.magic_tuple())).encode())
        source = self._cache_file._source_stamp  # noqa: SLF001
        origin = (numba.__version__, _INSTALLED, source, self._index_key(signature, codegen))
        return f"{self._impl.filename_base}.{variant:08x}.nbc", origin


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
