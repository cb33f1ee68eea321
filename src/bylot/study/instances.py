"""A folder of assemblies, each in a folder NAME_SEATS of its own."""

import hashlib
from collections.abc import Sequence
from pathlib import Path

from bylot.core.errors import InputError
from bylot.core.messages import Fault
from bylot.core.messages.quoting import quoted
from bylot.core.problem import Problem
from bylot.core.spelling import suggestion
from bylot.files.readers import read_problem

_POOLS = ("respondents", "pool")
_QUOTAS = ("categories", "quotas")
_ENDINGS = (".csv", ".xlsx")
_LAYOUT = "a folder NAME_SEATS with respondents.csv and categories.csv, or pool.csv and quotas.csv"


def read_instances(
    folder: Path, only: Sequence[str], first: Sequence[str], household: Sequence[str]
) -> dict[str, Problem]:
    """The problems by name: those of `only` in its order, or else all. Any fault stops them all."""
    if not folder.is_dir():
        message = f"This is not a folder. Give one in which each instance is {_LAYOUT}."
        raise InputError(Fault("no-instances", message, str(folder)))
    found = [
        place.name
        for place in sorted(folder.iterdir())
        if _file(place, _POOLS) or _file(place, _QUOTAS)
    ]
    if not found:
        message = f"There are no instances here. Each is {_LAYOUT}."
        raise InputError(Fault("no-instances", message, str(folder)))
    faults = _unknown(only, found, folder) or _unknown(first, only or found, folder)
    problems = {}
    for name in () if faults else dict.fromkeys(only or found):
        try:
            problems[name] = _read(folder / name, household)
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(*faults)
    return problems


def in_order(names: Sequence[str], first: Sequence[str], seed: str | None) -> list[str]:
    """Those of `first`, then the others, shuffled if there is a seed.

    A study that stops early has then done a fair sample of the others, not just the easy ones.
    """

    def ticket(name: str) -> bytes:
        return hashlib.sha256(f"{seed} {name}".encode("utf-8", "surrogatepass")).digest()

    return list(dict.fromkeys([*first, *(names if seed is None else sorted(names, key=ticket))]))


def _unknown(names: Sequence[str], known: Sequence[str], folder: Path) -> list[Fault]:
    return [
        Fault(
            "unknown-instance",
            f"The study has no instance {quoted(name)}. {suggestion(name, known, 'instances')}",
            str(folder),
        )
        for name in names
        if name not in known
    ]


def _file(place: Path, stems: Sequence[str]) -> Path | None:
    paths = (place / f"{stem}{ending}" for stem in stems for ending in _ENDINGS)
    return next(filter(Path.is_file, paths), None)


def _read(place: Path, household: Sequence[str]) -> Problem:
    pool = _file(place, _POOLS)
    quotas = _file(place, _QUOTAS)
    if pool is None or quotas is None:
        message = f"The {'quotas are' if pool else 'pool is'} missing. An instance is {_LAYOUT}."
        raise InputError(Fault("half-instance", message, str(place)))
    _, mark, seats = place.name.rpartition("_")
    if not mark or not seats.isdecimal():
        message = "This name does not give the number of seats. End it with one, as in town_30."
        raise InputError(Fault("no-seats", message, str(place)))
    return read_problem(pool, quotas, int(seats), household=household)
