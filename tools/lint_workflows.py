"""Lint the GitHub workflows with actionlint, and the shell scripts that are shipped."""

import os
import subprocess
import sys
from pathlib import Path

from tools import conda_forge

PROJECT = Path(__file__).parents[1]
LINTERS = PROJECT / "build" / "linters"


def main() -> None:
    conda_forge.install(["actionlint", "shellcheck"], LINTERS)
    # actionlint gives each step's script to shellcheck, if that is on the path.
    environment = os.environ | {"PATH": os.pathsep.join([str(LINTERS / "bin"), os.defpath])}
    for linter, pattern in (
        ("actionlint", ".github/workflows/*.yml"),
        ("shellcheck", "tools/bundle/files/*.sh"),
    ):
        files = sorted(PROJECT.glob(pattern))
        if subprocess.run([LINTERS / "bin" / linter, *files], env=environment).returncode:
            sys.exit(1)
        print(f"{linter} found no fault in {', '.join(file.name for file in files)}.")


if __name__ == "__main__":
    main()
