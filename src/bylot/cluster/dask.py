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

from bylot.cluster.remote_call import ClusterError, hopeless, seal
from bylot.core.errors import InputError
from bylot.core.messages import Fault
from bylot.core.messages.quoting import quoted

Result = TypeVar("Result")

# In seconds.
_TO_CONNECT = 5.0
_TO_CLOSE = 2.0
_WITHOUT_WORKERS = 60.0  # Time for a lost worker to be restarted.
_WITHOUT_ANSWER = 60.0
_BETWEEN_LOOKS = 1.0


@contextmanager
def connect(address: str) -> Iterator[Executor]:
    """An executor for the Dask scheduler at `address`, such as "tcp://10.0.0.5:8786".

    Raises `InputError` within seconds unless the scheduler answers and has a worker. Leaving the
    block cancels the tasks that are left, and the cluster stays up.
    """
    _check(address)
    try:
        distributed = import_module("distributed")
    except ImportError:
        message = (
            "Dask, which a cluster needs, is not installed. In bylot's own folder, the one with "
            'pyproject.toml, run: python -m pip install ".[cluster]"'
        )
        raise InputError(Fault("no-cluster", message)) from None
    cluster = _Cluster(address)
    try:
        cluster.open(distributed.Client)
        yield cluster
    finally:
        cluster.close()


def _check(address: object) -> None:
    """Given no address, Dask would pick a scheduler by itself, or start one."""
    if isinstance(address, str):
        with suppress(ValueError):
            parts = urlsplit(address if "://" in address else f"tcp://{address}")
            whole = address in (parts.netloc, f"{parts.scheme}://{parts.netloc}")
            if whole and parts.scheme in ("tcp", "tls") and parts.hostname and parts.port:
                return
    message = (
        f"{quoted(str(address))} is not the address of a Dask scheduler. Give the one that it "
        "prints when it starts, as in tcp://HOST:8786."
    )
    raise InputError(Fault("bad-cluster", message))


class _Cluster(Executor):
    """The coroutines run on a thread of their own, and they alone touch the client."""

    def __init__(self, address: str) -> None:
        self._address = address
        self._scheduler = f"Dask scheduler at {quoted(address)}"
        self._max_workers = 0
        self._client: Any = None
        self._watcher: asyncio.Task[None] | None = None
        self._failure: str | None = None
        self._loop = asyncio.new_event_loop()
        self._ended: asyncio.Future[None] = self._loop.create_future()
        self._thread = threading.Thread(target=self._loop.run_forever, name="dask", daemon=True)
        self._thread.start()
        names = list(logging.root.manager.loggerDict)
        self._logs = [logging.getLogger(name) for name in names if name.startswith("distributed.")]
        for log in self._logs:
            log.addFilter(self._is_anothers)

    def open(self, make_client: Callable[..., Any]) -> None:
        asyncio.run_coroutine_threadsafe(self._open(make_client), self._loop).result()

    def submit(self, fn: Callable[..., Result], /, *args: Any, **kwargs: Any) -> Future[Result]:
        if self._failure is not None:
            raise ClusterError(self._failure)
        errand = seal(partial(fn, *args, **kwargs))
        return asyncio.run_coroutine_threadsafe(self._perform(errand), self._loop)

    def close(self) -> None:
        asyncio.run_coroutine_threadsafe(self._close(), self._loop).result()
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()
        for log in self._logs:
            log.removeFilter(self._is_anothers)

    def _is_anothers(self, record: logging.LogRecord) -> bool:
        """Our client would print tracebacks for the failures that are raised here in words."""
        return record.thread != self._thread.ident

    async def _open(self, make_client: Callable[..., Any]) -> None:
        reached = False
        try:
            async with asyncio.timeout(_TO_CONNECT):
                options = {"asynchronous": True, "set_as_default": False, "name": "bylot"}
                self._client = make_client(self._address, **options)
                await self._client
                while not await self._count_threads():
                    reached = True
                    await asyncio.sleep(0.1)
        except Exception as error:
            if reached:
                advice = f"Start some with: dask worker {self._address}"
                fault = Fault("no-workers", f"The {self._scheduler} has no workers. {advice}")
            else:
                reason = str(error).rstrip(".") or f"no answer in {_TO_CONNECT:g} s"
                advice = "Check the address, and that the scheduler is running."
                message = f"Cannot reach a {self._scheduler} ({reason}). {advice}"
                fault = Fault("unreachable-cluster", message)
            raise InputError(fault) from None
        self._watcher = asyncio.create_task(self._watch())

    async def _count_threads(self) -> int:
        self._max_workers = sum((await self._client.nthreads()).values())
        return self._max_workers

    async def _watch(self) -> None:
        staffed = time.monotonic()
        while time.monotonic() - staffed < _WITHOUT_WORKERS:
            await asyncio.sleep(_BETWEEN_LOOKS)
            try:
                async with asyncio.timeout(_WITHOUT_ANSWER):
                    if await self._count_threads():
                        staffed = time.monotonic()
            except Exception:
                return self._end_as_lost()
        self._end(
            f"The {self._scheduler} has had no workers for {_WITHOUT_WORKERS:g} s. Start some, "
            "and run this again."
        )

    async def _perform(self, errand: bytes) -> Any:
        result = asyncio.create_task(self._ask(errand))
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
        raise ClusterError(self._failure) if self._failure else hopeless(error) or error

    async def _ask(self, errand: bytes) -> tuple[object, Exception | None]:
        try:
            # Under a key of its own, a task that is sent again is run again.
            future = self._client.submit(pickle.loads, errand, key=f"bylot-{uuid.uuid4().hex}")
            try:
                return await future, None
            finally:
                future.release()  # The scheduler drops a task that nobody wants.
        except Exception as error:
            return None, error

    def _end_as_lost(self) -> None:
        self._end(f"The connection to the {self._scheduler} was lost. Mend it, and run this again.")

    def _end(self, failure: str) -> None:
        """Fail every task, now and from now on."""
        if self._failure is None:
            self._failure = failure
            self._ended.set_result(None)

    async def _close(self) -> None:
        self._end(f"The connection to the {self._scheduler} is closed. Work inside its with block.")
        if self._watcher is not None:
            self._watcher.cancel()
        if self._client is not None:
            with suppress(Exception):
                await self._client.close(timeout=_TO_CLOSE)
        if left := asyncio.all_tasks() - {asyncio.current_task()}:
            for task in left:
                task.cancel()
            await asyncio.wait(left, timeout=_TO_CLOSE)
