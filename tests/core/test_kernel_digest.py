import os
import subprocess
import sys
from types import ModuleType

import numba
import pytest

from bylot.core.kernel_digest import kernel_digest

# It is never compiled, so it need make no sense.
SOURCE = """
from typing import NamedTuple
import numba
import numpy as np
from numba.extending import intrinsic
from bylot.core.kernels import inner, kernel

RATE = 0.5
TABLE = np.append(np.zeros(2000), np.arange(2000))
limits.SEATS = 40

class Given(NamedTuple):
    low: int
    high: int

class Made(NamedTuple):
    first: int
    last: int

@intrinsic
def instruction(_, word):
    def build(context, builder, signature, arguments):
        return builder.cttz(arguments[0])
    return numba.uint64(word), build

@inner
def innermost(number, step=3):
    return Made(instruction(number) * RATE, TABLE[step] + limits.SEATS).last

@inner
def callee(number):
    return np.sqrt(innermost(number))

@kernel
def total(given):
    return callee(given[0].low) + 1

def unused():
    return 7

argument = (Given(1, 2), 1.0)
"""

EVERY_KERNEL = """
import pathlib, importlib, bylot
from bylot.core.kernel_digest import kernel_digest

root = pathlib.Path(bylot.__file__).parent
for path in sorted(root.rglob("*.py")):
    if b"@kernel" in path.read_bytes():
        parts = path.relative_to(root.parent).with_suffix("").parts
        for name, thing in vars(importlib.import_module(".".join(parts))).items():
            if hasattr(thing, "py_func"):
                print(name, kernel_digest(thing, ()))
"""


def digest(source, path="source.py"):
    names = {"__name__": "source", "limits": ModuleType("limits")}
    exec(compile(source, path, "exec"), names)
    return kernel_digest(names["total"], (numba.typeof(names["argument"]),))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("low) + 1", "low) + 2"),
        ("low) + 1", "low) - 1"),
        ("low) + 1", "low) + 1.0"),
        ("].low", "].high"),
        ("np.sqrt", "np.exp"),
        ("RATE = 0.5", "RATE = 0.25"),
        ("np.zeros(2000)", "np.eye(2000)[1000]"),
        ("SEATS = 40", "SEATS = 41"),
        ("step=3", "step=4"),
        ("cttz", "ctlz"),
        ("low: int\n    high: int", "high: int\n    low: int"),
        ("first: int\n    last: int", "last: int\n    first: int"),
        ("@inner\ndef callee", "@numba.njit(fastmath=True)\ndef callee"),
        ("2), 1.0)", "2), 1)"),
    ],
)
def test_whatever_changes_the_machine_code_changes_the_digest(old, new):
    assert digest(SOURCE.replace(old, new)) != digest(SOURCE)


def test_the_path_the_lines_and_other_functions_do_not():
    edited = "# A comment.\n" + SOURCE.replace("return 7", "return 8")
    assert digest(edited, "elsewhere/source.py") == digest(SOURCE)


def test_each_of_bylots_kernels_has_the_same_digest_in_every_process():
    first, second = (
        subprocess.check_output(
            [sys.executable, "-c", EVERY_KERNEL], env=os.environ | {"PYTHONHASHSEED": seed}
        ).splitlines()
        for seed in "12"
    )
    assert len(first) > 40
    assert first == second
