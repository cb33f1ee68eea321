"""A folder of assemblies, each in a folder NAME_SEATS or in one with an assembly.toml."""

import hashlib
from collections.abc import Sequence
from pathlib import Path

from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.core.problem import Problem
from bylot.core.spelling import suggestion
from bylot.files.readers import read_assembly, read_problem

_POOLS = ("respondents", "pool")
_QUOTAS = ("categories", "quotas")
_ASSEMBLY = "assembly.toml"
_ENDINGS = (".csv", ".xlsx")


def read_instances(
    folder: Path, only: Sequence[str], first: Sequence[str], household: Sequence[str]
) -> dict[str, Problem]:
    """The problems by name: those of `only` in its order, or else all. Any fault stops them all."""
    if not folder.is_dir():
        raise InputError(Fault.of(Message("no-instances.not-a-folder"), str(folder)))
    found = [
        place.name
        for place in sorted(folder.iterdir(), key=str)
        if _file(place, _POOLS) or _file(place, _QUOTAS) or (place / _ASSEMBLY).is_file()
    ]
    if not found:
        raise InputError(Fault.of(Message("no-instances"), str(folder)))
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

    def shuffle_key(name: str) -> bytes:
        return hashlib.sha256(f"{seed} {name}".encode("utf-8", "surrogatepass")).digest()

    others = names if seed is None else sorted(names, key=shuffle_key)
    return list(dict.fromkeys([*first, *others]))


def _unknown(names: Sequence[str], known: Sequence[str], folder: Path) -> list[Fault]:
    faults = []
    for name in names:
        if name not in known:
            hint = suggestion(name, known, "instances")
            message = Message("unknown-instance", name=name, suggestion=hint)
            faults.append(Fault.of(message, str(folder)))
    return faults


def _file(place: Path, stems: Sequence[str]) -> Path | None:
    paths = (place / f"{stem}{ending}" for stem in stems for ending in _ENDINGS)
    return next(filter(Path.is_file, paths), None)


def _read(place: Path, household: Sequence[str]) -> Problem:
    if (place / _ASSEMBLY).is_file():
        return read_assembly(place / _ASSEMBLY, household=household)
    pool = _file(place, _POOLS)
    quotas = _file(place, _QUOTAS)
    if pool is None:
        raise InputError(Fault.of(Message("half-instance.pool"), str(place)))
    if quotas is None:
        raise InputError(Fault.of(Message("half-instance.quotas"), str(place)))
    _, mark, seats = place.name.rpartition("_")
    if not mark or not seats.isdecimal():
        raise InputError(Fault.of(Message("no-seats"), str(place)))
    return read_problem(pool, quotas, int(seats), household=household)
