"""The options and the results file that the benchmarks share."""

import argparse
import csv
import os
from pathlib import Path


def parser(about: str | None, name: str, seconds: float) -> argparse.ArgumentParser:
    """A command line with the caps, the threads and the results file."""
    line = argparse.ArgumentParser(description=about)
    add = line.add_argument
    add("--threads", type=positive, default=len(os.sched_getaffinity(0)), help="default: all cores")
    add("--seconds", type=float, default=seconds, help="time cap a run (default: %(default)s)")
    add("--gigabytes", type=float, default=14, help="memory cap a run (default: %(default)s)")
    add("--out", type=Path, default=Path(f"build/{name}.csv"), help="default: %(default)s")
    return line


def add_instances(line: argparse.ArgumentParser) -> None:
    """Let the command line name a folder of instances."""
    line.add_argument("folder", type=Path, help="holds NAME_K/respondents.csv and categories.csv")
    line.add_argument("--only", metavar="A,B", help="these instances alone")


def draw_parser(about: str | None) -> argparse.ArgumentParser:
    """The command line of a timed process, which is given `Instance.arguments`."""
    line = argparse.ArgumentParser(description=about)
    line.add_argument("pool")
    line.add_argument("quotas")
    line.add_argument("--size", type=int, required=True)
    line.add_argument("--seed", required=True)
    line.add_argument("--threads", type=int)
    return line


def positive(text: str) -> int:
    """A whole number from 1."""
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


class Results:
    """A CSV file that is written as the runs end, so that a stopped benchmark loses nothing."""

    def __init__(self, path: Path) -> None:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("")
        self._path = path

    def add(self, **row: object) -> None:
        """Append a row. The first one names the columns."""
        with self._path.open("a", newline="", encoding="utf-8") as file:
            writer = csv.writer(file, lineterminator="\n")
            if file.tell() == 0:
                writer.writerow(row)
            writer.writerow(round(v, 4) if isinstance(v, float) else v for v in row.values())
