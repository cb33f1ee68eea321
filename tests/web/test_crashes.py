"""A server that is killed at each step of its writes keeps all that it confirmed."""

import http.client
import json
import shutil
from itertools import count

import pytest
from web import rosters, serving
from web.pools import SIZE, quota_table, rows_of, table, village
from web.serving import Server

from bylot.web.store import Store

pytestmark = pytest.mark.slow

# Once the file `fuse` exists, the server dies just before that many further changes to its folder.
DYING = """
import os, sys
from pathlib import Path
fuse = Path(sys.argv[-1]).with_name("fuse")
steps = 0
def step(event, arguments):
    global steps
    creates = event == "open" and arguments[2] & os.O_CREAT and ".bylot-draft" in str(arguments[0])
    if (creates or event in ("os.rename", "os.remove", "os.mkdir", "os.rmdir")) and fuse.exists():
        steps += 1
        if steps == int(fuse.read_text()):
            os._exit(9)
sys.dont_write_bytecode = True
sys.addaudithook(step)
"""


@pytest.fixture(scope="module")
def drawn(tmp_path_factory):
    """A data folder with one drawn assembly, and its people."""
    people = village()
    with Server(tmp_path_factory.mktemp("crashes") / "data") as server:
        rosters.drawn(server, people)
    return server.folder, people[1:]


def crashes(original, scratch, monkeypatch, prepare, stride=1):
    """After each crash in a series of requests: the reopened store, and how many were answered."""
    monkeypatch.setattr(serving, "_COLD", DYING + serving._COLD)
    for step in count(1, stride):
        folder = shutil.copytree(original, scratch / str(step) / "data")
        answered = 0
        with Server(folder) as server:
            requests = prepare(server)
            folder.with_name("fuse").write_text(str(step))
            try:
                for request in requests:
                    assert request().status == 200
                    answered += 1
            except (OSError, http.client.HTTPException):
                server.process.wait()
        store = Store(folder)
        store.close()
        assert not store.damaged()
        assert not list(folder.rglob(".bylot-draft-*"))
        yield store, answered
        if answered == len(requests):
            assert step > 8, "The server was hardly ever killed."
            return


def test_each_change_is_there_whole_if_it_was_confirmed_and_else_whole_or_not_at_all(
    drawn, tmp_path, monkeypatch
):
    home = "/assemblies/1"
    member = drawn[1][0][0]
    new_pool = table(village())
    newer = quota_table([("sex", "f", 2, 4), ("sex", "m", 2, 4)])

    def prepare(server):
        return [
            lambda: server.post(f"{home}/details", {"name": "Ours"}),
            lambda: rosters.note(server, home, {member: "confirmed"}),
            lambda: server.post(f"{home}/files", {"size": SIZE}, {"quotas": ("q.csv", newer)}),
            lambda: server.post("/assemblies", {"ticket": "new"}, {"pool": ("p.csv", new_pool)}),
        ]

    for store, answered in crashes(drawn[0], tmp_path, monkeypatch, prepare):
        first, *others = store.assemblies()
        statuses = store.home(first) / "members.json"
        quotas = (store.home(first) / first.inputs.quotas.file).read_bytes()
        made = [
            first.name == "Ours",
            statuses.exists() and "confirmed" in json.dumps(json.loads(statuses.read_bytes())),
            quotas == newer,
            any(
                (store.home(one) / one.inputs.pool.file).read_bytes() == new_pool for one in others
            ),
        ]
        assert made in [[turn < done for turn in range(4)] for done in (answered, answered + 1)]
        assert quotas in (newer, quota_table())
        assert len(rows_of((store.folder / "draws/1/result/selected.csv").read_bytes())) == SIZE


def test_an_erasure_that_is_cut_off_has_either_not_begun_or_is_completed(
    drawn, tmp_path, monkeypatch
):
    names = [person[1].encode() for person in drawn[1][1:]]

    def holders(folder):
        files = (path for path in folder.rglob("*") if path.is_file())
        telling = (path for path in files if any(name in path.read_bytes() for name in names))
        return {path.relative_to(folder) for path in telling if ".bylot-draft" not in str(path)}

    def prepare(server):
        fields = server.get("/assemblies/1/erase").fields
        return [lambda: server.post("/assemblies/1/erase", fields)]

    outcomes = set()
    for store, answered in crashes(drawn[0], tmp_path, monkeypatch, prepare, stride=2):
        is_erased = bool(store.erased())
        assert holders(store.folder) == (set() if is_erased else holders(drawn[0]))
        assert bool(store.assemblies()) != is_erased
        outcomes.add((is_erased, answered))
    assert outcomes == {(False, 0), (True, 0), (True, 1)}
