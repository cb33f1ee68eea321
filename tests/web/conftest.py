"""One server for the tests that need no restart, and a real browser."""

import os
import shutil

import pytest
from web.serving import PATIENCE, Server

_NO_BROWSER = "No Chromium was found. Install it, or set BYLOT_BROWSER to the path of one."
_BROWSERS = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
_OFFLINE = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("web") / "data", warm=True) as running:
        yield running


# While Playwright runs, no other test can start an event loop. So it ends with its module.
@pytest.fixture(scope="module")
def window(server):
    """One window for all pages, since opening one is much of a browser's work."""
    names = [os.environ["BYLOT_BROWSER"]] if os.environ.get("BYLOT_BROWSER") else _BROWSERS
    if (path := next(filter(None, map(shutil.which, names)), None)) is None:
        (pytest.fail if os.environ.get("BYLOT_BROWSER_REQUIRED") else pytest.skip)(_NO_BROWSER)
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=1000 * PATIENCE)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=_OFFLINE)
        context = browser.new_context(base_url=server.link)
        context.set_default_timeout(1000 * PATIENCE)
        context.new_page()  # The window would close with its last page.
        yield context


@pytest.fixture
def page(window, server):
    """A page that fails its test if it breaks the security policy or asks another host."""
    mishaps = []

    def read_console(message):
        if message.type == "error" and "status of 422" not in message.text:
            mishaps.append(message.text)

    with window.new_page() as page:
        page.on("console", read_console)
        page.on("pageerror", lambda error: mishaps.append(error))
        page.on("request", lambda sent: sent.url.startswith(server.link) or mishaps.append(sent))
        yield page
    assert not mishaps


def pytest_terminal_summary(terminalreporter):
    skipped = terminalreporter.stats.get("skipped", [])
    if untested := sum(_NO_BROWSER in str(report.longrepr) for report in skipped):
        banner = f"THE WEB APP WAS NOT TRIED IN A BROWSER: {untested} tests skipped"
        terminalreporter.write_sep("!", banner, red=True, bold=True)
        terminalreporter.write_line(_NO_BROWSER)
