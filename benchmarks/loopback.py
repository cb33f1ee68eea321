"""A Dask cluster of separate processes that listen on this computer's loopback address alone."""

import json
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

from distributed import Client

_LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Loopback:
    """A scheduler, and the workers that are added to it. Logs go into `folder`."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._processes = []
        self.named: dict[str, subprocess.Popen] = {}
        file = folder / "scheduler.json"
        self.scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", str(file))
        try:
            until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
            self.address = json.loads(file.read_text())["address"]
            self.client = Client(self.address, set_as_default=False)
        except BaseException:
            self._kill()
            raise

    def add_worker(self, name: str, *options: str, threads: int = 1) -> subprocess.Popen:
        """Start a worker with no nanny, so that its process is the one returned."""
        place = ["--local-directory", str(self._folder), "--name", name]
        size = ["--no-nanny", "--nthreads", str(threads), "--memory-limit", "0"]
        self.named[name] = self._start("worker", self.address, *place, *size, *options)
        until(lambda: name in self.workers())
        return self.named[name]

    def workers(self) -> dict[str, str]:
        """The address of each, by name."""
        known = self.client.sync(self.client.scheduler.identity)["workers"]
        return {facts["name"]: address for address, facts in known.items()}

    def close(self) -> None:
        try:
            self.client.close()
        finally:
            self._kill()

    def _start(self, role: str, *options: str) -> subprocess.Popen:
        command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *options, *_LOOPBACK]
        with (self._folder / f"{role}-{len(self._processes)}.log").open("w") as log:
            self._processes.append(subprocess.Popen(command, stdout=log, stderr=log))
        return self._processes[-1]

    def _kill(self) -> None:
        for process in self._processes:
            process.kill()
            process.wait()


def until(holds: Callable[[], object], seconds: float = 120) -> None:
    """Wait for something that should come soon."""
    deadline = time.monotonic() + seconds
    while not holds():
        if time.monotonic() > deadline:
            raise TimeoutError(f"It did not happen in {seconds} s.")
        time.sleep(0.02)
