"""Read a pool, and `check` it if asked. Print the processor time and memory that this added."""

import re
import sys
import time
from pathlib import Path

import town

from bylot import check, read_problem


def megabytes(measure: str) -> float:
    """A figure of Linux on this process, which unlike `ru_maxrss` owes nothing to its parent."""
    (kilobytes,) = re.findall(rf"{measure}:\s*(\d+)", Path("/proc/self/status").read_text())
    return int(kilobytes) * 1024 / 1e6


if __name__ == "__main__":
    before = megabytes("VmRSS")
    start = time.process_time()
    problem = read_problem(sys.argv[1], sys.argv[2], 40, household=town.HOUSEHOLD)
    if "check" in sys.argv[3:]:
        check(problem, threads=1)
    print(time.process_time() - start, megabytes("VmHWM") - before)
