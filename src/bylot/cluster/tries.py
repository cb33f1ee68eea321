"""Chunks of tries on an executor. They are taken in order, so the panels are the local ones.

The clock decides how many chunks go into a batch and who tries them, and never what they give.
"""

import math
import pickle
import queue
import time
from collections import deque
from collections.abc import Generator
from concurrent.futures import CancelledError, Executor, Future
from dataclasses import dataclass

import numpy as np

from bylot.cluster.remote_call import ClusterError, capacity, permanent_failure, seal
from bylot.cluster.worker import Answer, pack, try_chunks
from bylot.core.arrays import IntArray
from bylot.core.messages import Message
from bylot.core.progress import Run
from bylot.procedure.tries.chunks import TryEngine

# In seconds.
_BATCH = 0.25
_BATCH_A_THREAD = 0.01
_USUAL_CHUNK = 0.015  # A guess, until workers have reported their times.
_OVERDUE = 10.0
_WORRYING_SILENCE = 20.0
_LONGEST_SILENCE = 600.0
_POLL_INTERVAL = 0.1

_PANELS_A_BATCH = 4096
_GUESSED_THREADS = 8
_SENT_A_THREAD = 2  # Batches that are out at once.
_UNREAD_A_THREAD = 64  # Batches that may wait behind one that is slow.
_AHEAD = 4.0  # Times the chunks that the missing panels are expected to take.
_MOST_FAILURES = 3


class Remote:
    """An executor, and what its answers have shown of it."""

    def __init__(self, executor: Executor) -> None:
        self.executor = executor
        self.built: bytes | None = None
        """The digest of an engine that the workers have had, so that it is sent on request only."""
        self.threads_seen: set[str] = set()

    @property
    def threads(self) -> int:
        """Where the executor does not say, this doubles for as long as new threads answer."""
        return capacity(self.executor) or max(len(self.threads_seen), _GUESSED_THREADS)

    def panels(
        self, engine: TryEngine, count: int, purpose: str, seed: str, run: Run, acceptance: float
    ) -> Generator[IntArray, None, None]:
        """Yield what `engine.panels` would. `acceptance` decides only how much is sent at once."""
        return _Search(self, engine, count, purpose, seed, run, acceptance).panels()


def batch_seconds(threads: int, work: float) -> float:
    """Long work on a large cluster comes in longer batches, so that one sender can feed it."""
    return max(_BATCH, min(threads * _BATCH_A_THREAD, work / threads))


@dataclass(slots=True)
class _Batch:
    numbers: range
    sent: float
    failures: int = 0
    found: list[tuple[int, IntArray]] | None = None


class _Search:
    """One request for panels."""

    def __init__(
        self,
        remote: Remote,
        engine: TryEngine,
        count: int,
        purpose: str,
        seed: str,
        run: Run,
        acceptance: float,
    ) -> None:
        self._remote = remote
        self._engine = engine
        self._run = run
        self._count = count
        self._purpose = purpose
        self._seed = seed
        self._pilot_chunks = 1 / acceptance / engine.plan.chunk
        self._packed: bytes | None = None
        self._unread: deque[_Batch] = deque()
        self._running: dict[Future[Answer | None], _Batch] = {}
        self._finished: queue.SimpleQueue[Future[Answer | None]] = queue.SimpleQueue()
        self._next_chunk = 0
        self._tried = 0
        self._found = 0
        self._given = 0
        self._worker_seconds = 0.0
        self._silence = 0.0
        self._began = time.monotonic()

    def panels(self) -> Generator[IntArray, None, None]:
        try:
            while self._given < self._count:
                self._report()
                self._send_more()
                self._receive()
                self._try_overdue_here()
                while self._unread and (found := self._unread[0].found) is not None:
                    self._unread.popleft()
                    if found and self._given < self._count:
                        panels = self._checked(found)[: self._count - self._given]
                        self._given += len(panels)
                        yield panels
        finally:
            for future in reversed(
                self._running
            ):  # The last first, or they would move up and begin.
                future.cancel()

    @property
    def _chunks_a_panel(self) -> float:
        """The rate so far, with the pilot's estimate counted as two panels."""
        return (self._tried + 2 * self._pilot_chunks) / (self._found + 2)

    @property
    def _chunks_needed(self) -> float:
        return max(self._count - self._found, 0) * self._chunks_a_panel

    def _report(self) -> None:
        if not self._tried:
            self._run.report("waiting-for-the-workers")
            return
        size = self._engine.plan.chunk
        left = self._chunks_needed
        seconds = left * (time.monotonic() - self._began) / self._tried
        self._run.report("trying-panels", self._tried * size, (self._tried + left) * size, seconds)

    def _send_more(self) -> None:
        threads = self._remote.threads
        needed = self._chunks_needed
        each = (self._worker_seconds + _USUAL_CHUNK) / (self._tried + 1)
        timely = batch_seconds(threads, needed * each) / each
        size = math.ceil(min(timely, needed, _PANELS_A_BATCH * self._chunks_a_panel))
        ahead = sum(len(batch.numbers) for batch in self._running.values())
        while (
            ahead < _AHEAD * needed
            and len(self._running) < _SENT_A_THREAD * threads
            and len(self._unread) < _UNREAD_A_THREAD * threads
        ):
            self._unread.append(
                _Batch(range(self._next_chunk, self._next_chunk + size), time.monotonic())
            )
            self._send(self._unread[-1], self._remote.built != self._engine.digest)
            self._next_chunk += size
            ahead += size

    def _send(self, batch: _Batch, with_engine: bool) -> None:
        if with_engine and self._packed is None:
            self._packed = pack(self._engine)
        packed = self._packed if with_engine else None
        wanted = self._count - self._given
        call = seal(
            try_chunks,
            self._engine.digest,
            packed,
            self._purpose,
            self._seed,
            batch.numbers,
            wanted,
        )
        try:
            future = self._remote.executor.submit(pickle.loads, call)
        except Exception as error:
            message = Message("cluster-failed.refused", reason=_describe(error))
            raise permanent_failure(error) or ClusterError(message) from error
        self._running[future] = batch
        future.add_done_callback(self._finished.put)

    def _receive(self) -> None:
        """Take in every task that is over, after a short wait for the first."""
        try:
            finished = [self._finished.get(timeout=_POLL_INTERVAL)]
        except queue.Empty:
            self._count_silence()
            return
        finished += [self._finished.get() for _ in range(self._finished.qsize())]
        for future in finished:
            if (batch := self._running.pop(future, None)) is None:
                continue
            error = CancelledError() if future.cancelled() else future.exception()
            if error is not None:
                self._retry(batch, error)
            elif (answer := future.result()) is None:
                self._send(batch, with_engine=True)
            else:
                self._remote.built = self._engine.digest
                self._silence = 0.0
                self._remote.threads_seen.add(answer.thread)
                self._record(batch, answer.found, answer.chunks, answer.seconds)

    def _record(
        self, batch: _Batch, found: list[tuple[int, IntArray]], chunks: int, seconds: float
    ) -> None:
        batch.found = found
        self._found += sum(len(panels) for _, panels in found)
        self._tried += chunks
        self._worker_seconds += seconds

    def _retry(self, batch: _Batch, error: BaseException) -> None:
        if (failure := permanent_failure(error)) is not None:
            raise failure
        batch.failures += 1
        if batch.failures > _MOST_FAILURES:
            message = Message(
                "cluster-failed.task",
                failures=batch.failures,
                reason=_describe(error),
                megabytes=self._engine.table_bytes / 1e6,
            )
            raise ClusterError(message) from error
        self._send(batch, with_engine=True)

    def _count_silence(self) -> None:
        before = self._silence
        self._silence += _POLL_INTERVAL
        if self._silence >= _LONGEST_SILENCE:
            raise ClusterError(Message("cluster-failed.silence", seconds=self._silence))
        if before < _WORRYING_SILENCE <= self._silence:
            self._run.note(Message("cluster.silence", seconds=self._silence))

    def _try_overdue_here(self) -> None:
        """Try here a batch that holds up later ones, since its worker may never answer."""
        first = self._unread[0]
        overtaken = first.found is None and len(self._running) < len(self._unread)
        if not overtaken or time.monotonic() - first.sent < _OVERDUE:
            return
        future = next(future for future, batch in self._running.items() if batch is first)
        del self._running[future]
        future.cancel()
        began = time.monotonic()
        chunks = enumerate(self._run.map(self._chunk, first.numbers), first.numbers.start)
        found = [(number, panels) for number, panels in chunks if len(panels)]
        self._record(first, found, len(first.numbers), time.monotonic() - began)

    def _chunk(self, number: int) -> IntArray:
        return self._engine.chunk(self._purpose, self._seed, number)

    def _checked(self, found: list[tuple[int, IntArray]]) -> IntArray:
        """All must be valid. The first chunk, which settles a draw, is also tried again here."""
        panels = np.concatenate([panels for _, panels in found])
        number, first = found[0]
        valid = self._engine.coded.are_valid(panels).all()
        if not valid or not (self._given or np.array_equal(first, self._chunk(number))):
            raise ClusterError(Message("cluster-failed.wrong-panel"))
        return panels


def _describe(error: BaseException) -> str:
    return ": ".join(filter(None, [type(error).__name__, str(error).rstrip(".")]))
