"""The plan and the panel that one seed gives, for each instance and method, as a line of digests.

Run it under two installations and compare what they print, to see whether their planning agrees.
"""

import argparse
import hashlib

import harness
from instances import find

import bylot


def main() -> None:
    line = argparse.ArgumentParser(description=__doc__)
    harness.add_instances(line)
    line.add_argument("--methods", default="maxent", metavar="A,B", help="default: %(default)s")
    given = line.parse_args()
    for instance in find(given.folder, given.only):
        problem = bylot.read_problem(instance.pool, instance.quotas, size=instance.size)
        for method in given.methods.split(","):
            draw = bylot.prepare(problem, method, threads=1).draw("1")
            panel = hashlib.sha256(repr(draw.members).encode()).hexdigest()
            print(instance.name, method, "plan", draw.plan.digest[:12], "panel", panel[:12])


if __name__ == "__main__":
    main()
