"""The manual's command and nginx configuration, on loopback, through a whole draw in a browser."""

import os
import re
import shlex
import shutil
import socket
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest
from playwright.sync_api import expect
from web.organiser import arrive, control, download, follow, ids
from web.pools import SIZE, quota_table, rows_of, table, village
from web.serving import _COLD, PATIENCE, until

from bylot.core.limits import MOST_MEGABYTES

pytestmark = pytest.mark.slow

MANUAL = (Path(__file__).parents[2] / "docs" / "how-to" / "server.md").read_text("utf-8")
NAME = "bylot.localhost"  # A browser takes this for loopback without asking anyone.
AROUND = """
daemon off;
master_process off;
pid nginx.pid;
events {{}}
http {{
    access_log access.log;
    client_body_temp_path spool/body;
    proxy_temp_path spool/proxy;
    fastcgi_temp_path spool/fastcgi;
    scgi_temp_path spool/scgi;
    uwsgi_temp_path spool/uwsgi;
    {}
}}
"""


def tool(name):
    path = shutil.which(name) or shutil.which(name, path="/usr/sbin")
    if path is None:
        is_required = sys.platform == "linux" and os.environ.get("BYLOT_BROWSER_REQUIRED")
        (pytest.fail if is_required else pytest.skip)(f"{name} is not installed.")
    return path


def documented(language, changes):
    """The manual's block, with only names, ports and paths changed."""
    (block,) = re.findall(f"```{language}\n(.*?)```", MANUAL, re.DOTALL)
    for old, new in changes.items():
        assert old in block
        block = block.replace(old, str(new))
    return block


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as holder:
        return holder.getsockname()[1]


@contextmanager
def started(*command, **options):
    with subprocess.Popen(command, **options) as process:
        try:
            yield process
        finally:
            process.kill()


@contextmanager
def proxied(folder, forgotten=False):
    """The proxy's address, and the link that bylot printed."""
    nginx = tool("nginx")
    certificate = ["req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", f"/CN={NAME}"]
    certificate += ["-keyout", "privkey.pem", "-out", "fullchain.pem"]
    subprocess.run([tool("openssl"), *certificate], cwd=folder, check=True, capture_output=True)
    inner = free_port()
    outer = until(lambda: (port := free_port()) != inner and port)
    changes = {"8642": inner, "bylot.example.org": f"{NAME}:{outer}", "/var/lib/bylot": "data"}
    _, *words = shlex.split(documented("sh", changes))
    if forgotten:
        del words[words.index("--public-url") :]
    changes = {"listen 443": "listen OUTER", "8642": inner, "OUTER": f"127.0.0.1:{outer}"}
    changes |= {"bylot.example.org": NAME, "/etc/ssl/bylot/": "", "/var/log/nginx/": ""}
    (folder / "nginx.conf").write_text(AROUND.format(documented("nginx", changes)))
    (folder / "spool").mkdir()
    with (
        started(sys.executable, "-c", _COLD, *words, cwd=folder, stdout=subprocess.PIPE) as bylot,
        started(nginx, "-p", folder, "-c", "nginx.conf", "-e", "start.log") as proxy,
    ):
        link = bylot.stdout.readline().decode().strip()
        until(lambda: (folder / "nginx.pid").exists() or proxy.poll() is not None)
        assert link
        assert proxy.poll() is None
        yield f"https://{NAME}:{outer}", link


@pytest.fixture
def visitor(window):
    with window.browser.new_context(ignore_https_errors=True) as context:
        context.set_default_timeout(1000 * PATIENCE)
        yield context.new_page()


def start_assembly(page, pool):
    page.set_input_files("#pool", pool)
    page.set_input_files(
        "#quotas", {"name": "q.csv", "mimeType": "text/csv", "buffer": quota_table()}
    )


def test_a_panel_is_drawn_through_the_documented_proxy(visitor, tmp_path):
    page = visitor
    header, *people = village()
    pool = tmp_path / "pool.csv"
    # This is more than the megabyte that nginx would take by default.
    pool.write_bytes(table([[*header, "story"], *([*row, "word " * 20_000] for row in people)]))
    with proxied(tmp_path) as (site, link):
        assert link.startswith(f"{site}/?token=")
        assert page.goto(site).status == 403
        requests = []
        page.on("request", lambda request: requests.append(request))
        page.goto(link)
        assert page.url == f"{site}/"
        expect(control(page, "Quit")).to_have_count(0)
        expect(page.locator("main")).not_to_contain_text("stay on this computer")

        start_assembly(page, pool)
        follow(page, "Start the assembly")
        expect(page.locator("main")).to_contain_text("The pool has 20 volunteers")
        for button, heading in [
            ("Go on to the quotas", "Quotas"),
            ("Go on to the draw", "The draw"),
            ("Review the real draw", "Review"),
            ("Commit to this plan", "The plan is fixed"),
            ("Draw the panel", f"Your panel of {SIZE}"),
        ]:
            control(page, button).click()
            arrive(page, heading)
        selected = rows_of(download(control(page, "Selected people")))
        assert [row["id"] for row in selected] == ids(page)
        assert any(request.resource_type == "fetch" for request in requests), "It never polled."

        page.goto(f"{site}/verify/")
        follow(page, "Deutsch")
        assert page.url == f"{site}/verify"
        assert all(request.url.startswith(f"{site}/") for request in requests)
        assert [cookie["secure"] for cookie in page.context.cookies()] == [True, True]
    assert not any(link.partition("=")[2] in log.read_text() for log in tmp_path.glob("*.log"))


def test_bylot_and_not_the_proxy_refuses_a_file_that_is_too_large(visitor, tmp_path):
    pool = tmp_path / "pool.csv"
    pool.write_bytes(b"x" * ((MOST_MEGABYTES + 20) << 20))
    with proxied(tmp_path) as (_, link):
        visitor.goto(link)
        start_assembly(visitor, pool)
        visitor.locator("form:has(#pool)").evaluate(
            "form => form.submit()"
        )  # Past the page's check.
        expect(visitor.locator("body")).to_contain_text("pool.csv is too large", timeout=30_000)


def test_forgetting_the_public_address_shuts_everyone_out(visitor, tmp_path):
    with proxied(tmp_path, forgotten=True) as (site, _):
        answer = visitor.goto(site)
        assert (answer.status, "--public-url" in answer.text()) == (403, True)
