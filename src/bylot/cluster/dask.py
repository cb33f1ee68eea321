"""A Dask scheduler as a `concurrent.futures.Executor` that never waits in vain.

Dask's own executor waits for ever on a cluster without workers, and its client on a port that
accepts a connection and says nothing. So the client runs here on an event loop of ours.
"""

import asyncio
import logging
import pickle
import threading
import time
import uuid
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future
from contextlib import contextmanager, suppress
from functools import partial
from importlib import import_module
from typing import Any, TypeVar
from urllib.parse import urlsplit

from bylot.cluster.remote_call import ClusterError, SizedExecutor, permanent_failure, seal
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message

Result = TypeVar("Result")

# In seconds.
_TO_CONNECT = 5.0
_TO_CLOSE = 2.0
_WITHOUT_WORKERS = 60.0  # Time for a lost worker to be restarted.
_WITHOUT_ANSWER = 60.0
_POLL_INTERVAL = 1.0


@contextmanager
def connect(address: str) -> Iterator[Executor]:
    """Connect to a Dask cluster, for the length of a ``with`` block.

    Leaving the block cancels the tasks that are left, and the cluster stays up.

    Parameters
    ----------
    address : str
        The scheduler's address, as it prints it: ``tcp://HOST:8786`` or ``tls://HOST:8786``.

    Yields
    ------
    concurrent.futures.Executor
        To give as the `executor` of `prepare` or `run_study`.

    Raises
    ------
    InputError
        Within seconds, unless Dask is installed and the scheduler answers and has a worker.

    Notes
    -----
    Every worker needs the very same bylot. For a draw the workers are sent numbers alone, and
    the panel is the one that the same seed gives without them.

    Examples
    --------
    >>> def draw_on_cluster(address):
    ...     with bylot.connect(address) as executor:
    ...         return bylot.prepare(problem, executor=executor).draw("2027")

    What is not an address is refused before anything is contacted.

    >>> try:
    ...     draw_on_cluster("my cluster")
    ... except bylot.InputError as error:
    ...     print(error.faults[0].code)
    bad-cluster
    """
    _check_address(address)
    try:
        distributed = import_module("distributed")
    except ImportError:
        raise InputError(Fault.of(Message("no-cluster"))) from None
    cluster = _Cluster(address)
    try:
        cluster.open(distributed.Client)
        yield cluster
    finally:
        cluster.close()


def _check_address(address: object) -> None:
    """Given no address, Dask would pick a scheduler by itself, or start one."""
    if isinstance(address, str):
        with suppress(ValueError):
            parts = urlsplit(address if "://" in address else f"tcp://{address}")
            whole = address in (parts.netloc, f"{parts.scheme}://{parts.netloc}")
            if whole and parts.scheme in ("tcp", "tls") and parts.hostname and parts.port:
                return
    raise InputError(Fault.of(Message("bad-cluster", address=str(address))))


class _Cluster(SizedExecutor):
    """The coroutines run on a thread of their own, and they alone touch the client."""

    def __init__(self, address: str) -> None:
        self._address = address
        self._client: Any = None
        self._scheduler_version = ""
        self._watcher: asyncio.Task[None] | None = None
        self._failure: Message | None = None
        self._loop = asyncio.new_event_loop()
        self._ended: asyncio.Future[None] = self._loop.create_future()
        self._thread = threading.Thread(target=self._loop.run_forever, name="dask", daemon=True)
        self._thread.start()
        names = list(logging.root.manager.loggerDict)
        self._logs = [logging.getLogger(name) for name in names if name.startswith("distributed.")]
        for log in self._logs:
            log.addFilter(self._is_from_another_thread)

    def open(self, make_client: Callable[..., Any]) -> None:
        asyncio.run_coroutine_threadsafe(self._open(make_client), self._loop).result()

    def submit(self, fn: Callable[..., Result], /, *args: Any, **kwargs: Any) -> Future[Result]:
        if self._failure is not None:
            raise ClusterError(self._failure)
        call = seal(partial(fn, *args, **kwargs))
        return asyncio.run_coroutine_threadsafe(self._result(call), self._loop)

    def close(self) -> None:
        asyncio.run_coroutine_threadsafe(self._close(), self._loop).result()
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()
        for log in self._logs:
            log.removeFilter(self._is_from_another_thread)

    def _is_from_another_thread(self, record: logging.LogRecord) -> bool:
        """Our client would print tracebacks for the failures that are raised here in words."""
        return record.thread != self._thread.ident

    async def _open(self, make_client: Callable[..., Any]) -> None:
        reached = False
        try:
            async with asyncio.timeout(_TO_CONNECT):
                options = {"asynchronous": True, "set_as_default": False, "name": "bylot"}
                self._client = make_client(self._address, **options)
                await self._client
                versions = await self._client.scheduler.versions()
                self._scheduler_version = versions["packages"]["distributed"]
                while not await self._count_threads():
                    reached = True
                    await asyncio.sleep(0.1)
        except Exception as error:
            address = self._address
            if reached:
                message = Message("no-workers", address=address)
            elif reason := str(error).rstrip("."):
                message = Message("unreachable-cluster", address=address, reason=reason)
            else:
                message = Message(
                    "unreachable-cluster.silent", address=address, seconds=_TO_CONNECT
                )
            raise InputError(Fault.of(message)) from None
        self._watcher = asyncio.create_task(self._watch())

    async def _count_threads(self) -> int:
        self.capacity = sum((await self._client.nthreads()).values())
        return self.capacity

    async def _watch(self) -> None:
        last_had_workers = time.monotonic()
        while time.monotonic() - last_had_workers < _WITHOUT_WORKERS:
            await asyncio.sleep(_POLL_INTERVAL)
            try:
                async with asyncio.timeout(_WITHOUT_ANSWER):
                    if await self._count_threads():
                        last_had_workers = time.monotonic()
            except Exception:
                return self._end_as_lost()
        self._end("cluster-failed.no-workers", seconds=_WITHOUT_WORKERS)

    async def _result(self, call: bytes) -> Any:
        result = asyncio.create_task(self._run_task(call))
        try:
            either: list[asyncio.Future[Any]] = [result, self._ended]
            await asyncio.wait(either, return_when=asyncio.FIRST_COMPLETED)
        finally:
            result.cancel()
        if result.done() and not result.cancelled():
            value, error = result.result()
            if error is None:
                return value
        else:
            error = ConnectionError("Dask cancelled the task.")
        if self._client.status != "running":
            self._end_as_lost()
        if self._failure is not None:
            raise ClusterError(self._failure)
        raise permanent_failure(error) or error

    async def _run_task(self, call: bytes) -> tuple[object, Exception | None]:
        try:
            # Under a key of its own, a task that is sent again is run again.
            future = self._client.submit(pickle.loads, call, key=f"bylot-{uuid.uuid4().hex}")
            try:
                return await future, None
            finally:
                future.release()  # The scheduler drops a task that nobody wants.
        except Exception as error:
            return None, error

    def _end_as_lost(self) -> None:
        """A scheduler of another version lets a client in, and may drop it at its first task."""
        here = import_module("distributed").__version__
        if here == self._scheduler_version:
            self._end("cluster-failed.lost")
        else:
            self._end("cluster-failed.other-dask", here=here, there=self._scheduler_version)

    def _end(self, key: str, **fields: object) -> None:
        """Fail every task with this message, now and from now on."""
        if self._failure is None:
            self._failure = Message(key, address=self._address, **fields)
            self._ended.set_result(None)

    async def _close(self) -> None:
        self._end("cluster-failed.closed")
        if self._watcher is not None:
            self._watcher.cancel()
        if self._client is not None:
            with suppress(Exception):
                await self._client.close(timeout=_TO_CLOSE)
        if left := asyncio.all_tasks() - {asyncio.current_task()}:
            for task in left:
                task.cancel()
            await asyncio.wait(left, timeout=_TO_CLOSE)
