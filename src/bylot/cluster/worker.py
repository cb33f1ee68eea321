"""What an executor's worker does: build the table once, then try the chunks that it is sent."""

import os
import pickle
import threading
import time
import uuid
import zlib
from typing import NamedTuple

from bylot.core.arrays import IntArray
from bylot.core.progress import MOST_THREADS, Run
from bylot.procedure.tries.engine import Engine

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


def pack(engine: Engine) -> bytes:
    """All that a worker needs to build this engine. It holds numbers alone."""
    return zlib.compress(pickle.dumps((engine.coded, engine.plan)))


def try_chunks(
    digest: bytes, packed: bytes | None, purpose: str, seed: str, numbers: range, wanted: int
) -> Answer | None:
    """Try these chunks until they give `wanted` panels. None asks to be sent the packed engine."""
    shelf = _shelves.setdefault(os.getpid(), _Shelf())  # A fork must not share its locks.
    if not shelf.borrow(digest, packed):
        return None
    try:
        began = time.perf_counter()
        found = []
        tried = 0
        while tried < len(numbers) and wanted > 0:
            panels = shelf.chunk(purpose, seed, numbers[tried])
            if len(panels):
                found.append((numbers[tried], panels))
            tried = tried + 1
            wanted = wanted - len(panels)
    finally:
        shelf.give_back()
    seconds = time.perf_counter() - began
    return Answer(found, tried, seconds, f"{shelf.name} {threading.get_ident()}")


class _Shelf:
    """A process's one engine, which its threads share."""

    def __init__(self) -> None:
        self.name = uuid.uuid4().hex
        self._engine: Engine | None = None
        self._door = threading.Lock()
        self._returns = threading.Condition()
        self._at_door: set[int] = set()
        self._borrowers = 0

    def borrow(self, digest: bytes, packed: bytes | None) -> bool:
        """Hold this engine on the shelf until `give_back`, unless there is no way to build it."""
        self._at_door.add(threading.get_ident())
        with self._door:
            self._at_door.remove(threading.get_ident())
            if self._engine is None or self._engine.digest != digest:
                if packed is None:
                    return False
                self._build(packed)
            with self._returns:
                self._borrowers += 1
            return True

    def _build(self, packed: bytes) -> None:
        with self._returns:
            self._returns.wait_for(lambda: self._borrowers == 0)
        self._engine = None  # Frees its table before the next is built.
        coded, plan = pickle.loads(zlib.decompress(packed))
        time.sleep(_TO_GATHER)
        # The threads at the door leave their cores idle. Other cores may be other workers'.
        run = Run(min(1 + len(self._at_door), MOST_THREADS))
        self._engine = Engine.build(coded, plan, run)

    def chunk(self, purpose: str, seed: str, number: int) -> IntArray:
        assert self._engine is not None
        return self._engine.chunk(purpose, seed, number)

    def give_back(self) -> None:
        with self._returns:
            self._borrowers -= 1
            self._returns.notify_all()


_shelves: dict[int, _Shelf] = {}
