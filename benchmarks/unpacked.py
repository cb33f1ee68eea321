"""A bundle as an organiser has it: just unpacked, with no Python, no settings and no rights."""

import html
import os
import re
import shutil
import subprocess
import sys
import time
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from urllib.parse import urlencode, urljoin

PATIENCE = 120
"""Seconds after which something that should happen is taken never to."""

_NOBODY = 65534
_HIDDEN = re.compile(r'<input type="hidden" name="([^"]*)" value="([^"]*)"')


def newest_archive() -> Path:
    """What `make bundle` last built."""
    folder = Path(__file__).parents[1] / "dist"
    archives = [*folder.glob("bylot-*-*.tar.gz"), *folder.glob("bylot-*-*.zip")]
    if not archives:
        raise FileNotFoundError(f"{folder} has no bundle. Build one with: make bundle")
    return max(archives, key=lambda archive: archive.stat().st_mtime)


@contextmanager
def unpacked(archive: Path) -> Iterator[Path]:
    """The bundle's folder: read-only, with an awkward path, and with every file's time changed."""
    with TemporaryDirectory(prefix="bylot-") as scratch:
        place = Path(scratch, "Zoë’s Téléchargements (1)")
        shutil.unpack_archive(archive, place)
        Path(scratch).chmod(0o755)
        for path in place.rglob("*"):
            os.utime(path)
            path.chmod(path.stat().st_mode & 0o555)
        (folder,) = place.iterdir()
        yield folder


class Organiser:
    """A user with a new home folder. Root could write anywhere, so it becomes nobody."""

    def __init__(self, bundle: Path) -> None:
        self.bundle = bundle
        self._scratch = TemporaryDirectory(prefix="bylot-Zoë ")
        self.home = Path(self._scratch.name)
        documents = self.home / "Documents"
        documents.mkdir()
        self.environment = {"HOME": str(self.home), "PATH": str(documents)}
        self._account: dict[str, Any] = {}
        if sys.platform == "win32":  # It cannot start a program without SYSTEMROOT.
            self.environment["SYSTEMROOT"] = os.environ["SYSTEMROOT"]
            self.environment |= dict.fromkeys(("USERPROFILE", "TEMP"), str(self.home))
        elif os.geteuid() == 0:
            self._account = {"user": _NOBODY, "group": _NOBODY, "extra_groups": []}
            for folder in (self.home, documents):
                os.chown(folder, _NOBODY, _NOBODY)

    def __enter__(self) -> "Organiser":
        return self

    def __exit__(self, *_: object) -> None:
        self._scratch.cleanup()

    def run(self, *arguments: str) -> subprocess.CompletedProcess[str]:
        """Use the command line, and fail unless it succeeds."""
        (command,) = self.bundle.glob("bylot*")
        done = subprocess.run(
            [command, *arguments], capture_output=True, timeout=PATIENCE, **self._options()
        )
        if done.returncode:
            raise RuntimeError(f"bylot ended with the status {done.returncode}:\n{done.stderr}")
        return done

    @contextmanager
    def launch(self) -> Iterator[tuple[subprocess.Popen[str], str]]:
        """Start the launcher as a double click does. Gives its process and the link."""
        (launcher,) = self.bundle.glob("Start bylot.*")
        with subprocess.Popen([launcher], stdout=subprocess.PIPE, **self._options()) as process:
            try:
                assert process.stdout is not None
                yield process, process.stdout.readline().strip()
            finally:
                process.terminate()

    def _options(self) -> dict[str, Any]:
        return self._account | {
            "env": self.environment,
            "cwd": self.home,
            "stdin": subprocess.DEVNULL,
            "encoding": "utf-8",
            "errors": "replace",
        }


class Visitor:
    """Goes through the web app without a browser."""

    def __init__(self, link: str) -> None:
        self._opener = urllib.request.build_opener(
            urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor()
        )
        self.address = link
        self.page = ""
        self.open(link)

    def open(self, address: str, fields: dict[str, str] | None = None) -> None:
        body = None if fields is None else urlencode(fields).encode()
        with self._opener.open(urljoin(self.address, address), body, PATIENCE) as answer:
            self.address = answer.url
            self.page = answer.read().decode()

    def submit(self, address: str, **fields: str) -> None:
        """Send the page's hidden fields, and these."""
        hidden = {name: html.unescape(value) for name, value in _HIDDEN.findall(self.page)}
        self.open(address, hidden | fields)

    def wait_for(self, words: str) -> None:
        deadline = time.monotonic() + PATIENCE
        while words not in self.page:
            if time.monotonic() > deadline:
                raise TimeoutError(f"{self.address} never said: {words}")
            time.sleep(0.1)
            self.open(self.address)

    def draw_the_example(self) -> None:
        """From the first page to a panel, with no pause to read."""
        self.submit("/example")
        self.wait_for("A panel can meet these quotas")
        self.open("method")
        self.wait_for("Review the real draw")
        self.submit("method", method="maxent", reserves="0")
        self.wait_for("Your panel of 40")
