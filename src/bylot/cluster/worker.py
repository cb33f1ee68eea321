"""What an executor's worker does: build the engine once, then try the chunks that it is sent."""

import os
import pickle
import threading
import time
import uuid
import zlib
from typing import NamedTuple

from bylot.core.arrays import IntArray
from bylot.core.progress import MOST_THREADS, Run
from bylot.procedure.engines import build_engine
from bylot.procedure.tries.chunks import TryEngine

_TO_GATHER = 0.05  # Seconds for the worker's other threads to arrive, and so be counted.


class Answer(NamedTuple):
    """What came of a batch of chunks."""

    found: list[tuple[int, IntArray]]
    """The number and the panels of each chunk that had a success, in order."""
    chunks: int
    seconds: float
    """For the chunks, without building."""
    thread: str
    """Differs between any two threads of a cluster."""


def pack(engine: TryEngine) -> bytes:
    """All that a worker needs to build this engine. It holds numbers alone."""
    return zlib.compress(pickle.dumps((engine.coded, engine.plan)))


def try_chunks(
    digest: bytes, packed: bytes | None, purpose: str, seed: str, numbers: range, wanted: int
) -> Answer | None:
    """Try these chunks until they give `wanted` panels. None asks to be sent the packed engine."""
    cache = _caches.setdefault(os.getpid(), _EngineCache())  # A fork must not share its locks.
    if not cache.acquire(digest, packed):
        return None
    try:
        began = time.perf_counter()
        found = []
        tried = 0
        while tried < len(numbers) and wanted > 0:
            panels = cache.chunk(purpose, seed, numbers[tried])
            if len(panels):
                found.append((numbers[tried], panels))
            tried += 1
            wanted -= len(panels)
    finally:
        cache.release()
    seconds = time.perf_counter() - began
    return Answer(found, tried, seconds, f"{cache.name} {threading.get_ident()}")


class _EngineCache:
    """A process's one engine, which its threads share."""

    def __init__(self) -> None:
        self.name = uuid.uuid4().hex
        self._engine: TryEngine | None = None
        self._build_lock = threading.Lock()
        self._released = threading.Condition()
        self._waiting: set[int] = set()
        self._users = 0

    def acquire(self, digest: bytes, packed: bytes | None) -> bool:
        """Keep this engine in the cache until `release`, unless there is no way to build it."""
        self._waiting.add(threading.get_ident())
        with self._build_lock:
            self._waiting.remove(threading.get_ident())
            if self._engine is None or self._engine.digest != digest:
                if packed is None:
                    return False
                self._build(packed)
            with self._released:
                self._users += 1
            return True

    def _build(self, packed: bytes) -> None:
        with self._released:
            self._released.wait_for(lambda: self._users == 0)
        self._engine = None  # Frees its table before the next is built.
        coded, plan = pickle.loads(zlib.decompress(packed))
        time.sleep(_TO_GATHER)
        # The waiting threads leave their cores idle. Other cores may be other workers'.
        run = Run(min(1 + len(self._waiting), MOST_THREADS))
        self._engine = build_engine(coded, plan, run)

    def chunk(self, purpose: str, seed: str, number: int) -> IntArray:
        assert self._engine is not None
        return self._engine.chunk(purpose, seed, number)

    def release(self) -> None:
        with self._released:
            self._users -= 1
            self._released.notify_all()


_caches: dict[int, _EngineCache] = {}
