"""Progress on standard error: a bar on a terminal, and a plain line now and then elsewhere."""

from __future__ import annotations

import math
import os
import sys
import threading
import time
from collections.abc import Callable
from typing import TYPE_CHECKING

from bylot.cli.output import harmless, remark
from bylot.core.messages.durations import duration
from bylot.core.messages.formats import figure
from bylot.core.messages.labels import gettext, translated
from bylot.core.messages.language import speaking, spoken

if TYPE_CHECKING:
    import bylot
    from bylot.cli.bar import Bar

BAR_AFTER = 0.5
FIRST_LINE_AFTER = 5.0
LONGEST_SILENCE = 60.0


class Meter:
    """A listener for `bylot.Progress`. Quick work shows nothing but its notes."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._language = spoken()  # Progress may come from any thread.
        self._on_terminal = (
            sys.stderr is not None and sys.stderr.isatty() and os.environ.get("TERM") != "dumb"
        )
        self._lock = threading.RLock()
        self._quiet_since: float | None = None
        self._silence = FIRST_LINE_AFTER
        self._bar: Bar | None = None

    def __call__(self, progress: bylot.Progress) -> None:
        with self._lock, speaking(self._language):
            if progress.note is not None:
                self.close()
                remark(progress.note)
                return
            now = self._clock()
            if self._quiet_since is None:
                self._quiet_since = now
            if self._on_terminal:
                if now - self._quiet_since >= BAR_AFTER:
                    self._show_bar(progress)
            elif now - self._quiet_since >= self._silence:
                remark(": ".join(filter(None, [translated(progress.task), outlook(progress)])))
                self._quiet_since = now
                self._silence = min(2 * self._silence, LONGEST_SILENCE)

    def close(self) -> None:
        """Clear the terminal's line for a result. More slow work brings the bar back."""
        with self._lock:
            if self._bar is not None:
                self._bar.close()
            self._bar = None
            self._quiet_since = None

    def _show_bar(self, progress: bylot.Progress) -> None:
        if self._bar is None:
            from bylot.cli.bar import Bar

            self._bar = Bar()
        self._bar.show(harmless(translated(progress.task)), _share(progress), outlook(progress))


def outlook(progress: bylot.Progress) -> str:
    """How far the work is and how long it may take, in words."""
    parts = []
    if (share := _share(progress)) is not None:
        parts.append(figure(share, ".0%"))
    elif progress.total:
        parts.append(gettext("longer than average"))
    if progress.seconds_left is not None and math.isfinite(progress.seconds_left):
        parts.append(gettext("about %(time)s to go", time=duration(progress.seconds_left)))
    return ", ".join(parts)


def _share(progress: bylot.Progress) -> float | None:
    """The part that is done, unless there is no total or tries have passed their expectation."""
    if not progress.total or progress.done > progress.total:
        return None
    return progress.done / progress.total
