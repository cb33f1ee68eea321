"""The process that a `WorkerPool` starts: jobs come in, and results go out as JSON."""

import json
import signal
from importlib import import_module

from bylot.core.processes import Parent
from bylot.study.jobs import perform


def serve() -> None:
    """Do jobs until the parent ends."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the study to answer.
    parent = Parent()
    for module in ("bylot.methods.fair", "bylot.methods.explicit", "scipy.optimize"):
        import_module(module)  # Now, so that no job's time includes it.
    while True:
        job = parent.receive()
        parent.send("begun")
        parent.send(json.dumps(perform(job), allow_nan=False))


if __name__ == "__main__":
    serve()
