import numba
import numpy as np

from bylot.core.kernels import inner


def counts_references(compiler):
    """Whether the machine code of a function of an array calls on Numba's runtime, NRT."""
    first = compiler(lambda numbers: numbers[0])
    assert first(np.ones(2)) == 1
    return "@NRT_" in first.inspect_llvm(first.signatures[0])


def test_numba_still_compiles_kernels_without_reference_counting():
    assert counts_references(numba.njit)
    assert not counts_references(inner)
