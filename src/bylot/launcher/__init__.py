"""The double-click: it opens the private web app in the browser, and needs no terminal.

It is `bylot-app`, and `python -m bylot.launcher`. Its imports are inside functions, so that a
damaged installation is reported like any other failure.
"""

from bylot.cli import process

IDLE_MINUTES = 60
"""With no window to close, a server whose tabs were all closed must end by itself."""


def main() -> None:
    """Serve until Quit, or open the server that is running, and end the process."""
    process.begin()
    try:
        _launch()
    except Exception as error:
        from bylot.launcher.failure import report

        report(error)
        process.end(process.Status.FAILED)
    process.end(process.Status.DONE)


def _launch() -> None:
    from bylot.cli.serve import Greeting, require_web

    require_web()
    from bylot.launcher.folder import data_folder
    from bylot.web import server
    from bylot.web.access import access_for

    folder = data_folder()
    access = access_for("127.0.0.1", private=True)
    greeting = Greeting(folder, access)
    if other := server.serve(folder, access, None, greeting.started, idle_minutes=IDLE_MINUTES):
        greeting.found(other.link, other.way_in(folder))
