"""How the command line runs an action: against the clock, with its progress on standard error."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import AbstractContextManager, closing, contextmanager, nullcontext
from typing import TYPE_CHECKING

import bylot
from bylot.application import reports
from bylot.application.actions import AnyResult, Selection
from bylot.application.shell import Shell
from bylot.cli import process
from bylot.cli.meter import Meter
from bylot.cli.output import remark, remark_on
from bylot.core.messages import Fault, Message

if TYPE_CHECKING:
    from concurrent.futures import Executor

GRACE = 1.5
"""Seconds after the time limit in which the library may stop by itself, and say why."""


class Job(Shell):
    """One command's threads, progress meter and time limit, which counts from its start."""

    def __init__(self, threads: int | None, time_limit: float | None) -> None:
        if time_limit is not None and not time_limit >= 0:
            raise bylot.InputError(Fault.of(Message("bad-time-limit.command", seconds=time_limit)))
        self.meter = Meter()
        deadline = None if time_limit is None else process.began() + time_limit
        super().__init__(self.meter, threads, deadline)

    def note(self, note: Fault) -> None:
        remark_on(note)

    def writing(self) -> AbstractContextManager[None]:
        return process.uninterrupted()

    @contextmanager
    def working(self) -> Iterator[None]:
        """Show progress and keep the time limit. Print results after the block."""
        left = self.seconds_left()
        with process.cut_off_after(None if left is None else left + GRACE), closing(self.meter):
            yield

    def save(self, selection: Selection[AnyResult], out: str) -> None:
        """Save a result with its report. The time limit can cost it a figure, but no more."""
        with closing(self.meter):
            reports.save(selection, out, reports.COMMAND_LINE, self)
        for warning in reports.warnings(selection.problem, reports.COMMAND_LINE):
            remark(warning)


def connected(address: str | None) -> AbstractContextManager[Executor | None]:
    """The cluster's executor, if the user named one."""
    return nullcontext() if address is None else bylot.connect(address)
