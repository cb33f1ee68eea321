"""Making files appear whole or not at all, and never in place of others.

Everything is written under a hidden name first. The step that gives it its real name is one that
the operating system refuses when the name is taken, so of two runs that race just one succeeds.
"""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from bylot.errors import Fault, InputError

_DRAFT = ".bylot-draft-"
_CLUTTER = (_DRAFT, ".DS_Store", "desktop.ini", "Thumbs.db")


def check_free(folder: str | os.PathLike[str]) -> None:
    """Raise `InputError` unless the folder is new or empty, and can be written."""
    path = Path(folder)
    with _as_input_error(path):
        if path.is_dir():
            if any(not entry.name.startswith(_CLUTTER) for entry in path.iterdir()):
                raise FileExistsError
        elif os.path.lexists(path):
            raise FileExistsError
        home = next(place for place in (path, *path.absolute().parents) if place.exists())
        if not home.is_dir():
            raise NotADirectoryError(0, f"{home} is a file")
        if not os.access(home, os.W_OK | os.X_OK):
            raise PermissionError(0, "Permission denied")


def publish_file(path: str | os.PathLike[str], content: bytes) -> None:
    """Create one file, or raise `InputError` and leave none."""
    path = Path(path)
    with _as_input_error(path), _draft(path.parent, {path.name or "file": content}) as draft:
        _claim(next(draft.iterdir()), path)


def publish_folder(folder: str | os.PathLike[str], files: Mapping[str, bytes]) -> None:
    """Fill a new or empty folder with these files, or raise `InputError` and leave none."""
    path = Path(folder)
    check_free(path)
    with _as_input_error(path):
        if not path.is_dir():
            with _draft(path.parent, files) as draft:
                try:
                    draft.rename(path)
                except OSError:
                    check_free(path)
                    raise
            return
        # Replacing the user's own folder would lose its permissions, and strand a shell inside it.
        claimed = []
        with _draft(path, files) as draft:
            check_free(path)
            try:
                for name in sorted(files):
                    _claim(draft / name, path / name)
                    claimed.append(path / name)
            except BaseException:
                for file in claimed:
                    file.unlink()
                raise


@contextmanager
def _draft(parent: Path, files: Mapping[str, bytes]) -> Iterator[Path]:
    """A hidden folder with these files safely on disk, removed afterwards if it is still there."""
    draft = parent / f"{_DRAFT}{os.urandom(8).hex()}"
    draft.mkdir(parents=True)
    try:
        for name, content in files.items():
            with (draft / name).open("xb") as stream:
                stream.write(content)
                stream.flush()
                os.fsync(stream.fileno())
        yield draft
    finally:
        with suppress(OSError):
            for file in draft.iterdir():
                file.unlink()
            draft.rmdir()


def _claim(draft: Path, path: Path) -> None:
    try:
        os.link(draft, path)
    except FileExistsError:
        raise
    except OSError:
        # Memory sticks and shared drives may have no links. Reserve the name, then fill it.
        path.touch(exist_ok=False)
        try:
            draft.replace(path)
        except BaseException:
            path.unlink()
            raise


@contextmanager
def _as_input_error(path: Path) -> Iterator[None]:
    try:
        yield
    except FileExistsError:
        message = "There is already something here, and nothing is overwritten. Choose a new name."
        raise InputError(Fault("output-exists", message, str(path))) from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        message = f"Nothing can be written here ({reason}). Choose another place."
        raise InputError(Fault("unwritable", message, str(path))) from None
