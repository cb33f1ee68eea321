"""The progress bar. This is the only module that imports Rich."""

from rich.console import Console
from rich.progress import BarColumn, Progress, SpinnerColumn, TaskID, TextColumn


class Bar:
    """One line on standard error that leaves no trace when closed."""

    def __init__(self) -> None:
        self._display = Progress(
            SpinnerColumn("line"),
            TextColumn("{task.description}", markup=False),
            BarColumn(bar_width=24),
            TextColumn("{task.fields[outlook]}", markup=False),
            console=Console(stderr=True),
            transient=True,
            refresh_per_second=5,
            redirect_stdout=False,
            redirect_stderr=False,
        )
        self._row: TaskID | None = None
        self._subject: tuple[str, bool] | None = None

    def show(self, task: str, share: float | None, outlook: str) -> None:
        """Show the share of `task` that is done, or a pulse when it is unknown."""
        subject = (task, share is None)
        if self._row is None or subject != self._subject:
            # Rich cannot take the total away from a row, so a new row replaces it.
            if self._row is not None:
                self._display.remove_task(self._row)
            total = None if share is None else 1.0
            self._row = self._display.add_task(task, total=total, outlook=outlook)
            self._subject = subject
        self._display.update(self._row, completed=share or 0.0, outlook=outlook)
        self._display.start()

    def close(self) -> None:
        """Take the bar off the screen."""
        self._display.stop()
