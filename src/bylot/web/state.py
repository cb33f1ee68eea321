"""Everything that one server holds."""

import threading
from pathlib import Path

from bylot.web import example
from bylot.web.assemblies import Assemblies
from bylot.web.draws import Draws
from bylot.web.jobs import Job, Jobs
from bylot.web.store import Store


class AppState:
    def __init__(self, folder: Path) -> None:
        self.store = Store(folder)
        self.jobs = Jobs()
        self.assemblies = Assemblies(self.store, self.jobs)
        self.draws = Draws(self.store, self.jobs)
        self.lock = threading.RLock()
        """Held from reading an entry to changing it, so that two requests act one by one."""
        self.visited = threading.Event()
        """Set by every request that the guard lets in."""
        self.quitting = threading.Event()

    def warm_up(self) -> None:
        """Compile while the user reads the first page, beginning with what a draw needs."""

        def start(queue: str, job: Job) -> None:
            self.jobs.start(queue, self.store.folder, job)

        def go_on(*_: object) -> None:
            start("chances", Job(example.warm_chances, ()))
            with self.lock:
                for run in self.draws.running():  # Their counts have waited for this.
                    self.draws.measure(run)

        start("draw", Job(example.warm_draw, (), go_on))
        start("read", Job(example.warm_read, ()))

    def close(self) -> None:
        self.jobs.close()
        self.store.close()
