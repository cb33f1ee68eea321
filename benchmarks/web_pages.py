"""How long each page of the web app takes for an assembly with a large raw export.

It finds the pages by following links, once the panel is drawn. Each is timed when it has been seen
before and all is quiet, and again just after a change to the assembly, while the files are read.
"""

import html
import json
import re
import subprocess
import sys
import tempfile
import time
import tomllib
import urllib.request
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from urllib.error import HTTPError
from urllib.parse import parse_qsl, urlencode, urljoin, urlsplit

import harness
import sign_ups

from bylot.application.overview.results import Setting
from bylot.web.schema.inputs import Inputs, Upload
from bylot.web.sign_ups.decisions import decide
from bylot.web.state import AppState

TARGET = 1.0
"""Seconds."""

_WATCHING = 'data-watch="yes"'
_LINK = re.compile(r'<a (?![^>]*\bdownload\b)[^>]*?href="(/[^"#]*)')
_HIDDEN = re.compile(r'<input type="hidden" name="([^"]*)" value="([^"]*)"')
_OPENER = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def main() -> None:
    line = harness.parser(__doc__, "web_pages", seconds=600)
    line.add_argument("--people", type=harness.positive, default=20_000, help="sign-ups")
    given = line.parse_args()
    results = harness.Results(given.out)
    with tempfile.TemporaryDirectory() as scratch, _serving(Path(scratch), given.people) as site:
        home = f"{site}assemblies/1"
        _settled(f"{home}/quotas", given.seconds)
        fields = _HIDDEN.findall(_settled(f"{home}/method", given.seconds))
        draw, _, _ = _ask(f"{home}/method", dict(fields) | {"method": "maxent", "reserves": "10"})
        _settled(draw, given.seconds)
        quiet = dict(_crawl(site, given.seconds))
        print(f"{'quiet':>6} {'busy':>6}")
        slow = 0
        for turn, (address, seconds) in enumerate(quiet.items()):
            _change(home, turn)
            busy = _ask(address)[2]
            page = address.removeprefix(site[:-1])
            results.add(page=page, seconds=seconds, busy_seconds=busy)
            slow += max(seconds, busy) > TARGET
            print(f"{seconds:6.2f} {busy:6.2f} {page}")
    print(f"{slow} of {len(quiet)} pages took over {TARGET:g} s.")


@contextmanager
def _serving(folder: Path, people: int) -> Iterator[str]:
    """The address of a server that has one assembly."""
    settings = tomllib.loads(sign_ups.save(folder, people, people).read_text())
    settings = json.loads(json.dumps(settings, default=str))  # A decision holds a day as text.
    pool, quotas, lookup = (
        Upload(f"{name}.csv", f"{name}.csv") for name in ("sign-ups", "quotas", "postcodes")
    )
    rules = [
        Setting((table, name), rule)
        for table in ("eligible", "features")
        for name, rule in settings[table].items()
    ]
    rules.append(Setting(("features", "region", "lookup"), lookup.file))
    household = tuple(settings["household"])
    inputs = Inputs(pool, quotas, settings["seats"], settings["id"], household, lookups=(lookup,))
    files = {upload.file: (folder / upload.file).read_bytes() for upload in inputs.uploads()}
    state = AppState(folder / "data")
    state.assemblies.create("benchmark", decide(inputs, rules), files, name="Benchmark")
    state.close()
    options = ["--no-open", "--port", "0", "--data", str(folder / "data")]
    command = [sys.executable, "-m", "bylot", "serve", *options]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout is not None
            yield server.stdout.readline().strip()
        finally:
            server.kill()


def _crawl(site: str, patience: float) -> Iterator[tuple[str, float]]:
    """One address of each kind that links lead to, and its seconds once it waits for nothing."""
    waiting = deque([site])
    seen = {_kind(site)}
    while waiting:
        address = waiting.popleft()
        page = _settled(address, patience)
        if page:
            yield address, _ask(address)[2]
        for path in _LINK.findall(page):
            link = urljoin(site, html.unescape(path))
            if _kind(link) not in seen and not path.startswith(("/language/", "//")):
                seen.add(_kind(link))
                waiting.append(link)


def _kind(address: str) -> tuple[object, ...]:
    """Addresses that differ only in the numbers of their queries are of one kind."""
    parts = urlsplit(address)
    return parts.path, *((name, text.isdigit() or text) for name, text in parse_qsl(parts.query))


def _change(home: str, turn: int) -> None:
    """Make the app read all the files again."""
    fields = {"size": str(41 - turn % 2), "id": '"Response ID"', "then": "check"}
    _ask(f"{home}/files", fields)


def _settled(address: str, patience: float) -> str:
    deadline = time.monotonic() + patience
    while _WATCHING in (page := _ask(address)[1]):
        if time.monotonic() > deadline:
            sys.exit(f"{address} is still waiting.")
        time.sleep(0.5)
    return page


def _ask(address: str, fields: dict[str, str] | None = None) -> tuple[str, str, float]:
    """Where the answer came from, its text if it is a page, and its seconds."""
    start = time.perf_counter()
    try:
        with _OPENER.open(address, urlencode(fields).encode() if fields else None) as answer:
            content = answer.read()
    except HTTPError as error:
        sys.exit(f"{address} answered with the status {error.code}.")
    is_page = answer.headers.get_content_type() == "text/html"
    return answer.url, content.decode() if is_page else "", time.perf_counter() - start


if __name__ == "__main__":
    main()
