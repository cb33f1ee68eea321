"""Prepare a method with one part on or off, and print its figures as they come, for `ablation.py`.

Each line of output is a JSON object.
"""

import json
import time
from types import ModuleType
from typing import NoReturn

import harness

import bylot
from bylot.cli import process
from bylot.cli.job import Job
from bylot.cli.output import remark

FIGURES = ("gap", "error", "share")


def main() -> None:
    process.begin()
    line = harness.draw_parser(__doc__)
    line.add_argument("--method", required=True)
    line.add_argument("--part", choices=("tree", "vacancy"), required=True)
    line.add_argument("--switch", choices=("on", "off"), required=True)
    given = line.parse_args()

    def finish() -> NoReturn:
        _tell(seconds=time.perf_counter() - start)
        process.end(0)

    def listen(progress: bylot.Progress) -> None:
        if progress.note is None:
            return
        remark(progress.note)
        fields = progress.fields
        if progress.code in ("optimum", "fit"):
            _tell(**{name: float(fields[name]) for name in FIGURES if name in fields})
        if progress.code == "fit":
            finish()

    problem = bylot.read_problem(given.pool, given.quotas, given.size)
    with Job(given.threads, None).working():
        _switch(given.part, given.switch == "on")
        start = time.perf_counter()
        bylot.prepare(problem, given.method, threads=given.threads, progress=listen)
        finish()


def _tell(**figures: object) -> None:
    print(json.dumps(figures), flush=True)


def _switch(part: str, on: bool) -> None:
    """Listing all the panels uses the tree too, and keeps it, since it has no substitute."""
    from bylot.planning.weights import chains
    from bylot.solver import pricing

    if part == "tree":
        _announce(pricing, "BranchAndBound", used=True)
        if not on:
            _refuse(pricing, "suits_tree")
    else:
        _announce(chains, "VacancyChains", used=True)
        _announce(chains, "SwapChains", swaps=True)
        if not on:
            _refuse(chains, "suits_vacancies")


def _refuse(module: ModuleType, test: str) -> None:
    getattr(module, test)  # If it has been renamed, fail instead of switching nothing.
    setattr(module, test, lambda _: False)


def _announce(module: ModuleType, name: str, **figures: object) -> None:
    """Tell these figures when the module first makes an object of this class."""
    kind = getattr(module, name)

    def make_first(*arguments: object, **options: object) -> object:
        setattr(module, name, kind)
        _tell(**figures)
        return kind(*arguments, **options)

    setattr(module, name, make_first)


if __name__ == "__main__":
    main()
