"""Calls between different builds. The other one is a stand-in with the layout of release 0.1.0."""

import pickle
import subprocess
import sys
from concurrent.futures import Executor, ThreadPoolExecutor

import pytest

from bylot.cluster import remote_call
from bylot.cluster.remote_call import ClusterError, build_id, capacity, permanent_failure, seal

OTHER_RELEASE = """
class ClusterError(Exception):
    pass

def _perform(sender, call):
    raise ClusterError(f"A worker has bylot 0.1.0, but this is bylot {sender}.")

class Call:
    def __reduce__(self):
        return _perform, ("0.1.0", b"")
"""
SENDER = "sys.stdout.buffer.write(pickle.dumps(errands.Call()))"
RECEIVER = (
    "error = pickle.load(sys.stdin.buffer); print(type(error) is errands.ClusterError, error)"
)
WORKER = """
try:
    pickle.load(sys.stdin.buffer)
except errands.ClusterError as error:
    pickle.dump(error, sys.stdout.buffer)
"""


@pytest.fixture
def other_release(tmp_path):
    """Runs a script where bylot has no module but `errands`, and gives its output."""
    (tmp_path / "bylot").mkdir()
    (tmp_path / "bylot/__init__.py").touch()
    (tmp_path / "bylot/errands.py").write_text(OTHER_RELEASE)

    def run(script, given=b""):
        start = "import pickle, sys; sys.path.insert(0, ''); from bylot import errands\n"
        command = [sys.executable, "-I", "-S", "-c", start + script]
        done = subprocess.run(command, input=given, cwd=tmp_path, capture_output=True, check=True)
        return done.stdout

    return run


def test_a_sealed_call_is_made_by_the_same_build():
    assert pickle.loads(seal(divmod, 7, 2)) == (3, 1)


def test_a_worker_of_another_release_can_read_the_call_and_its_refusal_is_final(other_release):
    refusal = pickle.loads(other_release(WORKER, seal(divmod, 7, 2)))
    assert (
        str(permanent_failure(refusal))
        == f"A worker has bylot 0.1.0, but this is bylot {build_id()}."
    )


def test_a_sender_of_another_release_is_refused_in_a_form_that_it_can_read(other_release):
    with pytest.raises(ClusterError) as refusal:
        pickle.loads(other_release(SENDER))
    heard = other_release(RECEIVER, pickle.dumps(refusal.value)).decode()
    assert heard.startswith(f"True A worker has bylot {build_id()}, but this is bylot 0.1.0. ")


@pytest.mark.parametrize(
    ("file", "matters"),
    [
        ("__init__.pyi", True),
        ("errands.py", True),
        ("procedure/tries/engine.py", True),
        ("study/report.py", True),
        ("web/app.py", False),
    ],
)
def test_a_build_differs_by_any_source_that_a_worker_may_run(tmp_path, monkeypatch, file, matters):
    monkeypatch.setattr(remote_call, "__file__", str(tmp_path / "cluster/remote_call.py"))
    before = build_id.__wrapped__()
    (tmp_path / file).parent.mkdir(parents=True, exist_ok=True)
    (tmp_path / file).write_text("changed = True\n")
    assert (build_id.__wrapped__() != before) == matters


def test_a_users_executor_need_not_tell_its_capacity():
    assert capacity(ThreadPoolExecutor(3)) == 3
    assert capacity(Executor()) is None
