"""Fuzz one reader: `python -m fuzz plans --seed 1 --seconds 600` in tests."""

import argparse
import itertools
import sys
import time
from pathlib import Path

from fuzz.harness import TARGETS, fuzz

parser = argparse.ArgumentParser(prog="python -m fuzz", description=__doc__)
parser.add_argument("target", choices=TARGETS)
parser.add_argument("--seed", type=int, default=1)
parser.add_argument("--out", type=Path, default=Path(__file__).parents[2] / "build" / "fuzz")
length = parser.add_mutually_exclusive_group(required=True)
length.add_argument("--seconds", type=float, help="by the clock")
length.add_argument("--cases", type=int)
length.add_argument("--again", type=Path, nargs="+", help="the folders of saved inputs")
options = parser.parse_args()

if options.again:
    cases = [str(folder.resolve()) for folder in options.again]
elif options.seconds:
    end = time.monotonic() + options.seconds
    cases = itertools.takewhile(lambda _: time.monotonic() < end, itertools.count())
else:
    cases = range(options.cases or 0)

found = fuzz(f"fuzz.{options.target}", options.seed, cases, options.out)
for outcome, times in found.outcomes.most_common():
    print(f"{times:8} {outcome}")
for failure, folder in found.failures.items():
    print(f"FAILED {failure}: {folder}")
print(
    f"{found.cases:,} cases in {found.seconds:.0f} CPU seconds, {len(found.failures)} failures. "
    f"The slowest took {found.slowest:.1f} s, and the peak was {found.megabytes} MB."
)
sys.exit(bool(found.failures))
