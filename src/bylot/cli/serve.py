"""`bylot serve`: the web app."""

import threading
import webbrowser
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import bylot
from bylot.cli.output import remark, say
from bylot.cli.parameters import Option
from bylot.core.messages import Fault, Message
from bylot.core.messages.labels import gettext
from bylot.web.access import Access, access_for

Port = Annotated[
    int | None,
    Option("--port", metavar="N", help="By default 8642, or a free one if that is taken."),
]
NoOpen = Annotated[bool, Option("--no-open", help="Print the link, but open no browser.")]
Data = Annotated[str, Option("--data", metavar="DIR", help="Where files and draws are kept.")]
Host = Annotated[
    str,
    Option(
        "--host",
        metavar="ADDRESS",
        help="Where to listen. Any address but this computer's own needs the token in the link.",
    ),
]
Language = Annotated[
    str | None,
    Option(
        "--language",
        metavar="CODE",
        help="The pages' language, such as de, fr or es. By default the browser's.",
    ),
]
Private = Annotated[
    bool,
    Option(
        "--private",
        help="Ask for the link's token on this computer too, which keeps its other accounts out.",
    ),
]
PublicUrl = Annotated[
    str | None,
    Option(
        "--public-url",
        metavar="URL",
        help="The https:// address of the proxy in front of it. The link's token is then needed.",
    ),
]

_EXTRA = ("fastapi", "filelock", "python_multipart", "tomli_w", "uvicorn")


def serve(
    port: Port = None,
    no_open: NoOpen = False,
    data: Data = "bylot-data",
    host: Host = "127.0.0.1",
    language: Language = None,
    private: Private = False,
    public_url: PublicUrl = None,
) -> None:
    """Start the web app on this computer, and open it in the browser."""
    require_web()
    from bylot.web import server

    folder = Path(data).expanduser().absolute()
    access = access_for(host, private, public_url)
    greeting = Greeting(folder, access, opens=not no_open)
    if other := server.serve(folder, access, port, greeting.started, language):
        greeting.found(other.link, other.way_in(folder))
        raise bylot.InputError(Fault.of(Message("in-use.found"), str(folder)))


def require_web() -> None:
    if not all(map(find_spec, _EXTRA)):
        raise bylot.InputError(Fault.of(Message("no-web")))


@dataclass(frozen=True)
class Greeting:
    """Printing the link, and opening the browser at `way_in`, which leads there."""

    folder: Path
    access: Access
    opens: bool = True

    def started(self, link: str, way_in: str) -> None:
        say(link)
        remark(gettext("Files and draws are kept in %(folder)s", folder=self.folder))
        if self.access.proxy is not None:
            remark(gettext("Whoever has this link can see them all."))
        elif not self.access.is_local:
            remark(
                gettext(
                    "Whoever has this link can see them all, and the connection is not encrypted."
                )
            )
        elif self.access.token:
            remark(gettext("Only this link opens them, so keep it to yourself."))
        remark(gettext("Leave this window open while you use bylot. Press Ctrl-C to stop it."))
        if self.opens:
            # A text browser would not return until it was closed.
            threading.Thread(target=webbrowser.open, args=(way_in,), daemon=True).start()

    def found(self, link: str, way_in: str) -> None:
        """The same for a server that was running already."""
        say(link)
        if self.opens:
            webbrowser.open(way_in)
