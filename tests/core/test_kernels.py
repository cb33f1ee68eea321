import os
import subprocess
import sys

import numba
import numpy as np

from bylot.core.kernels import inner

SCRIPT = """
import sys
import numpy as np
from bylot.core.kernels import kernel

@kernel
def last(numbers):
    return numbers[-1]

print(last(np.arange(8)), "numba.np.arraymath" in sys.modules)
"""


def counts_references(compiler):
    """Whether the machine code of a function of an array calls on Numba's runtime, NRT."""
    first = compiler(lambda numbers: numbers[0])
    assert first(np.ones(2)) == 1
    return "@NRT_" in first.inspect_llvm(first.signatures[0])


def test_numba_still_compiles_kernels_without_reference_counting():
    assert counts_references(numba.njit)
    assert not counts_references(inner)


def test_a_compiled_kernel_is_loaded_without_setting_up_the_compiler(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(SCRIPT)
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    printed = [
        subprocess.check_output([sys.executable, script], env=environment, text=True).split()
        for _ in range(2)
    ]
    assert printed == [["7", "True"], ["7", "False"]]
