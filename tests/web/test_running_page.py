"""The live page, from the kinds of progress that a long draw reports."""

from contextlib import closing
from dataclasses import replace
from datetime import UTC, datetime
from math import comb

import pytest
from web.pools import quota_table, table, village
from web.serving import Answer

import bylot
from bylot.core.messages import Message
from bylot.web import example, jobs
from bylot.web.jobs import Job
from bylot.web.pages import result
from bylot.web.pages.answers import page
from bylot.web.schema.outcome import Step
from bylot.web.schema.run import Run
from bylot.web.state import AppState
from bylot.web.tasks import figures
from bylot.web.tasks.listener import Listener

RUN = Run(1, 1, "draw", datetime.now(UTC), "ticket", "maxent", "")


def test_it_shows_the_forecast_the_table_the_tries_and_the_hardest_features():
    problem = example.INPUTS.read(example.FOLDER)
    job = Job(print, (), state="running")
    job.news["quotas"] = problem.quotas
    listener = Listener(job.news.update, len(problem.quotas))
    listener(
        bylot.Progress(Message("building-the-table"), work=bylot.Work((0, 1, 2), (3,), 2_500_000))
    )
    listener(bylot.Progress(Message("trying-panels"), 1_234_567, 2e6, 600.0))
    counts = [(None, 20.0, 0.0), ("gender", 19.0, 1.0), ("age", 15.0, 4.0)]
    answer = page(
        "running.html",
        run=RUN,
        job=job,
        counted=False,
        name="",
        slow=False,
        steps=[(Step(feature, True, log, log, log), cut) for feature, log, cut in counts],
        **{"assembly": None, "warming": False, "busy": {"count"}, "jobs": lambda queue: None},
    )
    text = Answer(200, "", None, answer.body).text
    for words in (
        "Forecast: about 10 minutes more",
        "Quotas in the table 3 of 23 Size of the table 2.5 MB Tries so far 1,234,567",
        "Male : in the table",
        "16-24 : settled in stages 25-34 : met by trying again",
        "+ age 1.0 × 10 15 1 in 10,000",
        "Hardest to meet so far: age, gender.",
        "Counting with the next feature",
    ):
        assert words in text


def test_a_run_is_slow_once_its_forecast_is_long_and_not_while_it_waits_its_turn():
    job = Job(print, (), state="running")
    assert not result._is_slow(job)
    job.news["progress"] = bylot.Progress(Message("trying-panels"), 1, 2e6, 600.0)
    assert result._is_slow(job)
    job.state = "waiting"
    assert not result._is_slow(job)


def test_the_count_is_held_back_by_the_warm_up(tmp_path, monkeypatch):
    monkeypatch.setattr(jobs._Queue, "add", lambda queue, job: None)  # No job ever begins.
    with closing(AppState(tmp_path)) as state:
        state.warm_up()
        folder = state.store.home(
            state.draws.start(replace(RUN, inputs=example.INPUTS), example.FOLDER)
        )
        assert state.jobs.find("count", folder).after.task is example.warm_draw


def test_each_count_is_told_before_the_next_is_begun(tmp_path):
    (tmp_path / "pool.csv").write_bytes(table(village()))
    (tmp_path / "quotas.csv").write_bytes(quota_table())
    run = replace(RUN, inputs=replace(example.INPUTS, size=None, household=()))
    told = []

    def tell(steps):
        told.append([round(10**step.log10) for step in steps])
        if len(steps) == 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        figures.steps(tell, tmp_path, run)
    assert told == [[comb(20, 6)], [comb(20, 6), comb(18, 4)]]
    assert not (tmp_path / "steps.json").exists()


def test_counts_that_run_out_midway_blame_all_the_quotas(tmp_path):
    """Any two people agree in one of a, b and c, and nobody can be ruled out alone."""
    people = [f"{first}{last}" for first in ("xxx", "xyy", "yxy", "yyx") for last in "xy"]
    (tmp_path / "pool.csv").write_bytes(table(["abcd", *people]))
    quotas = [(feature, value, 1, 1) for feature in "abcd" for value in "xy"]
    (tmp_path / "quotas.csv").write_bytes(quota_table(quotas))
    problem = bylot.read_problem(tmp_path / "pool.csv", tmp_path / "quotas.csv")
    steps = []
    with pytest.raises(bylot.NoPanelError) as refusal:
        bylot.count_steps(problem, on_step=steps.append)
    assert steps[0].count == comb(8, 2)
    assert len(refusal.value.repair.quotas) == len(quotas)
