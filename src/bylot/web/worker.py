"""The process that does a queue's jobs, one after another, and dies with the server.

Each piece of news goes to the server as a dict, and a job's last one has the key "ended".
"""

import gc
import logging
import os
import sys
from collections.abc import Callable

import bylot
from bylot.core import system
from bylot.core.messages import Fault, Message
from bylot.core.processes import Parent


def main(niceness: int) -> None:
    os.umask(0o077)
    system.give_way(niceness)
    gc.set_threshold(500_000)  # Importing and compiling make many objects and little garbage.
    for variable in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    server = Parent()

    def tell(**news: object) -> None:
        server.send(news)

    while True:
        tell(ended=_attempt(server, tell))


def _attempt(server: Parent, tell: Callable[..., None]) -> tuple[str, tuple[bylot.Fault, ...]]:
    """Do the next job, and say how it ended."""
    try:
        task, arguments = server.receive()
        task(tell, *arguments)
    except (bylot.InputError, bylot.NoPanelError) as error:
        unwritable = any(fault.code == "unwritable" for fault in error.faults)
        return "failed" if unwritable else "refused", error.faults
    except bylot.BylotError as error:
        message = Message("failed", reason=error.message)
    except MemoryError:
        message = Message("failed.memory")
    except OSError as error:
        message = Message("failed.file", reason=error.strerror or str(error))
    except Exception as error:
        logging.getLogger(__name__).exception("A job failed.")  # Safe with no standard error.
        message = Message("failed.bug", kind=type(error).__name__)
    else:
        return "done", ()
    return "failed", (Fault.of(message),)


if __name__ == "__main__":
    main(int(sys.argv[1]))
