"""How long a new bundle takes to show its first page, and then the example's panel.

Each run has a new home folder, and the bundle is read-only, so every launch is a first one. The
times run from the start of the launcher. They leave out the browser, and the files are in memory.
"""

import argparse
import statistics
import time
from pathlib import Path

import harness
from unpacked import PATIENCE, Organiser, Visitor, newest_archive, unpacked

TARGETS = {"first_page": 3.0, "panel": 10.0}
"""Seconds."""


def main() -> None:
    line = argparse.ArgumentParser(description=__doc__)
    add = line.add_argument
    add("archive", type=Path, nargs="?", help="default: the newest in dist/")
    add("--runs", type=harness.positive, default=5, help="default: %(default)s")
    add("--out", type=Path, default=Path("build/first_launch.csv"), help="default: %(default)s")
    given = line.parse_args()
    archive = given.archive or newest_archive()
    results = harness.Results(given.out)
    runs = []
    with unpacked(archive) as bundle:
        sizes = [path.lstat().st_size for path in bundle.rglob("*") if not path.is_dir()]
        for _ in range(given.runs):
            runs.append(_first_launch(bundle))
            results.add(**runs[-1])
    print(f"archive: {archive.stat().st_size / 1e6:.0f} MB")
    print(f"unpacked: {sum(sizes) / 1e6:.0f} MB in {len(sizes)} files")
    for moment, target in TARGETS.items():
        seconds = [run[moment] for run in runs]
        median = statistics.median(seconds)
        print(f"{moment}: median {median:.1f} s, slowest {max(seconds):.1f} s, target {target:g} s")


def _first_launch(bundle: Path) -> dict[str, float]:
    with Organiser(bundle) as organiser:
        start = time.perf_counter()
        with organiser.launch() as (process, link):
            visitor = Visitor(link)
            first_page = time.perf_counter() - start
            visitor.draw_the_example()
            panel = time.perf_counter() - start
            visitor.submit("/quit", sure="yes")
            process.wait(PATIENCE)
    return {"first_page": first_page, "panel": panel}


if __name__ == "__main__":
    main()
