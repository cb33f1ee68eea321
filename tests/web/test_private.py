"""`serve --private`, with a stand-in for the browser that notes its command line."""

import http.client
import os
import stat
import subprocess
import sys
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

import pytest
from web.serving import _COLD, until


def answer(link, path, cookie=""):
    connection = http.client.HTTPConnection("127.0.0.1", link.port)
    try:
        connection.request("GET", path, headers={"Cookie": cookie})
        return connection.getresponse()
    finally:
        connection.close()


@pytest.mark.skipif(os.name != "posix", reason="The stand-in is a shell script.")
def test_only_the_token_opens_it_and_no_command_line_or_log_holds_that(tmp_path):
    noted = tmp_path / "arguments"
    browser = tmp_path / "browser"
    browser.write_text(f'#!/bin/sh\necho "$@" > "{noted}"\n')
    browser.chmod(0o700)
    options = ["--private", "--port", "0", "--data", tmp_path / "data"]
    with subprocess.Popen(
        [sys.executable, "-c", _COLD, "serve", *options],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        env=os.environ | {"BROWSER": str(browser)},
    ) as process:
        try:
            link = urlsplit(process.stdout.readline().strip())
            token = link.query.removeprefix("token=")
            assert (link.hostname, len(token) >= 32) == ("127.0.0.1", True)
            assert answer(link, "/").status == 403
            cookie = answer(link, f"/?{link.query}").headers["set-cookie"].partition(";")[0]
            assert answer(link, "/", cookie).status == 200
            opened = until(lambda: noted.exists() and noted.read_text().strip())
            assert token not in opened
            page = Path(url2pathname(urlsplit(opened).path))
            assert link.geturl() in page.read_text()
            assert stat.S_IMODE(page.stat().st_mode) == 0o600
        finally:
            process.kill()
        assert token not in "".join(process.communicate())
