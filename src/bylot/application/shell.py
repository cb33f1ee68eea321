"""What a shell lends to an action."""

from __future__ import annotations

import time
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext

import bylot
from bylot.core.messages import Fault


class Shell:
    """The threads, deadline and listener of one request. None of them changes a result.

    Parameters
    ----------
    listener : callable, optional
        Takes each `Progress`.
    threads : int, optional
        By default, one a core.
    deadline : float, optional
        When the work must end, by `time.monotonic`.
    """

    def __init__(
        self,
        listener: Callable[[bylot.Progress], None] | None = None,
        threads: int | None = None,
        deadline: float | None = None,
    ) -> None:
        self.listener = listener
        self.threads = threads
        self._deadline = deadline

    def seconds_left(self, at_most: float | None = None) -> float | None:
        """The time until the deadline, or `at_most` if that is less. None means no limit."""
        if self._deadline is None:
            return at_most
        left = max(0.0, self._deadline - time.monotonic())
        return left if at_most is None else min(left, at_most)

    def note(self, note: Fault) -> None:
        """Hear what a reader passed over or assumed, before any later file can be refused."""

    def writing(self) -> AbstractContextManager[None]:
        """A block that writes files, and should not be interrupted."""
        return nullcontext()
