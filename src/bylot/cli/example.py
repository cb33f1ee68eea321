"""`bylot example`: a made-up assembly to try things on."""

import os
from importlib.resources import files
from pathlib import Path
from typing import Annotated

import bylot
from bylot.cli import process
from bylot.cli.output import as_argument, say
from bylot.cli.parameters import Argument
from bylot.core.messages import Fault, Message
from bylot.core.messages.formats import all_of
from bylot.core.messages.labels import gettext
from bylot.example import FILES, HOUSEHOLD, SIZE

Folder = Annotated[str, Argument(metavar="DIR", help="Where to put the files.")]


def example(folder: Folder) -> None:
    """Write the sign-ups, tidy pool, quotas and census percentages of a made-up assembly."""
    paths = [Path(folder, name) for name in FILES]
    if taken := [path for path in paths if os.path.lexists(path)]:
        message = Message("exists.example")
        raise bylot.InputError(*(Fault.of(message, str(path)) for path in taken))
    try:
        with process.uninterrupted():
            Path(folder).mkdir(parents=True, exist_ok=True)
            for path in paths:
                with path.open("xb") as file:
                    file.write(files("bylot.example").joinpath(path.name).read_bytes())
    except OSError as error:
        message = Message("unwritable.example", reason=error.strerror)
        raise bylot.InputError(Fault.of(message, folder)) from error
    pool = as_argument(paths[0])
    quotas = as_argument(paths[1])
    assembly = Path(folder, "assembly.toml")
    say(
        gettext("Wrote %(files)s.", files=all_of(paths)),
        gettext("To start from the form's untidy export, run:"),
        "",
        f"    bylot init {as_argument(paths[3])} {quotas} --out {as_argument(assembly)}",
        "",
        gettext("To draw a panel from the tidy pool, run:"),
        "",
        f"    bylot draw {pool} {quotas} --size {SIZE} --household {HOUSEHOLD}",
    )
