"""The live page, from the kinds of progress that a long draw reports."""

from datetime import UTC, datetime

from web.serving import Answer

import bylot
from bylot.web import example
from bylot.web.jobs import Job
from bylot.web.kept import Run, Step
from bylot.web.pages.answers import page
from bylot.web.tasks.listening import Listener


def test_it_shows_the_forecast_the_table_the_tries_and_the_hardest_features():
    problem, job = example.INPUTS.read(example.FOLDER), Job(print, (), state="running")
    job.news["quotas"] = problem.quotas
    listener = Listener(job.news.update, len(problem.quotas))
    listener(bylot.Progress("building the table", work=bylot.Work((0, 1, 2), (3,), 2_500_000)))
    listener(bylot.Progress("trying panels", 1_234_567, 2e6, 600.0))
    counts = [(None, 20.0, 0.0), ("gender", 19.0, 1.0), ("age", 15.0, 4.0)]
    answer = page(
        "running.html",
        run=Run(1, 1, "draw", datetime.now(UTC), "ticket", "maxent", ""),
        job=job,
        steps=[(Step(feature, True, log, log, log), cut) for feature, log, cut in counts],
        **{"assembly": None, "warming": False, "busy": set(), "jobs": lambda lane: None},
    )
    text = Answer(200, "", None, answer.body).text
    for words in (
        "Forecast: about 10 minutes more",
        "Quotas in the table 3 of 23 Size of the table 2.5 MB Tries so far 1,234,567",
        "Male : in the table",
        "16-24 : settled in stages 25-34 : met by trying again",
        "+ age 1.0 × 10 15 1 in 10,000",
        "Hardest to meet: age, gender.",
    ):
        assert words in text
