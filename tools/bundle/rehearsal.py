"""Use every engine once, so that its kernels are compiled. The bundle's own Python runs this."""

import importlib
import pkgutil
from collections.abc import Iterator
from pathlib import Path

import bylot
import bylot.example
from bylot.core.kernel_cache import KernelCache

TOWN = Path(__file__).parents[2] / "tests/records/frozen/format-1"


def rehearse() -> None:
    folder = Path(bylot.example.__file__).parent
    files = (folder / "pool.csv", folder / "quotas.csv")
    problem = bylot.read_problem(*files, size=bylot.example.SIZE, household=bylot.example.HOUSEHOLD)
    bylot.count(problem)
    bylot.cover(problem, bylot.prepare(problem).draw("1", reserves=20))
    bylot.prepare(problem, procedure="bylot-2").draw("1")
    for method in ("legacy", "leximin", "nash", "fair-leximin"):
        sampler = bylot.prepare(problem, method)
        sampler.draw("1")
        bylot.lottery(sampler, 1000, "1")
    bylot.prepare(problem, "diverse").draw("1")

    # The example is too easy for two parts of the procedure, and too large for a quick comparison.
    town = (TOWN / "pool.csv", TOWN / "quotas.csv")
    for name in ("lottery-listed", "lottery-split"):
        bylot.verify(TOWN / name, *town)
    bylot.compare(bylot.read_problem(*town, size=7), seed="1", panels=500, held_out=True)


def unused_kernels() -> Iterator[str]:
    for found in pkgutil.walk_packages(bylot.__path__, "bylot."):
        if found.name.startswith("bylot.cluster."):  # The bundle has no Dask.
            continue
        for name, value in vars(importlib.import_module(found.name)).items():
            is_kernel = isinstance(getattr(value, "_cache", None), KernelCache)
            if is_kernel and value.__module__ == found.name and not value.signatures:
                yield f"{found.name}.{name}"


if __name__ == "__main__":
    rehearse()
    for kernel in unused_kernels():
        print(f"{kernel} is left to be compiled at its first use.")
