"""Tries a second on one thread and on several, with the plan that a draw would use."""

import itertools
import time
from contextlib import closing
from statistics import median

import harness
from instances import Instance, find

import bylot
from bylot.core.canonical.form import canonical_form
from bylot.core.progress import Run
from bylot.planning.tries.planner import Planner
from bylot.procedure.presolve import presolve
from bylot.procedure.tries.engine import Engine

ROUNDS = 3


def engine_for(instance: Instance, threads: int) -> Engine:
    """The engine that a draw would use. The instance must have a panel."""
    problem = bylot.read_problem(instance.pool, instance.quotas, instance.size)
    planner = Planner(presolve(canonical_form(problem).coded).coded, None, lambda _: None)
    return planner.plan(1, Run(threads)).engine


def rate(engine: Engine, threads: int, seconds: float) -> float:
    """Tries a second over about this long."""
    chunks = Run(threads).map(lambda n: engine.chunk("pilot", "rate", n), itertools.count())
    with closing(chunks):
        start = time.perf_counter()
        done = 0
        while (spent := time.perf_counter() - start) < seconds:
            next(chunks)
            done += engine.plan.chunk
    return done / spent


def main() -> None:
    line = harness.parser(__doc__, "tries", seconds=1.5)
    harness.add_instances(line)
    given = line.parse_args()
    results = harness.Results(given.out)
    for instance in find(given.folder, given.only):
        engine = engine_for(instance, given.threads)
        alone = []
        together = []
        for _ in range(ROUNDS):
            alone.append(rate(engine, 1, given.seconds))
            together.append(rate(engine, given.threads, given.seconds))
        one = median(alone)
        many = median(together)
        results.add(instance=instance.name, threads=given.threads, one=one, many=many)
        print(f"{instance.name:<18}{one:>12,.0f}/s{many:>12,.0f}/s  {many / one:.2f} times")


if __name__ == "__main__":
    main()
