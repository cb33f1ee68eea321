"""The launcher, in a home folder of its own and with a stand-in for the browser."""

import http.client
import re
import socket
import stat
import subprocess
import sys
import threading
from contextlib import ExitStack, closing
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

import pytest
from systems import not_on_windows
from web.serving import NO_WARM_UP, PATIENCE, until

import bylot
from bylot.launcher import folder as folders
from bylot.web import running, server
from bylot.web.access import access_for
from bylot.web.cloud import synced_by
from bylot.web.store import Store

ANY_PORT = "from bylot.web import server; server.USUAL_PORT = 0; "
NO_STREAMS = "import sys; sys.stdout = sys.stderr = None; "  # As under pythonw.
with_stand_in = not_on_windows("The stand-in for the browser is a shell script.")


class Desktop:
    def __init__(self, home, stack):
        self.home = home
        self.folder = home / "Documents" / "bylot"
        self.folder.parent.mkdir(parents=True)
        self._stack = stack
        self._noted = home / "opened"
        self._noted.touch()
        self._browser = home.with_name("browser")
        self._browser.write_text('#!/bin/sh\necho "$@" >> "$HOME/opened"\n')
        self._browser.chmod(0o700)

    def launch(self, prelude=""):
        code = f"{NO_STREAMS}{ANY_PORT}{NO_WARM_UP}{prelude}from bylot.launcher import main; main()"
        environment = {"HOME": str(self.home), "BROWSER": str(self._browser), "PYTHONUTF8": "1"}
        process = subprocess.Popen([sys.executable, "-c", code], env=environment)
        self._stack.enter_context(process)
        self._stack.callback(process.kill)
        return process

    def opened(self, count):
        """What the browser was given, once it has been started so often."""
        until(lambda: self._noted.read_text().count("\n") >= count)
        return self._noted.read_text().split()


@pytest.fixture
def desktop(tmp_path):
    with ExitStack() as stack:
        yield Desktop(tmp_path / "Zoë Ünal", stack)


def link_on(address):
    return re.search('href="(.*?)"', Path(url2pathname(urlsplit(address).path)).read_text())[1]


def ask(link, path=None, method="GET", **headers):
    link = urlsplit(link)
    with closing(http.client.HTTPConnection(link.netloc, timeout=PATIENCE)) as connection:
        connection.request(
            method, path or link._replace(scheme="", netloc="").geturl(), None, headers
        )
        answer = connection.getresponse()
        return answer.status, answer.headers, answer.read().decode()


def enter(link):
    return ask(link)[1]["set-cookie"].partition(";")[0]


@with_stand_in
def test_it_starts_with_no_streams_is_found_by_a_second_launch_and_quits(desktop):
    first = desktop.launch()
    (address,) = desktop.opened(1)
    link = link_on(address)
    cookie = enter(link)
    assert ask(link, "/")[0] == ask(link, "/quit", "POST")[0] == 403
    assert str(desktop.folder) in ask(link, "/", Cookie=cookie)[2]
    token = link.partition("token=")[2]
    holders = [p for p in desktop.home.rglob("*") if p.is_file() and token in p.read_text()]
    assert {stat.S_IMODE(path.stat().st_mode) for path in holders} == {0o600}

    assert desktop.launch().wait(PATIENCE) == 0
    assert link_on(desktop.opened(2)[1]) == link

    assert "bylot has stopped" in ask(link, "/quit", "POST", Cookie=cookie)[2]
    assert running.find(desktop.folder) is None
    assert first.wait(PATIENCE) == 0
    assert not any(path.exists() for path in holders)


@pytest.mark.slow
@with_stand_in
def test_of_launches_at_once_one_serves_and_after_a_kill_the_next_does(desktop):
    launches = [desktop.launch() for _ in range(3)]
    (link,) = set(map(link_on, desktop.opened(3)))
    until(lambda: [each.poll() for each in launches].count(0) == 2)
    assert ask(link, "/", Cookie=enter(link))[0] == 200
    for each in launches:
        each.kill()
        each.wait()

    desktop.launch()
    fresh = link_on(desktop.opened(4)[3])
    assert urlsplit(fresh).query != urlsplit(link).query
    assert ask(fresh, "/", Cookie=enter(fresh))[0] == 200


@pytest.mark.slow
@with_stand_in
def test_a_launch_just_after_quit_waits_for_the_folder(desktop):
    first = desktop.launch("server._FAREWELL = 4; ")
    link = link_on(desktop.opened(1)[0])
    ask(link, "/quit", "POST", Cookie=enter(link))
    desktop.launch()
    fresh = link_on(desktop.opened(2)[1])
    assert first.wait(PATIENCE) == 0
    assert ask(fresh, "/", Cookie=enter(fresh))[0] == 200


@pytest.mark.slow
@with_stand_in
def test_it_ends_by_itself_when_no_page_is_open(desktop):
    launch = desktop.launch("server._MINUTE = 0.01; ")
    assert launch.wait(PATIENCE) == 0
    assert len(desktop.opened(1)) == 1


def test_a_visit_or_work_starts_the_idle_minutes_afresh():
    class State:
        """Its clock is the list of what happens in each minute."""

        def __init__(self):
            self.minutes = iter(["", "", "visit", "", "", "work", "", "", "", "too late"])
            self.visited = threading.Event()
            self.quitting = self.jobs = self
            self.ended = False

        def wait(self, _):
            if not self.ended:
                self.now = next(self.minutes)
                if self.now == "visit":
                    self.visited.set()
            return self.ended

        def at_work(self):
            return self.now == "work"

        def set(self):
            self.ended = True

    state = State()
    server.await_end(state, idle_minutes=3)
    assert list(state.minutes) == ["too late"]


@pytest.mark.parametrize(
    ("prelude", "words"),
    [
        ("", "Upgrade bylot"),
        pytest.param(
            "sys.modules['bylot.launcher.folder'] = None; ", "Traceback", marks=pytest.mark.slow
        ),
    ],
)
@with_stand_in
def test_a_failure_to_start_is_shown_in_the_browser(desktop, prelude, words):
    desktop.folder.mkdir()
    (desktop.folder / "bylot-data.json").write_text('{"format": 999}')
    launch = desktop.launch(prelude)
    (address,) = desktop.opened(1)
    assert ask(address, "/")[0] == 404
    page = ask(address)[2]
    assert "bylot could not start" in page
    assert words in page
    assert launch.wait(PATIENCE) == 1


def test_another_program_on_a_noted_port_is_told_no_secret_and_is_not_opened(tmp_path, monkeypatch):
    heard = []

    class Echo(BaseHTTPRequestHandler):
        def do_HEAD(self):
            heard.append(f"{self.requestline} {self.headers}")
            self.send_response(204)
            self.send_header("Bylot-Signature", self.headers["Bylot-Challenge"])
            self.end_headers()

    monkeypatch.setattr(server, "_PATIENCE", 0.2)
    access = access_for("127.0.0.1", private=True)
    with (
        HTTPServer(("127.0.0.1", 0), Echo) as other,
        closing(Store(tmp_path)),
        running.noted(tmp_path, access, other.server_port) as note,
    ):
        threading.Thread(target=other.serve_forever, args=(0.01,), daemon=True).start()
        with pytest.raises(bylot.InputError, match="Another bylot"):
            server.serve(tmp_path, access, 0, pytest.fail)
        other.shutdown()
    assert heard
    assert not any(secret in "".join(heard) for secret in (access.token, note.key))


def test_a_taken_usual_port_gives_way_to_a_free_one(monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        monkeypatch.setattr(server, "USUAL_PORT", taken.getsockname()[1])
        with server._listen("127.0.0.1", None) as listener:
            assert listener.getsockname() != taken.getsockname()


@pytest.mark.parametrize(
    ("files", "chosen"),
    [
        (["Documents/letter.txt"], "Documents/bylot"),
        ([], "bylot"),
        (["bylot/pyproject.toml"], "bylot-data"),
        (["Documents/bylot/bylot.exe"], "Documents/bylot-data"),
        (["Documents/bylot", "Documents/bylot-data"], "bylot"),
        (["Documents/bylot-data/bylot-data.json"], "Documents/bylot-data"),
        (["Documents/letter.txt", "bylot/bylot-data.json"], "bylot"),
        (["Documents/bylot/bylot-data.json", "bylot/bylot-data.json"], "Documents/bylot"),
    ],
    ids=str,
)
def test_the_folder_is_the_one_with_data_or_else_the_first_free(
    tmp_path, monkeypatch, files, chosen
):
    monkeypatch.setattr(folders, "user_documents_path", lambda: tmp_path / "Documents")
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    for name in files:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    assert folders.data_folder() == tmp_path / chosen


def test_with_no_home_nothing_is_put_in_the_current_folder(tmp_path, monkeypatch):
    def no_home():
        raise RuntimeError("Could not determine home directory.")

    monkeypatch.chdir(tmp_path)
    (tmp_path / "~" / "Documents").mkdir(parents=True)
    monkeypatch.setattr(folders, "user_documents_path", lambda: Path("~/Documents"))
    monkeypatch.setattr(Path, "home", no_home)
    with pytest.raises(bylot.InputError, match="no home folder"):
        folders.data_folder()


@pytest.mark.parametrize(
    ("path", "service"),
    [
        ("OneDrive/Dokumente", "OneDrive"),
        ("OneDrive - Town Council/Documents", "OneDrive"),
        ("Library/CloudStorage/OneDrive-Personal", "OneDrive"),
        ("Library/CloudStorage/GoogleDrive-zoe@example.org/My Drive", "Google Drive"),
        ("Dropbox (Town Council)", "Dropbox"),
        ("Documents", None),
        ("Documents/Boxes", None),
    ],
)
def test_a_synced_folder_is_told_by_its_path(tmp_path, path, service):
    assert synced_by(tmp_path / path / "bylot") == service


@not_on_windows("It needs rights to make a link.")
def test_a_synced_folder_is_told_through_links(tmp_path):
    (tmp_path / "Papers").symlink_to(tmp_path / "Dropbox")
    assert synced_by(tmp_path / "Papers" / "bylot") == "Dropbox"
    drive = tmp_path / "Library/Mobile Documents/com~apple~CloudDocs"
    drive.mkdir(parents=True)
    (drive / "Documents").symlink_to(tmp_path / "Documents")
    assert synced_by(tmp_path / "Documents" / "bylot") == "iCloud"
    assert synced_by(tmp_path / "bylot") is None
