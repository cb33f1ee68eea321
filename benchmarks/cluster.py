"""What a Dask cluster on loopback adds to a chunk of tries, and a forecast for a large one."""

import itertools
import math
import os
import pickle
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from contextlib import closing, suppress
from pathlib import Path
from statistics import median
from typing import NamedTuple

import harness
import psutil
from instances import Instance, find
from loopback import Loopback
from tries import engine_for

import bylot
from bylot.cluster.remote_call import SizedExecutor, seal
from bylot.cluster.tries import Remote, batch_seconds
from bylot.cluster.worker import pack, try_chunks
from bylot.core.progress import Run
from bylot.procedure.tries.engine import Engine

EMPTY_TASKS = 1000
ROUND_TRIPS = 30
ROLES = ("sender", "scheduler", "worker")


class CountingExecutor(SizedExecutor):
    """Adds up the chunks and panels that another executor's tasks bring."""

    def __init__(self, executor: Executor, threads: int) -> None:
        self._executor = executor
        self.capacity = threads
        self.tasks = 0
        self.chunks = 0
        self.panels = 0

    def submit(self, *call):
        future = self._executor.submit(*call)
        future.add_done_callback(self._count)
        return future

    def _count(self, future) -> None:
        if not future.cancelled() and (answer := future.result()):
            self.tasks += 1
            self.chunks += answer.chunks
            self.panels += sum(len(panels) for _, panels in answer.found)


class Times(NamedTuple):
    """The seconds that some work took."""

    clock: float
    cpu: list[float]
    """In each process that was watched."""


def cpu_seconds(process_id: int) -> float:
    times = psutil.Process(process_id).cpu_times()
    return times.user + times.system


def timed(work: Callable[[], object], ids: Sequence[int] = ()) -> Times:
    """Do the work, and watch these processes."""
    before = list(map(cpu_seconds, ids))
    began = time.perf_counter()
    work()
    seconds = time.perf_counter() - began
    after = list(map(cpu_seconds, ids))
    return Times(seconds, [late - early for early, late in zip(before, after, strict=True)])


def alone(instance: Instance, threads: int, seconds: float) -> tuple[Engine, dict[str, float]]:
    """The engine of a draw, and the times of a draw's parts on this computer."""
    script = (
        "import bylot, sys; bylot.prepare(bylot.read_problem(*sys.argv[2:], int(sys.argv[1])), "
        f"threads={threads})"
    )
    command = [sys.executable, "-c", script, str(instance.size), instance.pool, instance.quotas]
    engine = engine_for(instance, threads)
    planning = timed(lambda: subprocess.run(command, check=True)).clock
    found = []

    def try_for_a_while() -> None:
        run = Run(threads, seconds)
        with suppress(bylot.TimeLimitError):
            for panels in run.map(lambda n: engine.chunk("pilot", "here", n), itertools.count()):
                found.append(len(panels))

    clock, (cpu,) = timed(try_for_a_while, [os.getpid()])
    times = {"chunk_cpu": cpu / len(found), "chunks_a_second": len(found) / clock}
    return engine, {"planning": planning, **times, "chunks": len(found), "panels": sum(found)}


def shared(engine: Engine, dask: Loopback, threads: int, seconds: float) -> dict[str, float]:
    """The same on a cluster of one worker that has not yet loaded bylot."""
    ids = [os.getpid(), dask.scheduler.pid, dask.add_worker("only", threads=threads).pid]
    script = "import bylot, sys\nwith bylot.connect(sys.argv[1]): pass"
    command = [sys.executable, "-c", script, dask.address]
    facts = {"connecting": timed(lambda: subprocess.run(command, check=True)).clock}
    with bylot.connect(dask.address) as executor:

        def send(count: int, packed: bytes | None = None) -> None:
            call = seal(try_chunks, engine.digest, packed, "pilot", "", range(0), 1)
            for future in [executor.submit(pickle.loads, call) for _ in range(count)]:
                future.result()

        def try_for_a_while() -> None:
            search = Remote(counted).panels(engine, 10**6, "pilot", "", Run(1, seconds), 1e-9)
            with suppress(bylot.TimeLimitError):
                sum(map(len, search))

        facts["first_answer"] = timed(lambda: send(threads, pack(engine))).clock
        facts["round_trip"] = median(timed(lambda: send(1)).clock for _ in range(ROUND_TRIPS))
        for role, cpu in zip(ROLES, timed(lambda: send(EMPTY_TASKS), ids).cpu, strict=True):
            facts[f"{role}_cpu_a_task"] = cpu / EMPTY_TASKS
        counted = CountingExecutor(executor, threads)
        clock, cpus = timed(try_for_a_while, ids)
    return facts | {
        "chunks_a_task": counted.chunks / counted.tasks,
        "cluster_chunk_cpu": sum(cpus) / counted.chunks,
        "cluster_chunks_a_second": counted.chunks / clock,
        "cluster_chunks": counted.chunks,
        "cluster_panels": counted.panels,
    }


def forecast(facts: dict[str, float], threads: int, cores: int) -> dict[str, float]:
    """A draw's mean seconds here, and on so many cores in workers like the one measured."""
    panels = facts["panels"] + facts["cluster_panels"]
    chunks = (facts["chunks"] + facts["cluster_chunks"]) / panels if panels else math.inf
    work = chunks * facts["chunk_cpu"]
    batch = batch_seconds(cores, work)
    feeding = cores * max(facts["sender_cpu_a_task"], facts["scheduler_cpu_a_task"])
    # A round is a batch on every core. The last is waited out, for the lowest-numbered success.
    rounds = 1 / -math.expm1(-cores * batch / work) if panels else math.inf
    tries = rounds * max(batch + facts["worker_cpu_a_task"], feeding) + min(batch, feeding)
    setting_up = facts["planning"] + facts["connecting"] + facts["first_answer"]
    return {
        "work": work,
        "draw_here": facts["planning"] + work / threads,
        "forecast_tries": tries + facts["round_trip"],
        "forecast_draw": setting_up + tries + facts["round_trip"],
    }


def main() -> None:
    line = harness.parser(__doc__, "cluster", seconds=90)
    harness.add_instances(line)
    line.add_argument("--cores", type=harness.positive, default=100, help="for the forecast")
    given = line.parse_args()
    results = harness.Results(given.out)
    for instance in find(given.folder, given.only):
        load = os.getloadavg()[0]
        engine, facts = alone(instance, given.threads, given.seconds)
        with tempfile.TemporaryDirectory() as logs, closing(Loopback(Path(logs))) as dask:
            facts |= shared(engine, dask, given.threads, given.seconds)
        a_task = sum(facts[f"{role}_cpu_a_task"] for role in ROLES)
        facts["overhead_a_chunk"] = a_task / facts["chunks_a_task"]
        facts |= forecast(facts, given.threads, given.cores) | {"load_before": load}
        facts["load_after"] = os.getloadavg()[0]
        facts["table_megabytes"] = engine.main.proposal.table.entries.nbytes / 1e6
        results.add(instance=instance.name, **{name: f"{facts[name]:.4g}" for name in facts})
        print(instance.name, *(f"  {name:<26}{facts[name]:.4g}" for name in facts), sep="\n")


if __name__ == "__main__":
    main()
