"""How long the launcher takes to show its first page, and the example's panel, with no kernels.

This is the first launch after an installation from a wheel. Each run has a new home folder and an
empty cache of kernels, and asks for the panel and its reserves with no pause to read. The times run
from the start of the launcher and leave out the browser.
"""

import argparse
import os
import statistics
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import harness
import psutil
from unpacked import PATIENCE, Visitor


def main() -> None:
    line = argparse.ArgumentParser(description=__doc__)
    add = line.add_argument
    add("--runs", type=harness.positive, default=5, help="default: %(default)s")
    add("--out", type=Path, default=Path("build/cold_launch.csv"), help="default: %(default)s")
    given = line.parse_args()
    results = harness.Results(given.out)
    runs = []
    for _ in range(given.runs):
        with TemporaryDirectory(prefix="bylot-") as home:
            runs.append(_launch(home))
        results.add(**runs[-1])
    for figure in runs[0]:
        seconds = [run[figure] for run in runs]
        print(f"{figure}: median {statistics.median(seconds):.1f} s, most {max(seconds):.1f} s")


def _launch(home: str) -> dict[str, float]:
    environment = {"HOME": home, "NUMBA_CACHE_DIR": f"{home}/kernels"}
    environment |= {"BROWSER": "true", "PATH": os.defpath}
    command = [sys.executable, "-m", "bylot.launcher"]
    start = time.perf_counter()
    with psutil.Popen(command, stdout=subprocess.PIPE, env=environment, text=True) as server:
        try:
            visitor = Visitor(server.stdout.readline().strip())
            figures = {"first_page": time.perf_counter() - start, "first_page_cpu": _cpu(server)}
            visitor.submit("/example")
            visitor.wait_for("A panel can meet these quotas")
            visitor.open("method")
            visitor.wait_for("Review the real draw")
            visitor.submit("method", method="maxent", reserves="13")
            visitor.wait_for("Your panel of 40")
            figures["panel"] = time.perf_counter() - start
            spent = [_cpu(process) for process in (server, *server.children())]
            figures |= {"panel_cpu_of_busiest": max(spent), "panel_cpu_of_all": sum(spent)}
            visitor.submit("/quit", sure="yes")
            server.wait(PATIENCE)
        finally:
            if server.poll() is None:
                server.kill()
    return figures


def _cpu(process: psutil.Process) -> float:
    times = process.cpu_times()
    return times.user + times.system


if __name__ == "__main__":
    main()
