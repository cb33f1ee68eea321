"""Read a pool in a fresh process, and print the processor time and the memory that this added."""

import re
import sys
import time
from pathlib import Path

import town

from bylot import read_problem


def megabytes(measure: str) -> float:
    """A figure of Linux on this process, which unlike `ru_maxrss` owes nothing to its parent."""
    (kilobytes,) = re.findall(rf"{measure}:\s*(\d+)", Path("/proc/self/status").read_text())
    return int(kilobytes) * 1024 / 1e6


if __name__ == "__main__":
    before = megabytes("VmRSS")
    start = time.process_time()
    read_problem(sys.argv[1], sys.argv[2], 40, household=town.HOUSEHOLD)
    print(time.process_time() - start, megabytes("VmHWM") - before)
