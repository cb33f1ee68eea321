"""The process that does a lane's jobs, one after another, and dies with the server.

Jobs come pickled on standard input. Each piece of news leaves on standard output as a pickled
dict, and a job's last one has the key "ended".
"""

import os
import pickle
import queue
import sys
import threading
import traceback
from contextlib import suppress
from typing import Any, BinaryIO

import bylot


def main(niceness: int) -> None:
    # Nothing that a library prints or reads may touch the two pipes.
    orders = os.fdopen(os.dup(0), "rb")
    answers = os.fdopen(os.dup(1), "wb")
    nothing = os.open(os.devnull, os.O_RDWR)
    os.dup2(nothing, 0)
    os.dup2(nothing, 1)
    os.umask(0o077)
    if hasattr(os, "nice"):
        with suppress(OSError):
            os.nice(niceness)
    for variable in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    jobs: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(orders, jobs), daemon=True).start()
    telling = threading.Lock()

    def tell(**news: object) -> None:
        message = pickle.dumps(news)
        try:
            with telling:
                answers.write(message)
                answers.flush()
        except OSError:
            os._exit(0)

    while True:
        tell(ended=_attempt(jobs.get(), tell))


def _listen(orders: BinaryIO, jobs: queue.SimpleQueue[bytes]) -> None:
    """However the server ends, its end of the pipe closes."""
    try:
        while True:
            jobs.put(pickle.load(orders))
    finally:
        os._exit(0)


def _attempt(job: bytes, tell: Any) -> tuple[str, tuple[bylot.Fault, ...]]:
    """Do one job, and say how it ended."""
    try:
        task, arguments = pickle.loads(job)
        task(tell, *arguments)
    except (bylot.InputError, bylot.NoPanelError) as error:
        unwritable = any(fault.code == "unwritable" for fault in error.faults)
        return "failed" if unwritable else "refused", error.faults
    except bylot.BylotError as error:
        message = str(error)
    except MemoryError:
        message = "There is not enough memory. Close other programs, or widen the quotas."
    except OSError as error:
        message = f"A file could not be read or written ({error.strerror or error})."
    except Exception as error:
        traceback.print_exc()
        message = f"bylot met a fault of its own ({type(error).__name__}). Please report it."
    else:
        return "done", ()
    return "failed", (bylot.Fault("failed", message),)


if __name__ == "__main__":
    main(int(sys.argv[1]))
