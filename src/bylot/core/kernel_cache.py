"""Where kernels' machine code is kept between processes.

Numba's own cache overlooks a change to a callee in another file, ignores a folder that it cannot
write to, and sets up the whole compiler before it loads anything. This one takes its place. Each
file is named after all that its code was made from, so a folder may be copied, shared or shipped.
"""

import hashlib
import inspect
import pickle
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba.core import caching, serialize
from numba.core.compiler import CompileResult
from numba.misc.appdirs import AppDirs

from bylot.core.atomic import replace_file
from bylot.core.kernel_digest import kernel_digest

_LAST_NUMBA_TRIED = (0, 68)
"""Up to here, code that counts no references is known to run without the compiler's set-up."""

_X86_64_V2 = {"+cx16", "+popcnt", "+sahf", "+sse3", "+sse4.1", "+sse4.2", "+ssse3"}
_X86_64_V3 = {"+avx", "+avx2", "+bmi", "+bmi2", "+f16c", "+fma", "+lzcnt", "+movbe", "+xsave"}
_PORTABLE = {"x86-64-v3": _X86_64_V2 | _X86_64_V3, "generic": set()}
"""What code may be compiled for in advance, fastest first, and the features that it then needs."""

_CHECKSUM = hashlib.sha256().digest_size


class KernelCache(caching.NullCache):  # type: ignore[misc]
    """One kernel's files. Every failure is a miss, which costs only time."""

    def __init__(self, kernel: Any) -> None:
        self._kernel = kernel
        self._source = Path(inspect.getfile(inspect.unwrap(kernel)))

    def load_overload(self, signature: object, context: Any) -> object:
        """Numba asks this before it compiles."""
        digest = kernel_digest(self._kernel, signature)
        for processor in _processors(context.codegen()):
            for path in self._paths(digest, processor):
                with suppress(Exception):  # `_rebuild` is private, and so is `_reduce`.
                    return self._load(path, context)
        return None

    def save_overload(self, signature: object, compiled: Any) -> None:
        """Numba calls this after it has compiled."""
        if compiled.library.has_dynamic_globals:
            return  # The code holds addresses in this process.
        digest = kernel_digest(self._kernel, signature)
        for path in self._paths(digest, next(_processors(compiled.codegen))):
            with suppress(Exception):
                content = serialize.dumps(compiled._reduce())  # noqa: SLF001
                path.parent.mkdir(parents=True, exist_ok=True)
                replace_file(path, hashlib.sha256(content).digest() + content)
                return

    def _load(self, path: Path, context: Any) -> object:
        saved = path.read_bytes()
        content = saved[_CHECKSUM:]
        if hashlib.sha256(content).digest() != saved[:_CHECKSUM]:
            raise ValueError(f"{path} is damaged")
        counts_references = self._kernel.targetoptions.get("_nrt", True)
        if counts_references or numba.version_info.short > _LAST_NUMBA_TRIED:
            context.refresh()
        return CompileResult._rebuild(context, *pickle.loads(content))  # noqa: SLF001

    def _paths(self, digest: str, processor: tuple[str, ...]) -> Iterator[Path]:
        """Beside the source, then in the user's cache. `NUMBA_CACHE_DIR` replaces both."""
        key = hashlib.sha256(repr((digest, processor)).encode()).hexdigest()
        name = f"{self._source.stem}.{key[:24]}.nbc"
        if numba.config.CACHE_DIR:
            yield Path(numba.config.CACHE_DIR, name)
        else:
            yield self._source.parent / "__pycache__" / name
            yield Path(AppDirs("bylot", appauthor=False).user_cache_dir, name)


def _processors(codegen: Any) -> Iterator[tuple[str, str, str]]:
    """The processor that Numba compiles for, then the others whose code can run here."""
    triple, name, features = codegen.magic_tuple()
    architecture = triple.partition("-")[0]  # The rest of a triple has the version of macOS.
    yield architecture, name, features
    if numba.config.CPU_NAME is None:  # Whoever names a processor wants no other.
        for portable, needs in _PORTABLE.items():
            if needs <= set(features.split(",")):
                yield architecture, portable, ""
