"""The library's messages as the pages say them, with boxes for options and names for paths."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path, PurePath
from typing import Any

from bylot.core.messages import Fault, Message, Severity, as_message
from bylot.core.messages.labels import Label, gettext, translated
from bylot.core.messages.language import ENGLISH, speaking
from bylot.core.messages.storing import stored
from bylot.web.schema.inputs import Upload
from bylot.web.schema.notice import Notice
from bylot.web.schema.run import Run

_OPTIONS = {
    "--size": Label("the box “Seats on the panel”"),
    "--id": Label("the list “Column of ids”"),
    "--pool-sheet": Label("the box “Sheet of the pool”"),
    "--quota-sheet": Label("the box “Sheet of the quotas”"),
    "--targets-sheet": Label("a file that holds that sheet alone"),
    "--encoding": Label("the box “Encoding”"),
    "--seed": Label("the seed"),
    "--reserves": Label("the number of reserves"),
}


def name_option(flag: str) -> str:
    """What a page calls one of the command's options."""
    if flag in _OPTIONS:
        return translated(_OPTIONS[flag])
    return gettext("the command line’s %(option)s", option=flag)


def plain(message: str) -> str:
    """The sentence for a page. Text that is not from the catalogue stays as it is."""
    return translated(message, name_option)


def is_warning(message: str) -> bool:
    """Whether a note must stand out."""
    return as_message(message).severity is Severity.WARNING


def notice(said: str | Fault) -> Notice:
    """A note or a fault, in the form in which it is stored."""
    fault = said if isinstance(said, Fault) else Fault.of(as_message(said))
    with speaking(ENGLISH):
        english = plain(fault.message)
    return Notice(
        english, fault.severity, fault.file, fault.row, fault.column, stored(fault.message)
    )


def notices(notes: Iterable[str], folder: Path, run: Run) -> tuple[Notice, ...]:
    """The notes on the run in this folder, as they are stored: with no path of this computer."""
    assert run.inputs is not None
    rules = (Upload(name, "assembly.toml") for name in run.inputs.derived_files())
    faults = (Fault.of(as_message(note)) for note in notes)
    named = retold(faults, folder, *run.inputs.uploads(), *rules, run.targets)
    earlier = folder.parent / str(run.parent) / "result"
    tables = {str(path): path.name for path in earlier.glob("*")}
    return tuple(map(notice, _renamed(named, tables)))


def retold(faults: Iterable[Fault], folder: Path, *uploads: Upload | None) -> tuple[Fault, ...]:
    """The faults, naming each file as the user does and not by the path of bylot's copy."""
    names = {upload.file: upload.name for upload in uploads if upload}
    return _renamed(faults, names | {str(folder / file): name for file, name in names.items()})


def _renamed(faults: Iterable[Fault], names: Mapping[str, str]) -> tuple[Fault, ...]:
    """The faults, with each of these paths replaced by its name."""
    if not names:
        return tuple(faults)
    paths = re.compile("|".join(map(re.escape, sorted(names, key=len, reverse=True))))

    def retell(said: Any) -> Any:
        if isinstance(said, Fault):
            return replace(said, message=retell(said.message), file=retell(said.file))
        if isinstance(said, Message):
            return Message(said.key, **{name: retell(each) for name, each in said.fields.items()})
        if isinstance(said, list | tuple):
            return [retell(each) for each in said]
        if isinstance(said, str | PurePath) and paths.search(str(said)):
            return paths.sub(lambda found: names[found[0]], str(said))
        return said

    return tuple(map(retell, faults))
