"""`--settings`: a file fills in the options that the command line leaves out."""

from collections.abc import Sequence
from typing import NamedTuple

import bylot
from bylot.cli.options import names
from bylot.cli.output import remark

_SHARED_METHODS = ("legacy", "maximin", "leximin", "nash")


class Chosen(NamedTuple):
    """The options that a settings file can give."""

    id_column: str | None
    household: Sequence[str]
    method: str
    seed: str | None


def choose(
    path: str | None,
    id_column: str | None,
    household: list[str] | None,
    method: str | None = "maxent",
    seed: str | None = "",
) -> Chosen:
    """Each option as given, or else from the file. A command leaves out those that it lacks."""
    if path is None:
        return Chosen(id_column, names(household), "maxent" if method is None else method, seed)
    file = bylot.read_settings(path)
    for note in file.notes:
        remark(f"Note: {note}")
    taken = []
    if id_column is None and file.id_column is not None:
        id_column = file.id_column
        taken.append(f"--id {id_column}")
    if not household and file.household:
        taken.append(f"--household {','.join(file.household)}")
    if method is None and file.method is not None:
        if file.method not in _SHARED_METHODS:
            message = (
                f'selection_algorithm is "{file.method}", which is none of '
                f"{', '.join(_SHARED_METHODS)}. Change it, or choose a method with --method."
            )
            raise bylot.InputError(bylot.Fault("unknown-method", message, path))
        method = file.method
        taken.append(f"--method {method}")
    if seed is None and file.seed is not None:
        seed = file.seed
        taken.append(f"--seed {seed}")
    if taken:
        remark(f"Note: {path}: Using {' '.join(taken)}")
    method = "maxent" if method is None else method
    return Chosen(id_column, names(household) or file.household, method, seed)
