"""Keep the user's settings for other Pythons away from bylot and from the workers that it starts.

Python runs this at start-up. Isolated mode (-I) ignores PYTHON* and the user's own packages, but
Numba, NumPy and Matplotlib read variables too, and workers inherit variables but not the mode.
"""

import os
import sys

if sys.flags.isolated:
    for name in list(os.environ):
        if name.startswith(("PYTHON", "NUMBA_", "NPY_", "MPL", "MATPLOTLIB")):
            del os.environ[name]
    os.environ["PYTHONNOUSERSITE"] = "1"
