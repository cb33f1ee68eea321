"""From the library's progress to a job's news."""

from __future__ import annotations

import threading
import time
from dataclasses import replace

import bylot
from bylot.web.schema.outcome import Effort, Way
from bylot.web.tasks import Tell

_INTERVAL = 0.2
_PASSING = ("compiling", "forecast")
"""The codes of notes that mean nothing once the work is done."""


class Listener:
    """Tells "progress", "notes", a "remark" and "effort", a few times a second."""

    def __init__(self, tell: Tell, quotas: int = 0) -> None:
        self.notes: tuple[str, ...] = ()
        self.effort: Effort | None = None
        self._tell = tell
        self._quotas = quotas
        self._lock = threading.Lock()
        self._task = ""
        self._told = 0.0

    def __call__(self, progress: bylot.Progress) -> None:
        with self._lock:
            if progress.note is not None:
                if progress.code in _PASSING:
                    self._tell(remark=progress.note)
                elif progress.note not in self.notes:
                    self.notes += (progress.note,)
                    self._tell(notes=self.notes)
                return
            if (work := progress.work) is not None and self._quotas:
                ways = tuple(_way(work, quota) for quota in range(self._quotas))
                self.effort = Effort(ways, work.table_bytes)
            if progress.code == "trying-panels" and self.effort is not None:
                self.effort = replace(self.effort, tries=int(progress.done))
            now = time.monotonic()
            if work is not None or progress.task != self._task or now > self._told + _INTERVAL:
                self._task = progress.task
                self._told = now
                self._tell(progress=progress, effort=self.effort)


def _way(work: bylot.Work, quota: int) -> Way:
    if quota in work.table:
        return "table"
    return "split" if quota in work.split else "tries"
