"""Calls for another computer to make, which it refuses unless it has the very same bylot."""

import hashlib
import operator
import pickle
import pkgutil
from collections.abc import Callable
from concurrent.futures import Executor
from functools import cache
from pathlib import Path

import bylot
from bylot.core.errors import BylotError
from bylot.core.messages import Message
from bylot.core.stored import PROCEDURE

# The import contracts keep these out of reach of `cluster` and `study`, which workers do run.
_NEVER_ON_A_WORKER = ("application", "cli", "report", "web")


class ClusterError(BylotError):
    """The workers cannot do the work, and sending it again would not help."""

    __module__ = "bylot.errands"  # Where a sender of any release finds it when it unpickles one.


class SizedExecutor(Executor):
    """An executor of bylot's own, which knows its size."""

    capacity: int = 0
    """How many tasks it runs at once."""


def seal(function: Callable[..., object], *arguments: object) -> bytes:
    """Bytes on which `pickle.loads` makes the call and gives its result.

    A Dask worker that cannot unpickle a task shuts down. This way the task is plain bytes, and a
    missing bylot is an error like any other.
    """
    return pickle.dumps(_RemoteCall(build_id(), pickle.dumps((function, arguments))))


class _RemoteCall:
    """Unpickles as the result of `perform(sender, call)`."""

    def __init__(self, sender: str, call: bytes) -> None:
        self._sender = sender
        self._call = call

    def __reduce__(self) -> tuple[Callable[..., object], tuple[object, ...]]:
        return operator.call, (_EntryPoint(), self._sender, self._call)


class _EntryPoint:
    """Unpickles as the function that a worker of any release has under this name."""

    def __reduce__(self) -> tuple[Callable[[str], object], tuple[str]]:
        return pkgutil.resolve_name, ("bylot.errands:_perform",)


def perform(sender: str, call: bytes) -> object:
    """Make the call, unless its sender is another build of bylot."""
    if sender != build_id():
        message = Message("cluster-failed.other-build", worker=build_id(), sender=sender)
        raise ClusterError(str(message))  # Plain text, since the sender's catalogue may differ.
    function, arguments = pickle.loads(call)
    return function(*arguments)


@cache
def build_id() -> str:
    """The version, the procedure and a digest of the source, which two checkouts may differ in."""
    root = Path(__file__).parents[1]
    digest = hashlib.sha256()
    sources = [*root.rglob("*.py"), *root.glob("*.pyi")]  # The stub is read on import.
    for parts in sorted(path.relative_to(root).parts for path in sources):
        if parts[0] not in _NEVER_ON_A_WORKER:
            digest.update(root.joinpath(*parts).read_bytes().replace(b"\r\n", b"\n"))
    return f"{bylot.__version__} (procedure {PROCEDURE}, source {digest.hexdigest()[:12]})"


def permanent_failure(error: BaseException) -> ClusterError | None:
    """What to tell the user, if a task that ended with this error would only do so again."""
    if isinstance(error, ImportError):
        return ClusterError(Message("cluster-failed.no-bylot", reason=str(error)))
    return error if isinstance(error, ClusterError) else None


def capacity(executor: Executor) -> int | None:
    """How many tasks it runs at once, if that can be told."""
    if isinstance(executor, SizedExecutor):
        return executor.capacity or None
    # The standard library's executors tell it only in private, and others need not tell it at all.
    size = getattr(executor, "_max_workers", None)
    return size if isinstance(size, int) and size > 0 else None
