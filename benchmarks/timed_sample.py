"""Do what `bylot sample` does, and print its times as JSON, for `many_panels.py`."""

import json
import os
import time
from pathlib import Path

import harness

import bylot
from bylot.cli import process
from bylot.cli.job import Job
from bylot.cli.output import csv_row, remark


def main() -> None:
    process.begin()
    line = harness.draw_parser(__doc__)
    line.add_argument("--panels", type=int, required=True)
    line.add_argument("--approximate", action="store_true")
    given = line.parse_args()
    last_heard: dict[str, float] = {}

    def listen(progress: bylot.Progress) -> None:
        last_heard[progress.code] = time.perf_counter()
        if progress.note:
            remark(progress.note)

    problem = bylot.read_problem(given.pool, given.quotas, given.size)
    with Job(given.threads, None).working(), Path(os.devnull).open("w") as nowhere:
        start = time.perf_counter()
        sampler = bylot.prepare(
            problem, approximate=given.approximate, threads=given.threads, progress=listen
        )
        planned = time.perf_counter()
        stream = sampler.stream(given.panels, given.seed)
        tuned = time.perf_counter()
        for panel in stream:
            print(csv_row(panel), file=nowhere, flush=True)
        effective_size = stream.effective_size
        end = time.perf_counter()
    # The tries that succeed last report nothing, so they are charged to the walk.
    starts = 0.0 if stream.independent else max(last_heard.get("trying-panels", 0) - tuned, 0.0)
    before = planned - start + starts if stream.exact else 0.0
    figures = {
        "way": "tries" if stream.independent else "walk",
        "before": before,
        "after": end - start - before,
        "effective_size": effective_size,
        "poor": "mixing" in last_heard,
    }
    print(json.dumps(figures))
    process.end(0)


if __name__ == "__main__":
    main()
