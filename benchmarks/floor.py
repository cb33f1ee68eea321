"""The start-up floor: the least that any program with a Numba kernel must do."""

import numba
import numpy as np


@numba.njit(cache=True)
def total(numbers: np.ndarray) -> int:
    return numbers.sum()


if __name__ == "__main__":
    total(np.arange(3))
