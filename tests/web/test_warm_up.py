"""Compiling in the background on a first start."""

import os
from collections import Counter
from contextlib import closing

import pytest
from web.serving import PATIENCE, Server, until

from bylot.web import jobs
from bylot.web.jobs import Job, Jobs

# Every process that starts with this notes each kernel that it compiles.
NOTING = """
import os, sys
def note(event, arguments):
    if event == "os.rename" and str(arguments[1]).endswith(".nbc"):
        with open(os.environ["COMPILED"], "a") as notes:
            print(os.path.basename(arguments[1]), file=notes)
sys.addaudithook(note)
os.nice = lambda by: 0  # Or other tests could starve it.
"""


def test_a_job_waits_for_the_one_before_it_and_can_be_cancelled_meanwhile(tmp_path, monkeypatch):
    first = Job(print, ())
    found = []

    def work(queue, job):
        if not queue._killed:
            found.append(first.state)
            return "done", ()

    monkeypatch.setattr(jobs._Queue, "_work", work)
    with closing(Jobs()) as queues:
        held = {name: Job(print, (), after=first) for name in ("count", "outlook")}
        for name, job in held.items():
            queues.start(name, tmp_path, job)
        until(lambda: all(job.state != "waiting" for job in held.values()))
        queues.cancel(tmp_path, "outlook")
        first.end("done")
        held["count"].wait(PATIENCE)
    assert [job.state for job in held.values()] == ["done", "cancelled"]
    assert found == ["done"]


@pytest.mark.slow
def test_a_draw_at_once_after_a_first_start_compiles_no_kernel_twice(tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text(NOTING)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "kernels"))
    monkeypatch.setenv("COMPILED", str(tmp_path / "compiled"))
    with Server(tmp_path / "data", warm=True) as server:
        quotas = server.post("/example", {"ticket": "first"})
        server.settled(quotas, "A panel can meet these quotas")
        server.draw("/assemblies/1", reserves="13")
        server.settled(server.get(quotas.path))
    compiled = Counter((tmp_path / "compiled").read_text().split())
    assert {"descent", "pick", "chain"} <= {name.partition(".")[0] for name in compiled}
    assert set(compiled.values()) == {1}
