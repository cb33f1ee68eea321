"""Tries on any executor. The oracle is the same request with none."""

import multiprocessing
import os
import pickle
import pickletools
import weakref
import zlib
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest

import bylot
from bylot import example
from bylot.cluster import remote_call, tries, worker
from bylot.procedure.tree.engine import TreeEngine
from bylot.procedure.tries.engine import Engine


@pytest.fixture(autouse=True)
def fresh_workers(monkeypatch):
    monkeypatch.setattr(worker, "_caches", {})


class Scripted(Executor):
    """Keeps its tasks. `fate(number, future, call)` may settle each as it comes."""

    def __init__(self, fate=lambda number, future, call: future.set_result(call()), size=4):
        self.sent = []
        self.futures = []
        self._fate = fate
        self._max_workers = size

    def submit(self, function, *arguments):
        self.sent.append(pickle.dumps((function, arguments)))
        self.futures.append(Future())
        self._fate(len(self.sent) - 1, self.futures[-1], lambda: function(*arguments))
        return self.futures[-1]


def never(number, future, call):
    pass


def layers(data):
    """These bytes, and all that is pickled or compressed inside them."""
    yield data
    with suppress(zlib.error):
        yield from layers(zlib.decompress(data))
    if data.startswith(b"\x80") and data.endswith(b"."):
        with suppress(ValueError):
            for _, argument, _ in pickletools.genops(data):
                if isinstance(argument, bytes | bytearray):
                    yield from layers(bytes(argument))


def holds_codes(task):
    """Whether the task holds the codes of the engine that its worker has built."""
    codes = worker._caches[os.getpid()]._engine.coded.codes.tobytes("A")
    return any(codes in layer for layer in layers(task))


def test_the_lowest_numbered_successes_win_though_they_finish_last(easy, monkeypatch):
    monkeypatch.setattr(tries, "_USUAL_CHUNK", 1e9)  # One chunk a batch.
    monkeypatch.setattr(tries, "_POLL_INTERVAL", 0.001)
    held = []

    def backwards(progress):
        if held:
            future, call = held.pop()
            future.set_result(call())

    executor = Scripted(lambda number, *task: held.append(task))
    there = bylot.prepare(easy, executor=executor, progress=backwards)
    here = bylot.prepare(easy)
    assert there.draw("1") == here.draw("1")
    assert there.sample(30, "2", independent=True) == here.sample(30, "2", independent=True)
    assert sum(future.done() and not future.cancelled() for future in executor.futures) > 4


def test_a_walk_gets_its_exact_starts_from_the_executor(easy, monkeypatch):
    monkeypatch.setattr(
        "bylot.planning.routes.RoutePlanner._tries_are_cheap", lambda _, n, r: n == 1
    )
    executor = Scripted(size=1)
    there = bylot.prepare(easy, executor=executor).sample(200, "1")
    assert there == bylot.prepare(easy).sample(200, "1")
    assert not there.independent
    assert executor.sent


def test_a_plan_is_made_without_the_executor_and_followed_with_it(tmp_path):
    people = [{"id": str(n), "side": "ew"[n % 3 > 0], "age": "yo"[n % 2]} for n in range(12)]
    quotas = [("side", "e", 1, 2), ("side", "w", 2, 3), ("age", "y", 1, 3), ("age", "o", 1, 3)]
    problem = bylot.Problem.from_records(people, quotas, 4)
    executor = Scripted()
    here = bylot.prepare(problem, "fair-leximin")
    plan = bylot.commit(bylot.prepare(problem, "fair-leximin", executor=executor), tmp_path / "a")
    assert plan.digest == bylot.commit(here, tmp_path / "b").digest
    assert not executor.sent
    there = bylot.prepare(problem, plan=plan, executor=executor)
    assert [there.draw(seed).members for seed in "123"] == [here.draw(s).members for s in "123"]
    assert executor.sent


def test_workers_are_sent_codes_and_no_word_of_the_files():
    files = [Path(example.__file__).with_name(name) for name in example.FILES[:2]]
    problem = bylot.read_problem(*files, example.SIZE, household=[example.HOUSEHOLD])
    executor = Scripted()
    sampler = bylot.prepare(problem, executor=executor)
    sampler.draw("1")
    assert holds_codes(executor.sent[0])
    words = {cell for row in problem.rows for cell in row} | set(problem.features)
    assert {"V001", "Indigo Meerkat", "217 Figment Wharf", "Saltmarsh", "gender"} <= words
    everything = b"\n".join(layer for task in executor.sent for layer in layers(task))
    assert [word for word in words if len(word) > 3 and word.encode() in everything] == []


def test_the_codes_are_sent_again_only_to_a_worker_that_lacks_them(easy):
    executor = Scripted()
    sampler = bylot.prepare(easy, executor=executor)
    expected = bylot.prepare(easy).draw("2")
    sampler.draw("1")
    executor.sent.clear()
    assert sampler.draw("2") == expected
    assert not any(holds_codes(task) for task in executor.sent)
    worker._caches.clear()
    assert sampler.draw("2") == expected
    assert any(holds_codes(task) for task in executor.sent)


def test_a_process_builds_once_for_all_its_threads_and_keeps_one_table(
    easy, hard, hard_draw, monkeypatch
):
    built = []
    alive = []
    build = Engine.build

    def counted(*arguments):
        alive.append(sum(engine() is not None for engine in built))
        built.append(weakref.ref(engine := build(*arguments)))
        return engine

    monkeypatch.setattr(Engine, "build", counted)
    with ThreadPoolExecutor(4) as threads:
        assert bylot.prepare(hard, executor=threads).draw("7") == hard_draw
        bylot.prepare(easy, executor=threads).draw("1")
    assert alive == [0, 0]


def test_processes_give_the_local_panel_and_a_broken_pool_says_so(hard, hard_draw):
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as processes:
        sampler = bylot.prepare(hard, executor=processes)
        assert sampler.draw("7") == hard_draw
        assert processes.submit(os._exit, 1).exception() is not None
        with pytest.raises(bylot.BylotError, match=r"takes no more work .BrokenProcessPool"):
            sampler.draw("7")


def test_lost_cancelled_and_stuck_tasks_are_done_again(easy, monkeypatch):
    def mishaps(number, future, call):
        if number == 1:
            future.set_exception(ConnectionError())
        elif number == 2:
            future.cancel()
        elif number > 2:
            future.set_result(call())

    monkeypatch.setattr(tries, "_OVERDUE", 0.0)
    monkeypatch.setattr(tries, "_USUAL_CHUNK", 1e9)
    executor = Scripted(mishaps)
    there = bylot.prepare(easy, executor=executor).sample(30, "1", independent=True)
    assert there == bylot.prepare(easy).sample(30, "1", independent=True)
    assert executor.futures[0].cancelled()


def test_a_task_that_always_fails_ends_the_draw_with_its_reason(easy):
    executor = Scripted(lambda number, future, call: future.set_exception(MemoryError()))
    with pytest.raises(bylot.BylotError, match=r"failed 4 times at one task \(MemoryError\)"):
        bylot.prepare(easy, executor=executor).draw("1")


@pytest.mark.parametrize("size", [1, 20, None])
def test_two_batches_a_thread_are_out_and_the_time_limit_cancels_them(easy, size, monkeypatch):
    monkeypatch.setattr(tries, "_USUAL_CHUNK", 1e9)
    executor = Scripted(never, size)
    sampler = bylot.prepare(easy, executor=executor)
    with pytest.raises(bylot.TimeLimitError):
        sampler.sample(100, "1", independent=True, time_limit=0.2)
    assert [future.cancelled() for future in executor.futures] == [True] * 2 * (size or 8)


def test_an_executor_of_unknown_size_gets_more_as_more_threads_answer(hard, hard_draw, monkeypatch):
    def each_on_a_new_thread(number, future, call):
        future.set_result(call()._replace(thread=str(number)))

    def count(progress):
        counts.append(len(executor.sent))

    monkeypatch.setattr(tries, "_USUAL_CHUNK", 1e9)  # One chunk a batch.
    executor = Scripted(each_on_a_new_thread, None)
    counts = []
    assert bylot.prepare(hard, executor=executor, progress=count).draw("7") == hard_draw
    assert sorted(set(counts))[:3] == [0, 16, 16 + 32]


def test_ctrl_c_cancels_what_is_out(easy):
    def interrupt(progress):
        if executor.sent:
            raise KeyboardInterrupt

    executor = Scripted(never)
    with pytest.raises(KeyboardInterrupt):
        bylot.prepare(easy, executor=executor, progress=interrupt).draw("1")
    assert {future.cancelled() for future in executor.futures} == {True}


def test_silence_brings_a_note_and_then_an_error(easy, monkeypatch):
    monkeypatch.setattr(tries, "_WORRYING_SILENCE", 0.1)
    monkeypatch.setattr(tries, "_LONGEST_SILENCE", 0.3)
    heard = []
    with pytest.raises(bylot.BylotError, match="No worker has answered"):
        bylot.prepare(easy, executor=Scripted(never), progress=heard.append).draw("1")
    assert [each.task for each in heard if each.note and "No worker" in each.note] == ["cluster"]


@pytest.mark.parametrize("change", ["version", "procedure", "source"])
def test_a_worker_with_another_bylot_refuses(easy, change, tmp_path):
    (tmp_path / "errands.py").write_text("")
    name, value = {
        "version": ("bylot.__version__", "9.0"),
        "procedure": ("bylot.cluster.remote_call.PROCEDURE", "bylot-9"),
        "source": (
            "bylot.cluster.remote_call.__file__",
            str(tmp_path / "cluster" / "remote_call.py"),
        ),
    }[change]

    def elsewhere(number, future, call):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(name, value)
            patch.setattr(remote_call, "build_id", remote_call.build_id.__wrapped__)
            with pytest.raises(bylot.BylotError) as refusal:
                call()
        future.set_exception(refusal.value)

    with pytest.raises(bylot.BylotError, match=r"A worker has bylot .* Install this copy"):
        bylot.prepare(easy, executor=Scripted(elsewhere)).draw("1")


@pytest.mark.parametrize("valid", [True, False])
def test_a_panel_of_a_workers_own_choosing_is_refused(easy, valid):
    def forging(number, future, call):
        answer = call()
        own = worker._caches[os.getpid()].chunk("try", "7", 0)[:1]
        assert len(own) == 1
        found = [(0, own)] if valid else [*answer.found, (1, np.zeros_like(own))]
        future.set_result(answer._replace(found=found))

    with pytest.raises(bylot.BylotError, match="cannot be trusted"):
        bylot.prepare(easy, executor=Scripted(forging)).draw("1")


@pytest.mark.parametrize(
    "options", [{"method": "legacy"}, {"method": "leximin"}, {"approximate": True}]
)
def test_a_method_without_tries_refuses_an_executor(easy, options):
    with pytest.raises(bylot.InputError, match=r"no tries.*--cluster"):
        bylot.prepare(easy, executor=Scripted(), **options)


def test_so_does_its_plan_and_an_address_is_no_executor(easy, tmp_path):
    plan = bylot.commit(bylot.prepare(easy, "legacy"), tmp_path / "plan")
    with pytest.raises(bylot.InputError, match="no tries"):
        bylot.prepare(easy, plan=plan, executor=Scripted())
    with pytest.raises(bylot.InputError, match="use `connect`"):
        bylot.prepare(easy, executor="an address")


@pytest.mark.slow
def test_workers_build_the_tree_and_give_the_panels_of_a_local_run(hard):
    local = bylot.prepare(hard, procedure="bylot-2")
    remote = bylot.prepare(hard, procedure="bylot-2", executor=Scripted())
    assert remote.draw("7") == local.draw("7")
    assert isinstance(worker._caches[os.getpid()]._engine, TreeEngine)
