"""The `bylot` command: it parses arguments, calls the application, and prints.

Start-up is most of an ordinary draw, so nothing here imports NumPy, Numba or Rich before it is
needed. To add a command, write a module with a function of the same name and list it in
`app.COMMANDS`.
"""

import sys


def main() -> None:
    """Run the command line and end the process. `app.run` is the form that returns."""
    try:
        from bylot.cli import process

        process.begin()
    except KeyboardInterrupt:  # It came before `begin` could take it over.
        sys.exit(130)
    from bylot.cli.app import run

    process.end(run(sys.argv[1:]))
