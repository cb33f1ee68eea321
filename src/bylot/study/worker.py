"""The process that a `WorkerPool` starts: pickled jobs come in, and lines of JSON go out."""

import json
import os
import pickle
import queue
import signal
import sys
import threading
from importlib import import_module

from bylot.study.jobs import Job, perform


def serve() -> None:
    """Do jobs until the pipe that brings them is closed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the study to answer.
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)  # Whatever a solver prints must not be taken for an answer.
    for module in ("bylot.methods.fair", "bylot.methods.legacy", "scipy.optimize"):
        import_module(module)  # Now, so that no job's time includes it.
    jobs: queue.SimpleQueue[Job] = queue.SimpleQueue()

    def listen() -> None:
        try:
            while True:
                jobs.put(pickle.load(sys.stdin.buffer))
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        job = jobs.get()
        print(file=answers, flush=True)
        print(json.dumps(perform(job), allow_nan=False), file=answers, flush=True)


if __name__ == "__main__":
    serve()
