"""Everything that one server holds."""

import threading
from pathlib import Path

from bylot.web import example
from bylot.web.assemblies import Assemblies
from bylot.web.draws import Draws
from bylot.web.jobs import Job, Jobs, Task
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
        """Compile while the user chooses files, on two cores, beginning with what a draw needs.

        Each queue's real jobs come behind these, so no two processes compile the same kernel.
        """

        def start(queue: str, task: Task, after: Job | None = None) -> Job:
            return self.jobs.start(queue, self.store.folder, Job(task, (), after=after))

        draw = start("draw", example.warm_draw)
        start("read", example.warm_read)
        start("count", example.warm_reserves)
        outlook = start("outlook", example.warm_outlook, after=draw)
        start("chances", example.warm_chances, after=outlook)

    def close(self) -> None:
        self.jobs.close()
        self.store.close()
