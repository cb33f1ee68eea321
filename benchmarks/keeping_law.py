"""Run the `bylot` command, and pickle a fair method's law to the file that the first word names.

So `fresh_chances.py` can measure the law of a timed draw without fitting it again.
"""

import pickle
import sys
from pathlib import Path

from bylot.cli import process


def main() -> None:
    process.begin()
    from bylot.cli.app import run
    from bylot.methods import fair

    def fit_and_keep(*given: object, fit=fair.fitted_law) -> object:
        law, certificate = fit(*given)
        Path(sys.argv[1]).write_bytes(pickle.dumps(law))
        return law, certificate

    fair.fitted_law = fit_and_keep
    process.end(run(sys.argv[2:]))


if __name__ == "__main__":
    main()
