"""Importing Numba without `scipy.linalg`, which would add about a seventh to an easy draw's time.

Numba imports it only to learn whether `np.convolve` and `np.correlate` can use BLAS, which no
kernel may. That choice holds for the whole process, so the command makes it and the library does
not. If Numba's modules change, the import is slower again and nothing else is lost.
"""

import sys
from contextlib import suppress
from importlib import import_module

_PROBE = "scipy.linalg.cython_blas"


def load_numba() -> None:
    """Import Numba while its probe for BLAS fails. A later import of SciPy is unaffected."""
    if "numba" in sys.modules or _PROBE in sys.modules:
        return
    import_module("numba")
    sys.modules[_PROBE] = None  # type: ignore[assignment]  # None makes an import fail.
    try:
        with suppress(ImportError):
            import_module("numba.np.arraymath")
    finally:
        del sys.modules[_PROBE]
