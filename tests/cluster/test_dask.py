"""A real Dask cluster: a scheduler and workers in processes of their own, on loopback."""

import json
import logging
import math
import signal
import socket
import subprocess
import sys
import time
from contextlib import closing

import distributed
import pytest
from loopback import Loopback, until
from systems import not_on_windows

import bylot
from bylot.cli.app import run
from bylot.cluster import dask as cluster
from bylot.cluster import tries
from bylot.cluster.remote_call import capacity

STUDY = ["--methods", "maxent,leximin", "--panels", "200", "--held-out", "--seed", "1"]

pauses_a_worker = not_on_windows("It has no signal that pauses a worker.")


@pytest.fixture(scope="module")
def dask(tmp_path_factory):
    with closing(Loopback(tmp_path_factory.mktemp("dask"))) as started:
        started.add_worker("steady", threads=2)
        yield started


class Killer:
    """A listener that adds a worker, and kills it midway at a moment when it holds tasks."""

    def __init__(self, dask, name, task):
        self._dask = dask
        self._task = task
        self.held = ()
        self._process = dask.add_worker(name)
        self._address = dask.workers()[name]

    def __call__(self, progress):
        if self.held or progress.task != self._task or not progress.done:
            return
        self._process.send_signal(signal.SIGSTOP)
        time.sleep(0.1)  # For what it had sent to arrive. It can finish nothing more.
        self.held = self._dask.client.processing()[self._address]
        self._process.send_signal(signal.SIGKILL if self.held else signal.SIGCONT)

    def check(self):
        assert self.held
        assert self._process.wait(60) == -signal.SIGKILL


@pytest.fixture
def instances(tmp_path):
    for name, few, many in [("a_4", 4, 8), ("b_4", 5, 5)]:
        (place := tmp_path / "in" / name).mkdir(parents=True)
        rows = [f"{side},{'yo'[n % 2]}" for n, side in enumerate("e" * few + "w" * many)]
        (place / "respondents.csv").write_text("\n".join(["side,age", *rows]))
        bounds = ["side,e,2,2", "side,w,2,2", "age,y,1,3", "age,o,1,3"]
        (place / "categories.csv").write_text("\n".join(["feature,value,min,max", *bounds]))
    return tmp_path / "in"


def draw_command(files, address):
    arguments = [files.pool, files.quotas, "--size", files.size, "--seed", 7, "--cluster", address]
    return ["draw", *map(str, arguments)]


def tasks(dask):
    return sum(map(len, dask.client.processing().values()))


def test_the_command_draws_the_local_panel(dask, hard_files, hard_draw, capsys):
    assert run([*draw_command(hard_files, dask.address), "--json"]) == 0
    drawn = json.loads(capsys.readouterr().out)
    assert tuple(drawn["members"]) == hard_draw.members
    assert drawn["plan_digest"] == hard_draw.plan.digest
    assert all(dask.client.run(lambda: "bylot.cluster.worker" in sys.modules).values())


@pauses_a_worker
def test_a_draw_is_the_same_when_a_worker_is_killed_midway(dask, hard, hard_draw, monkeypatch):
    monkeypatch.setattr(tries, "_USUAL_CHUNK", 1e9)  # One chunk a batch, so that there are many.
    monkeypatch.setattr(tries, "_OVERDUE", math.inf)  # The cluster itself must make up the loss.
    killer = Killer(dask, "doomed in a draw", "trying panels")
    with bylot.connect(dask.address) as executor:
        assert bylot.prepare(hard, executor=executor, progress=killer).draw("7") == hard_draw
    killer.check()


@pytest.mark.slow
@pauses_a_worker
def test_a_study_is_the_same_also_when_a_worker_is_killed_midway(dask, instances, tmp_path):
    def numbers(out):
        names = ("metrics", "pairs", "held_out", "summary", "instances")
        return [(tmp_path / out / f"{name}.csv").read_bytes() for name in names]

    methods = ["maxent", "leximin"]
    options = {"panels": 200, "held_out": True, "seed": "1"}
    bylot.run_study(instances, tmp_path / "here", methods, workers=1, **options)
    killer = Killer(dask, "doomed in a study", "running jobs")
    with bylot.connect(dask.address) as executor:
        options |= {"executor": executor, "progress": killer}
        study = bylot.run_study(instances, tmp_path / "killed", methods, **options)
    killer.check()
    statuses = [job.status for each in study.instances for job in each.comparison.outcomes]
    assert statuses == ["done"] * 12
    out = ["--out", str(tmp_path / "command")]
    command = ["study", str(instances), *out, *STUDY, "--cluster", dask.address]
    assert run([*command, "--workers", "2"]) == 2
    assert run(command) == 0
    assert numbers("killed") == numbers("command") == numbers("here")


@pytest.mark.slow
@pauses_a_worker
def test_the_scheduler_drops_the_tasks_of_a_cancelled_or_interrupted_run(dask, hard_files):
    with bylot.connect(dask.address) as executor:
        assert capacity(executor) == sum(dask.client.nthreads().values())
        sleepers = [executor.submit(time.sleep, 1) for _ in range(4)]
        until(lambda: tasks(dask))
        for sleeper in sleepers:
            sleeper.cancel()
        until(lambda: not tasks(dask))
    with pytest.raises(bylot.BylotError, match="is closed"):
        executor.submit(int)
    worker = dask.named["steady"]
    worker.send_signal(signal.SIGSTOP)  # So that the draw cannot end by itself.
    command = [sys.executable, "-m", "bylot", *draw_command(hard_files, dask.address)]
    with subprocess.Popen(command, stderr=subprocess.PIPE, preexec_fn=heed_ctrl_c) as drawing:
        try:
            until(lambda: tasks(dask))
            drawing.send_signal(signal.SIGINT)
            assert drawing.wait(60) == 130
            until(lambda: not tasks(dask))
        finally:
            drawing.kill()
            worker.send_signal(signal.SIGCONT)


def heed_ctrl_c():
    signal.signal(signal.SIGINT, signal.SIG_DFL)


@pytest.mark.slow
def test_each_way_for_a_cluster_to_be_useless_has_its_message(
    easy, instances, tmp_path, monkeypatch, caplog
):
    monkeypatch.setattr(cluster, "_POLL_INTERVAL", 0.1)
    with closing(Loopback(tmp_path)) as dask:
        with monkeypatch.context() as patch:
            patch.setattr(cluster, "_TO_CONNECT", 1.0)
            with pytest.raises(bylot.InputError, match=r"has no workers. Start some with: dask"):
                bylot.connect(dask.address).__enter__()

        hiding = "import sys; sys.modules['bylot'] = None"
        bare = dask.add_worker("without bylot", "--preload", hiding)
        with bylot.connect(dask.address) as first:
            with pytest.raises(bylot.BylotError, match="A worker cannot load bylot"):
                bylot.prepare(easy, executor=first).draw("1")
            with pytest.raises(bylot.BylotError, match="A worker cannot load bylot"):
                bylot.run_study(instances, tmp_path / "out", executor=first)
            with monkeypatch.context() as patch:
                patch.setattr(cluster, "_WITHOUT_WORKERS", 0.5)
                bare.kill()
                with pytest.raises(bylot.BylotError, match=r"has had no workers for 0.5 s"):
                    bylot.prepare(easy, executor=first).draw("1")

        dask.add_worker("last")
        with bylot.connect(dask.address) as second:
            waiting = second.submit(time.sleep, 600)
            until(lambda: tasks(dask))
            dask.client.close()
            monkeypatch.setattr(logging.getLogger("distributed"), "handlers", [caplog.handler])
            caplog.clear()
            dask.scheduler.kill()
            with pytest.raises(bylot.BylotError, match=r"connection to the Dask .* was lost"):
                waiting.result(60)
    assert "Traceback" not in caplog.text


def test_losing_a_scheduler_of_another_version_names_both_versions(tmp_path, monkeypatch):
    there = distributed.__version__
    with closing(Loopback(tmp_path)) as dask:
        dask.add_worker("only")
        dask.client.close()
        with bylot.connect(dask.address) as executor:
            monkeypatch.setattr(distributed, "__version__", "2020.1.0")
            waiting = executor.submit(time.sleep, 600)
            dask.scheduler.kill()
            with pytest.raises(bylot.BylotError, match=rf'"{there}", but .* has "2020\.1\.0"'):
                waiting.result(60)


@pytest.mark.parametrize("listening", [False, True])
def test_a_port_that_refuses_or_says_nothing_is_unreachable(
    listening, hard_files, monkeypatch, capsys
):
    monkeypatch.setattr(cluster, "_TO_CONNECT", 0.3)
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        if listening:
            held.listen()
        address = f"127.0.0.1:{held.getsockname()[1]}"
        assert run(draw_command(hard_files, address)) == 2
    out, err = capsys.readouterr()
    assert out == ""
    assert f'Cannot reach a Dask scheduler at "{address}"' in err


@pytest.mark.parametrize("address", ["", None, "tcp://", "no port", "tcp://:0", "inproc://a:1"])
def test_what_is_no_address_is_refused_before_dask_is_loaded(address, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(bylot.InputError, match="is not the address of a Dask scheduler"):
        bylot.connect(address).__enter__()


def test_without_dask_it_says_how_to_install_it(dask, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(bylot.InputError, match=r'pip install "\.\[cluster\]"'):
        bylot.connect(dask.address).__enter__()


def test_a_cluster_draws_by_the_tree_as_this_computer_does(dask, hard):
    with bylot.connect(dask.address) as executor:
        drawn = bylot.prepare(hard, procedure="bylot-2", executor=executor).draw("7")
    assert drawn.plan.procedure == "bylot-2"
    assert drawn == bylot.prepare(hard, procedure="bylot-2").draw("7")
