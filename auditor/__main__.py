"""The command line: `python -m auditor RESULT POOL QUOTAS [DIGEST ...]`."""

import argparse
import io
import sys
from pathlib import Path

from auditor.rules import Refused, Unreadable
from auditor.verifier import verify

BAD_INPUT = 2
NOT_VERIFIED = 5
INTERRUPTED = 130


def main() -> int:
    line = argparse.ArgumentParser(
        prog="python -m auditor", description="Check a result of bylot without any of its code."
    )
    add = line.add_argument
    add("result", type=Path, metavar="RESULT", help="the folder with record.json or plan.json")
    add("pool", type=Path, metavar="POOL", help="the pool, as a tidy CSV file in UTF-8")
    add("quotas", type=Path, metavar="QUOTAS", help="likewise: feature, value, min and max")
    add("digests", nargs="*", metavar="DIGEST", help="each plan's published digest, in quotes")
    add("--seed", action="append", default=[], help="a published seed; repeat it for later steps")
    add(
        "--earlier",
        type=Path,
        action="append",
        default=[],
        metavar="PATH",
        help="a pool or quotas that an earlier step was made from, or that step's folder",
    )
    given = line.parse_args()
    if isinstance(sys.stdout, io.TextIOWrapper):  # Its encoding may lack a heading's letters.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        notes = verify(
            given.result, given.pool, given.quotas, given.digests, given.earlier, given.seed
        )
    except Refused as reason:
        print(f"Not verified: {reason}.")
        return NOT_VERIFIED
    except Unreadable as reason:
        print(reason, file=sys.stderr)
        return BAD_INPUT
    except OSError as error:
        print(f"Cannot read {error.filename}: {error.strerror}.", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    print("Verified.", *notes, sep="\n")
    return 0


if __name__ == "__main__":
    sys.exit(main())
