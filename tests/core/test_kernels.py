import os
import subprocess
import sys

import numba
import numpy as np
import pytest

from bylot.core import kernels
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


@pytest.fixture(autouse=True)
def cache_beside_the_source(monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")


def fresh_kernel(folder, callee=1, added=0):
    """A kernel as a new process would have it, whose callee is not in its file."""
    source = folder / "source.py"
    text = f"def total(number):\n    return callee() + number + {added}\n"
    if not source.exists() or source.read_text() != text:
        source.write_text(text)
    names = {"__name__": "builtins", "callee": inner(lambda: callee)}
    exec(compile(text, source, "exec"), names)
    return kernels.kernel(names["total"])


def test_a_damaged_cache_is_compiled_again_and_mended(tmp_path):
    assert fresh_kernel(tmp_path)(1) == 2
    files = list(tmp_path.rglob("*.nb?"))
    assert files
    for file in files:
        file.write_bytes(b"")
    assert fresh_kernel(tmp_path)(1) == 2
    mended = fresh_kernel(tmp_path)
    assert mended(1) == 2
    assert mended.stats.cache_hits


def test_a_full_disk_stops_nothing_and_leaves_no_older_code_in_use(tmp_path, monkeypatch):
    def refuse(*_):
        raise OSError("No space left on device")

    assert fresh_kernel(tmp_path)(1) == 2
    with monkeypatch.context() as patch:
        patch.setattr(numba.core.caching.IndexDataCacheFile, "_save_data", refuse)
        assert fresh_kernel(tmp_path, added=10)(1) == 12
    assert fresh_kernel(tmp_path, added=10)(1) == 12


def test_an_upgrade_that_changes_only_a_callee_is_compiled_again(tmp_path, monkeypatch):
    assert fresh_kernel(tmp_path, callee=1)(1) == 2
    monkeypatch.setattr(kernels, "_INSTALLED", 0, raising=False)
    assert fresh_kernel(tmp_path, callee=5)(1) == 6
