"""The library's messages as the pages say them, with boxes for options and names for paths."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from bylot.core.messages import Fault, Severity, as_message
from bylot.web.schema.inputs import Upload
from bylot.web.schema.notice import Notice

_OPTIONS = {
    "--size": "the box “Seats on the panel”",
    "--id": "the list “Column of ids”",
    "--pool-sheet": "the box “Sheet of the pool”",
    "--quota-sheet": "the box “Sheet of the quotas”",
    "--targets-sheet": "a file that holds that sheet alone",
    "--encoding": "the box “Encoding”",
}


def name_option(flag: str) -> str:
    """What a page calls one of the command's options."""
    return _OPTIONS.get(flag, f"the command line’s {flag}")


def plain(message: str) -> str:
    """The sentence for a page. Text that is not from the catalogue stays as it is."""
    return as_message(message).render(name_option)


def is_warning(message: str) -> bool:
    """Whether a note must stand out."""
    return as_message(message).severity is Severity.WARNING


def notice(said: str | Fault) -> Notice:
    """A note or a fault, in the form in which it is stored."""
    if isinstance(said, Fault):
        return Notice(plain(said.message), said.severity, said.file, said.row, said.column)
    return Notice(plain(said), as_message(said).severity)


def retold(faults: Iterable[Fault], folder: Path, *uploads: Upload | None) -> tuple[Fault, ...]:
    """The faults, naming each file as the user does and not by the path of bylot's copy."""
    names = {str(folder / upload.file): upload.name for upload in uploads if upload}
    if not names:
        return tuple(faults)
    paths = re.compile("|".join(map(re.escape, sorted(names, key=len, reverse=True))))

    def rename(text: str) -> str:
        return paths.sub(lambda found: names[found[0]], text)

    def retell(fault: Fault) -> Fault:
        sentence = as_message(rename(plain(fault.message)), fault.severity)
        return replace(fault, message=sentence, file=fault.file and rename(fault.file))

    return tuple(map(retell, faults))
