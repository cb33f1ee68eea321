"""What differs between Linux, macOS and Windows. No other module asks which of them it runs on.

The manual's page on operating systems says what a user sees of each difference.
"""

import errno
import os
import re
import shlex
import struct
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path, PureWindowsPath
from typing import Any

# Windows's own constants, under the names that its manual gives them.
_CREATE_NEW_PROCESS_GROUP = 0x200
_CREATE_NO_WINDOW = 0x800_0000
_BELOW_NORMAL_PRIORITY_CLASS = 0x4000
_JOB_OBJECT_LIMIT_PROCESS_TIME = 0x2
_JOB_OBJECT_LIMIT_PROCESS_MEMORY = 0x100
_JOB_OBJECT_LIMIT_DIE_ON_UNHANDLED_EXCEPTION = 0x400
_JOB_OBJECT_EXTENDED_LIMIT_INFORMATION = 9
_STD_ERROR_HANDLE = -12
_ENABLE_VIRTUAL_TERMINAL_PROCESSING = 0x4
_ERROR_FILENAME_EXCED_RANGE = 206
_MAX_PATH = 260

_CLUTTER = re.compile(r"\._.*|\.DS_Store|\.localized|Icon\r|desktop\.ini|Thumbs\.db", re.IGNORECASE)
_DEVICE = re.compile(r"(con|conin\$|conout\$|prn|aux|nul|(com|lpt)[0-9¹²³]) *(\..*)?", re.I)
_NOT_IN_A_NAME = re.compile(r'[\x00-\x1f<>:"/\\|?*]|[. ]$')
_PLAIN_WORD = re.compile(r"[\w.,:/=+-]+")
_ACTS_IN_DOUBLE_QUOTES = re.compile('[$`"“”„]')


# Processes


def cores() -> int:
    """How many processors this process may use."""
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def python() -> str:
    """The interpreter for a child, which needs the standard streams that pythonw.exe lacks."""
    if sys.platform == "win32":
        return re.sub(r"(?i)pythonw(\.exe)$", r"python\1", sys.executable)
    return sys.executable


def child_options(own_group: bool = False) -> dict[str, Any]:
    """Arguments of `Popen` for a child that opens no window. Ctrl-C misses one in its own group."""
    if sys.platform == "win32":
        # A child shares its parent's console. If there is none, it would get one with a window.
        flags = 0 if _kernel32().GetConsoleCP() else _CREATE_NO_WINDOW
        return {"creationflags": flags | (_CREATE_NEW_PROCESS_GROUP if own_group else 0)}
    return {"process_group": 0 if own_group else None}


def give_way(niceness: int) -> None:
    """Lower this process's priority, by as many steps as `nice` counts. Windows has one step."""
    if sys.platform != "win32":
        with suppress(OSError):
            os.nice(niceness)
    elif niceness > 0:
        kernel = _kernel32()
        kernel.SetPriorityClass(_handle(kernel.GetCurrentProcess()), _BELOW_NORMAL_PRIORITY_CLASS)


class Limits:
    """Bounds on this process's memory and processor time, and no dump or dialogue if it aborts.

    A bound that the system refuses is left out, as macOS does that on memory.
    """

    def __init__(self) -> None:
        if sys.platform == "win32":
            kernel = _kernel32()
            self._job = _handle(kernel.CreateJobObjectW(None, None))
            kernel.AssignProcessToJobObject(self._job, _handle(kernel.GetCurrentProcess()))

    def allow(self, memory: int, seconds: int) -> None:
        """Allow this many bytes and seconds in all, which may be more than before."""
        if sys.platform == "win32":
            flags = (
                _JOB_OBJECT_LIMIT_PROCESS_TIME
                | _JOB_OBJECT_LIMIT_PROCESS_MEMORY
                | _JOB_OBJECT_LIMIT_DIE_ON_UNHANDLED_EXCEPTION
            )
            # Time counts in steps of 100 ns. The padding is the fields that these flags leave idle.
            limits = struct.pack("<q8xI92xQ24x", seconds * 10**7, flags, memory)
            kind = _JOB_OBJECT_EXTENDED_LIMIT_INFORMATION
            _kernel32().SetInformationJobObject(self._job, kind, limits, len(limits))
        else:
            import resource

            allowed = {
                resource.RLIMIT_CORE: 0,
                resource.RLIMIT_AS: memory,
                resource.RLIMIT_CPU: seconds,
            }
            for kind, most in allowed.items():
                with suppress(ValueError, OSError):
                    resource.setrlimit(kind, (most, resource.getrlimit(kind)[1]))


# Files


def is_clutter(name: str) -> bool:
    """Whether Finder or Explorer leaves a file of this name in folders that seem empty."""
    return _CLUTTER.fullmatch(name) is not None


def is_portable(name: str) -> bool:
    """Whether every system takes this as one file's name, and keeps it as it is."""
    return bool(name) and not _DEVICE.fullmatch(name) and not _NOT_IN_A_NAME.search(name)


def refused_name(path: Path) -> str | None:
    """The first name in the path that this system would refuse, alter or take for a device."""
    if sys.platform == "win32":
        whole = PureWindowsPath(path)
        names = whole.parts[1:] if whole.anchor else whole.parts
        return next((name for name in names if name != ".." and not is_portable(name)), None)
    return None


def may_be_held(error: OSError) -> bool:
    """Whether the error may only mean that some program has a file open.

    On Windows such a file cannot be replaced or deleted, nor can a folder above it be renamed.
    """
    if sys.platform == "win32":
        return isinstance(error, PermissionError) or error.errno == errno.ENOTEMPTY
    return False


def is_too_long(error: OSError) -> bool:
    """Whether the error means that a path is too long. Windows mostly says that it is missing."""
    if sys.platform == "win32" and isinstance(error, FileNotFoundError):
        paths = filter(None, (error.filename, error.filename2))
        longest = max((len(str(Path(path).absolute())) for path in paths), default=0)
        return longest >= _MAX_PATH or error.winerror == _ERROR_FILENAME_EXCED_RANGE
    return False


def rename_without_replacing(source: Path, target: Path) -> None:
    """Give a file a name that is free, or raise `FileExistsError`. The old name may remain."""
    if sys.platform == "win32":
        source.rename(target)  # This never replaces, on any kind of disk.
        return
    try:
        os.link(source, target)
    except FileExistsError:
        raise
    except OSError:
        # Memory sticks and shared drives may have no links. Reserve the name, then fill it.
        target.touch(exist_ok=False)
        try:
            source.replace(target)
        except BaseException:
            target.unlink()
            raise


# The terminal and the browser


def takes_escapes() -> bool:
    """Whether standard error is a terminal that obeys escape sequences. Windows's is asked to."""
    if sys.platform == "win32":
        import ctypes

        kernel = _kernel32()
        console = _handle(kernel.GetStdHandle(_STD_ERROR_HANDLE))
        mode = ctypes.c_uint32()
        return bool(
            kernel.GetConsoleMode(console, ctypes.pointer(mode))
            and kernel.SetConsoleMode(console, mode.value | _ENABLE_VIRTUAL_TERMINAL_PROCESSING)
        )
    return os.isatty(2)


def command_line(words: Iterable[str]) -> str:
    """The words as a user types them. Most come out in a form that every shell reads alike."""
    return " ".join(map(_typed, words))


def _typed(word: str) -> str:
    if sys.platform == "win32":
        if _PLAIN_WORD.fullmatch(word.replace("\\", "/")):
            return word
        if _ACTS_IN_DOUBLE_QUOTES.search(word):  # No form suits both shells: this is PowerShell's.
            return "'" + re.sub("['‘’‚‛]", r"\g<0>\g<0>", word) + "'"
        # A backslash before the closing mark would escape it.
        return '"' + re.sub(r"\\+$", r"\g<0>\g<0>", word) + '"'
    if _PLAIN_WORD.fullmatch(word):
        return word
    if _ACTS_IN_DOUBLE_QUOTES.search(word) or "\\" in word or "!" in word:
        return shlex.quote(word)
    return f'"{word}"'


def opens_links_privately() -> bool:
    """Whether `webbrowser` passes a link on by no command line that other accounts can read."""
    return sys.platform in ("darwin", "win32") and not os.environ.get("BROWSER")


# Calling Windows


def _kernel32() -> Any:
    if sys.platform == "win32":
        import ctypes

        return ctypes.WinDLL("kernel32")
    raise NotImplementedError


def _handle(number: int) -> Any:
    """A handle fits 32 bits with its sign, but is passed as a pointer."""
    import ctypes

    return ctypes.c_void_p(number)
