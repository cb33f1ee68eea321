"""Draw one panel with the tilt off, for `first_panel.py --no-tilt`."""

import argparse

from bylot.cli import process


def main() -> None:
    process.begin()  # The same start and end as the command, so that only the tilt differs.
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pool")
    parser.add_argument("quotas")
    parser.add_argument("--size", type=int, required=True)
    parser.add_argument("--seed", required=True)
    parser.add_argument("--threads", type=int)
    given = parser.parse_args()

    from bylot import read_problem
    from bylot.cli.job import Job

    problem = read_problem(given.pool, given.quotas, given.size)
    with Job(given.threads, None).working():
        from bylot.core.canonical.form import canonical_form
        from bylot.core.progress import Run
        from bylot.methods.law_sampler import LawSampler
        from bylot.planning.existence import reduced_or_raise
        from bylot.procedure.weighted import WeightedLaw

        law = WeightedLaw(reduced_or_raise(problem, canonical_form(problem).coded))
        panel = LawSampler(problem, "maxent", law, Run(given.threads), tilt=False).draw(given.seed)
    print(",".join(panel.members))
    process.end(0)


if __name__ == "__main__":
    main()
