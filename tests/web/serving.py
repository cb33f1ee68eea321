"""A real `bylot serve` on a loopback port of its own, and a client that fills in its forms."""

import html
import http.client
import re
import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import dataclass
from urllib.parse import urlencode, urlsplit

from pseudo_language import PRELUDE

PATIENCE = 120
"""Seconds after which something that should happen is taken never to. No test measures speed."""

_WARM = f"{PRELUDE}from bylot.cli import main; main()"
# Warming up only saves time, and would cost every server here several seconds of it.
NO_WARM_UP = "from bylot.web.state import AppState; AppState.warm_up = lambda self: None; "
_COLD = f"{NO_WARM_UP}from bylot.cli import main; main()"


def until(condition):
    """The first true value of the function."""
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, "It never happened."
        time.sleep(0.05)
    return value


@dataclass
class Answer:
    status: int
    path: str
    headers: http.client.HTTPMessage
    content: bytes

    @property
    def html(self):
        return self.content.decode()

    @property
    def text(self):
        """The page's words."""
        return " ".join(html.unescape(re.sub("<[^>]*>", " ", self.html)).split())

    @property
    def fields(self):
        """What the page's text and hidden boxes hold."""
        found = re.findall(r'<input type="(?:hidden|text|number)"[^>]*>', self.html)
        pairs = (re.search(r'name="([^"]*)".* value="([^"]*)"', tag) for tag in found)
        return {pair[1]: html.unescape(pair[2]) for pair in pairs if pair}


class Server:
    def __init__(self, folder, warm=False):
        self.folder = folder
        start = ["-c", _WARM if warm else _COLD]
        command = [sys.executable, *start, "serve", "--no-open", "--port", "0", "--data", folder]
        self.process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
        self.link = self.process.stdout.readline().strip().rstrip("/")
        assert self.link.startswith("http://127.0.0.1:"), "The server did not start."
        self.port = urlsplit(self.link).port

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop()

    def stop(self):
        """As a power cut would."""
        with self.process:
            self.process.kill()

    def workers(self):
        import psutil

        # On Windows, a virtual environment's python.exe runs the real one as its child.
        found = []
        for child in psutil.Process(self.process.pid).children(recursive=True):
            with suppress(psutil.NoSuchProcess):
                found += [child] if "bylot.web.worker" in child.cmdline() else []
        return found

    def kill_workers(self):
        import psutil

        for worker in self.workers():
            with suppress(psutil.NoSuchProcess):
                worker.kill()

    def connect(self):
        return http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE)

    def send(self, method, path, body=None, headers=()):
        """One request, with its redirections followed."""
        connection = self.connect()
        try:
            connection.request(method, path, body, dict(headers))
            got = connection.getresponse()
            answer = Answer(got.status, path, got.headers, got.read())
        finally:
            connection.close()
        return self.get(got.headers["location"].split("#")[0]) if got.status == 303 else answer

    def get(self, path):
        return self.send("GET", path)

    def post(self, path, fields=(), files=None):
        """`files` maps each box to a file's name and contents."""
        if files is None:
            kind = {"Content-Type": "application/x-www-form-urlencoded"}
            return self.send("POST", path, urlencode(fields, doseq=True), kind)
        parts = [(f'name="{name}"', str(text).encode()) for name, text in dict(fields).items()]
        parts += [(f'name="{box}"; filename="{name}"', data) for box, (name, data) in files.items()]
        body = b"".join(part(*each) for each in parts) + b"--edge--\r\n"
        return self.send("POST", path, body, MULTIPART)

    def settled(self, answer, words=None):
        """The page once it has these words, or else once it has stopped watching for news."""

        def ready():
            nonlocal answer
            done = words in answer.text if words else 'data-watch="yes"' not in answer.html
            if not done:
                assert 'data-watch="yes"' in answer.html, answer.text
                answer = self.get(answer.path)
            return done

        until(ready)
        return answer

    def upload(self, pool, quotas, size, name="pool.csv", **choices):
        """Take these files through the first step. Returns the assembly's address."""
        files = {"pool": (name, pool), "quotas": ("quotas.csv", quotas)}
        home = self.post("/assemblies", self.get("/").fields, files).path.removesuffix("/files")
        self.post(f"{home}/files", {"size": size, **choices})
        return home

    def method_form(self, home, **choices):
        page = self.settled(self.get(f"{home}/method"))
        return page.fields | {"method": "maxent", "reserves": "0"} | choices

    def draw(self, home, **choices):
        """The page of a finished draw."""
        page = self.post(f"{home}/method", self.method_form(home, **choices))
        return self.settled(page, "How it was drawn")


MULTIPART = {"Content-Type": "multipart/form-data; boundary=edge"}


def part(disposition, content):
    head = f"--edge\r\nContent-Disposition: form-data; {disposition}\r\n\r\n"
    return head.encode() + content + b"\r\n"
