"""Crashes, full queues and restarts."""

import json

import psutil
import pytest
from web.pools import SIZE, hopeless, quota_table, rows_of, table, village
from web.serving import Server, until

import bylot
from bylot.web.jobs import MOST_WAITING


def is_dead(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.slow
def test_a_crash_a_full_queue_and_a_restart_each_become_a_message_and_lose_nothing(tmp_path):
    with Server(tmp_path / "data") as server:
        easy = server.upload(table(village()), quota_table(), SIZE)
        hard = server.upload(*hopeless())
        endless = server.post(f"{hard}/method", server.method_form(hard))
        until(lambda: "Starting…" not in server.get(endless.path).text)
        server.kill_workers()
        assert "stopped without warning" in server.settled(server.get(endless.path), "failed").text

        assert "Drawing the panel" in server.post(f"{endless.path}/resume").text
        for _ in range(MOST_WAITING):
            form = server.method_form(easy)
            connection = server.connect()  # Not followed, since each page would wait a moment.
            connection.request("POST", f"{easy}/method", "&".join(map("=".join, form.items())))
            waiting = connection.getresponse().headers["location"]
            connection.close()
        assert "Waiting for another draw" in server.get(waiting).text
        refusal = server.post(f"{easy}/method", server.method_form(easy))
        assert (refusal.status, "Too much work" in refusal.text) == (503, True)
        assert len(list(server.folder.glob("draws/*"))) == MOST_WAITING + 1
        workers = server.workers()
    assert workers
    until(lambda: all(map(is_dead, workers)))

    folder = tmp_path / "data" / waiting[1:]
    seed = json.loads((folder / "draw.json").read_text())["seed"]
    with Server(tmp_path / "data") as server:
        assert "bylot was stopped while this was running" in server.get(waiting).text
        server.settled(server.post(f"{waiting}/resume"), "Your panel of 6")
        server.kill_workers()  # The report and the chances are under way.
        assert "Your panel of 6" in server.settled(server.get(waiting)).text
        selected = rows_of(server.get(f"{waiting}/files/selected.csv").content)
    problem = bylot.read_problem(folder / "pool.csv", folder / "quotas.csv")
    assert tuple(row["id"] for row in selected) == bylot.prepare(problem).draw(seed).members
