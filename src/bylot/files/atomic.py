"""Making files appear whole or not at all, and never in place of others.

Everything is written under a hidden name first. The step that gives it its real name is one that
the operating system refuses when the name is taken, so of two runs that race just one succeeds.
"""

import os
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from bylot.core import system
from bylot.core.atomic import DRAFT, delete, draft_in, patiently, write_draft
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message


def require_empty(folder: str | os.PathLike[str], kept: Collection[str] = ()) -> None:
    """Raise `InputError` unless the folder can be written, and holds no files but the `kept`."""
    path = Path(folder)
    with _as_input_error(path):
        _require_usable(path)
        if path.is_dir():
            names = (entry.name for entry in path.iterdir() if entry.name not in kept)
            if not all(name.startswith(DRAFT) or system.is_clutter(name) for name in names):
                raise FileExistsError
        elif os.path.lexists(path):
            raise FileExistsError
        ancestor = next(place for place in (path, *path.absolute().parents) if place.exists())
        if not ancestor.is_dir():
            raise NotADirectoryError(0, Message("not-a-folder", path=str(ancestor)))
        if not os.access(ancestor, os.W_OK | os.X_OK):
            raise PermissionError(0, Message("no-permission"))


def publish_file(path: str | os.PathLike[str], content: bytes) -> None:
    """Create a file that appears whole or not at all, and never in place of another.

    Parameters
    ----------
    path : str or path
        The new file. Missing folders above it are made.
    content : bytes
        What it holds.

    Raises
    ------
    InputError
        If the name is taken, or nothing can be written there. No file is left behind.

    Examples
    --------
    >>> bylot.publish_file("minutes.txt", b"The seed came from dice.")
    >>> try:
    ...     bylot.publish_file("minutes.txt", b"The seed came from the chair.")
    ... except bylot.InputError as error:
    ...     print(error)
    minutes.txt: There is already something here, and nothing is overwritten. Choose a new name.
    """
    path = Path(path)
    with _as_input_error(path):
        _require_usable(path)
        with _draft(path.parent, [content]) as draft:
            patiently(system.rename_without_replacing, draft / "0", path)


def publish_folder(
    folder: str | os.PathLike[str], files: Mapping[str, bytes], kept: Collection[str] = ()
) -> None:
    """Fill a new or empty folder with these files, or raise `InputError` and leave none.

    In a folder that exists they appear in their order, so put last the one that marks a result.
    """
    path = Path(folder)
    require_empty(path, kept)
    with _as_input_error(path):
        if not path.is_dir():
            with _draft(path.parent, files.values()) as draft:
                for number, name in enumerate(files):
                    patiently((draft / str(number)).rename, draft / name)
                try:
                    patiently(draft.rename, path)
                except OSError:
                    require_empty(path, kept)
                    raise
            return
        # Replacing the user's own folder would lose its permissions, and strand a shell inside it.
        claimed = []
        with _draft(path, files.values()) as draft:
            require_empty(path, kept)
            try:
                for number, name in enumerate(files):
                    patiently(system.rename_without_replacing, draft / str(number), path / name)
                    claimed.append(path / name)
            except BaseException:
                for file in claimed:
                    delete(file)
                raise


@contextmanager
def _draft(parent: Path, files: Iterable[bytes]) -> Iterator[Path]:
    """A hidden folder with these files safely on disk, removed afterwards if it is still there.

    They are numbered, not named, so that what a killed run leaves looks like no result.
    """
    draft = draft_in(parent)
    draft.mkdir(parents=True)
    try:
        for number, content in enumerate(files):
            write_draft(draft / str(number), content)
        yield draft
    finally:
        with suppress(OSError):
            delete(draft)


def _require_usable(path: Path) -> None:
    if (name := system.refused_name(path)) is not None:
        raise OSError(0, Message("refused-name", name=name))


@contextmanager
def _as_input_error(path: Path) -> Iterator[None]:
    try:
        yield
    except FileExistsError:
        raise InputError(Fault.of(Message("output-exists"), str(path))) from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or str(error)
        if isinstance(error, OSError) and system.is_too_long(error):
            reason = Message("path-too-long")
        raise InputError(Fault.of(Message("unwritable", reason=reason), str(path))) from None
