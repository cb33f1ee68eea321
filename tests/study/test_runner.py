"""Studies, with real processes where those are the point."""

import csv
import json
import os
import shutil
import signal
import subprocess
import sys
import time
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest
from oracle import problem_of, random_coded
from scipy import stats

import bylot
from bylot.cli.app import run
from bylot.core.processes import WorkerProcess
from bylot.study import jobs, worker_pool
from bylot.study.pools import Pool
from bylot.study.tables import csv_files

METHODS = ["maxent", "leximin"]
OPTIONS = {"seed": "1", "panels": 200, "held_out": True}


class Here(Executor):
    """Does each job at once in this process, except those that it is told to lose."""

    def __init__(self, lose=lambda job: False):
        self.jobs = []
        self._lose = lose

    def submit(self, function, job):
        self.jobs.append(job)
        future = Future()
        if self._lose(job):
            future.set_exception(ConnectionError())
        else:
            future.set_result(jobs.perform(job))
        return future


@pytest.fixture
def folder(tmp_path):
    """Two strata that take 2 seats each: 4 and 8 people in one town, 5 and 5 in the other."""
    files = {"a_4": ("respondents", "categories", 4, 8), "b_4": ("pool", "quotas", 5, 5)}
    for name, (pool, quotas, few, many) in files.items():
        place = tmp_path / "in" / name
        place.mkdir(parents=True)
        rows = [f"{side},{'yo'[n % 2]}" for n, side in enumerate("e" * few + "w" * many)]
        (place / f"{pool}.csv").write_text("\n".join(["=side,age", *rows]))
        bounds = ["=side,e,2,2", "=side,w,2,2", "age,y,0,4", "age,o,0,4"]
        (place / f"{quotas}.csv").write_text("\n".join(["feature,value,min,max", *bounds]))
    return tmp_path / "in"


def study(folder, out="out", **options):
    options = {"executor": Here(), "methods": METHODS, **OPTIONS, **options}
    return bylot.run_study(folder, folder.parent / out, **options)


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def numbers(out):
    names = ("metrics", "pairs", "held_out", "summary", "differences", "instances")
    return [(out / f"{name}.csv").read_bytes() for name in names]


def test_the_tables_average_the_closed_forms(folder):
    found = study(folder)
    out = folder.parent / "out"
    means = {
        (row["method"], row["metric"]): float(row["mean"]) for row in rows(out / "summary.csv")
    }
    assert means["leximin", "minimum"] == pytest.approx((2 / 8 + 2 / 5) / 2)
    assert means["leximin", "gini"] == pytest.approx((1 / 6 + 0) / 2, abs=1e-6)
    assert means["uniform", "probability"] == pytest.approx((6 * 28 / 495 + 100 / 210 + 2) / 4)
    assert {row["feature"] for row in rows(out / "held_out.csv")} == {"'=side", "age"}
    assert [(each.method, each.rival, each.problems) for each in found.contests] == [(*METHODS, 4)]


def test_a_difference_has_the_interval_of_the_instances_own_differences(folder):
    found = study(folder)
    entropies = [
        [outcome.measures["entropy"].value for outcome in each.comparison.of("metrics")]
        for each in found.instances
    ]
    paired = stats.ttest_rel(*zip(*entropies, strict=True)).confidence_interval()
    (row,) = (
        row for row in rows(folder.parent / "out/differences.csv") if row["metric"] == "entropy"
    )
    assert (row["method"], row["rival"], row["problems"]) == (*METHODS, "2")
    assert [float(row["low"]), float(row["high"])] == pytest.approx(paired)
    assert paired.low < paired.high


def test_a_tiny_negative_difference_is_written_as_a_number(folder):
    found = study(folder)
    tiny = replace(found.differences[0], mean=-2.5e-7)
    text = csv_files(replace(found, differences=(tiny,)))["differences.csv"].decode("utf-8-sig")
    (row,) = csv.DictReader(text.splitlines())
    assert float(row["mean"]) == -2.5e-7


def test_one_instance_gives_no_interval_however_many_features_are_held_out(folder):
    study(folder, only=["a_4"], report=bylot.render_study)
    assert {row["low"] + row["high"] for row in rows(folder.parent / "out/summary.csv")} == {""}


def test_features_may_be_held_out_for_just_some_methods(folder):
    found = study(folder, held_out=False, held_out_methods=["leximin"], report=bylot.render_study)
    assert {row["method"] for row in rows(folder.parent / "out/held_out.csv")} == {"leximin"}
    held = {(row.method, row.problems) for row in found.summaries if row.metric == "probability"}
    assert held == {("leximin", 4), ("uniform", 4)}
    with pytest.raises(bylot.InputError, match='does not run "nash"'):
        study(folder, "other", held_out_methods=["nash"])


def test_a_study_of_format_1_resumes_with_its_results(tmp_path):
    frozen = Path(__file__).with_name("frozen-format-1")
    out = shutil.copytree(frozen / "study", tmp_path / "out")
    (out / "jobs/town_4/held-out.1.legacy.json").unlink()
    executor = Here()
    options = {"executor": executor, "report": bylot.render_study, **OPTIONS}
    bylot.run_study(frozen / "instances", out, ["maxent", "legacy"], **options)
    assert [job.key for job in executor.jobs] == ["held-out.1.legacy"]
    for name in ("metrics.csv", "held_out.csv"):
        assert rows(out / name) == rows(frozen / "study" / name)


def test_a_study_gives_the_numbers_of_compare(folder):
    (instance,) = study(folder, only=["b_4"]).instances
    problem = bylot.read_problem(folder / "b_4/pool.csv", folder / "b_4/quotas.csv", 4)
    alone = bylot.compare(problem, METHODS, threads=2, **OPTIONS).outcomes
    assert [each.measures for each in instance.comparison.outcomes] == [e.measures for e in alone]


def test_a_study_that_stops_early_finishes_the_first_and_later_does_only_the_rest(folder):
    part = study(folder, first=["b_4"], stop_after=0)
    assert [(each.name, each.finished) for each in part.instances] == [
        ("b_4", True),
        ("a_4", False),
    ]
    assert part.common == ("b_4",)
    (folder.parent / "out/jobs/b_4/metrics.1.maxent.json").write_text('{"result": {}, "digest": 0}')
    executor = Here()
    assert len(study(folder, executor=executor, seed=None).common) == 2
    assert sorted(job.pool.coded.people for job in executor.jobs) == [10] + [12] * 6


def test_a_job_that_the_executor_loses_is_recorded_and_tried_again_later(folder):
    found = study(
        folder, executor=Here(lambda job: job.pool.coded.people == 10 and not job.feature)
    )
    assert found.common == ("a_4",)
    statuses = [row["status"] for row in rows(folder.parent / "out/jobs.csv")]
    assert (statuses.count("failed"), statuses.count("done")) == (4, 8)
    assert len(study(folder).common) == 2


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"panels": 300}, "--panels was 200, not 300"),
        ({"held_out_methods": ["maxent"]}, r'--held-out-methods was \[\], not \["maxent"\]'),
        ({"seed": "2"}, '--seed was "1"'),
        ({"only": ["a_4"]}, 'also had "b_4"'),
        ({}, 'households of "b_4" were different'),
    ],
)
def test_another_study_is_not_resumed(folder, change, words):
    study(folder, stop_after=0)
    if not change:
        quotas = folder / "b_4/quotas.csv"
        quotas.write_text(quotas.read_text().replace("y,0", "y,1"))
    with pytest.raises(bylot.InputError, match=words):
        study(folder, **change)


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("study.json", json.dumps({"format": 3}), "Upgrade"),
        ("study.json", "[", "damaged"),
        ("metrics.csv", "mine", "nothing is overwritten"),
    ],
)
def test_a_folder_with_something_else_in_it_is_left_alone(folder, name, text, words):
    (out := folder.parent / "out").mkdir()
    (out / name).write_text(text)
    with pytest.raises(bylot.InputError, match=words):
        study(folder)
    assert [(file.name, file.read_text()) for file in out.iterdir()] == [(name, text)]


def test_every_bad_instance_is_named_before_any_work(folder):
    with pytest.raises(bylot.InputError, match='nearest is "a_4"'):
        study(folder, only=["a_5"])
    (folder / "a_4/categories.csv").unlink()
    (folder / "b_4").rename(folder / "b")
    with pytest.raises(bylot.InputError) as caught:
        study(folder)
    assert [fault.code for fault in caught.value.faults] == ["half-instance", "no-seats"]
    assert not (folder.parent / "out").exists()


@pytest.mark.slow
def test_a_killed_study_resumes_in_processes_to_the_same_numbers(folder, capsys):
    out = folder.parent / "killed"
    command = ["study", str(folder), "--out", str(out), "--methods", ",".join(METHODS)]
    command += ["--seed", "1", "--panels", "200", "--held-out", "--workers", "1"]
    with subprocess.Popen([sys.executable, "-m", "bylot", *command]) as first:
        while first.poll() is None and not list(out.glob("jobs/*/*.json")):
            time.sleep(0.002)
        first.kill()
    assert run(command) == 0
    printed = capsys.readouterr()
    assert "Resuming" in printed.err
    assert "Instances finished: 2 of 2" in printed.out
    study(folder)
    assert numbers(out) == numbers(folder.parent / "out")
    page = (out / "report.html").read_text(encoding="utf-8")
    assert "Which method solved which instance" in page
    assert "0.325" in page  # LexiMin's mean minimum.


def test_another_executor_gives_the_same_numbers(folder):
    with ThreadPoolExecutor(1) as executor:
        study(folder, "threads", executor=executor)
    study(folder)
    assert numbers(folder.parent / "threads") == numbers(folder.parent / "out")


@pytest.mark.skipif(os.name != "posix", reason="It sends signals.")
@pytest.mark.slow
def test_a_job_that_hangs_or_crashes_costs_only_itself(monkeypatch):
    settings = jobs.settings_from(["legacy"], "1", 1_000_000, False, 0, False, 0.5)
    (job,) = jobs.jobs_for(Pool.of(problem_of(random_coded(1, people=300, size=40))), settings)
    begin = worker_pool.call_later
    fate = [signal.SIGSTOP, signal.SIGKILL]

    def sabotaged(seconds, action):
        if fate and isinstance(process := getattr(action, "__self__", None), WorkerProcess):
            process._process.send_signal(fate.pop(0))
        return begin(seconds, action)

    monkeypatch.setattr(worker_pool, "call_later", sabotaged)
    monkeypatch.setattr(worker_pool, "GRACE", 0.1)
    patient = replace(job, settings=replace(settings, panels=20, time_limit=None))
    with closing(worker_pool.WorkerPool()) as workers:
        results = [workers.perform(each) for each in (job, patient, patient)]
    assert [result["status"] for result in results] == ["time-limit", "failed", "done"]
    assert "status -9" in results[1]["notes"][0]
