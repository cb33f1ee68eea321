import pickle

import pytest
from oracle import make_coded, problem_of, random_coded

import bylot
from bylot.core.canonical.form import canonical_form
from bylot.core.messages import Message
from bylot.study import context, jobs
from bylot.study.pools import Pool

SMALL = problem_of(random_coded(3, people=13, size=5))
PEOPLE = [
    {"id": f"secret {name}", "Zodiac": sign, "Appetite": size, "address": f"{home} Hidden Lane"}
    for name, sign, size, home in zip(
        "hgfedcba", ["Virgo", "Aries"] * 4, ["vast"] * 2 + ["dainty"] * 6, "11234567", strict=True
    )
]
QUOTAS = [
    ("Zodiac", "Virgo", 1, 2),
    ("Appetite", "vast", 1, 2),
    ("Zodiac", "Aries", 1, 2),
    ("Appetite", "dainty", 1, 2),
]
NAMED = bylot.Problem.from_records(PEOPLE, QUOTAS, 3, household="address")


def test_a_job_holds_no_id_name_or_address():
    settings = jobs.settings_from(None, "1", 100, True, 1, False, None)
    sent = pickle.dumps(jobs.jobs_for(Pool.of(NAMED), settings)).lower()
    for word in (b"secret", b"zodiac", b"appetite", b"virgo", b"dainty", b"hidden"):
        assert word not in sent


def test_the_nameless_pool_keeps_the_order_of_people_and_of_quotas():
    nameless = Pool.of(NAMED).problem()
    assert canonical_form(nameless).coded.digest() == canonical_form(NAMED).coded.digest()
    assert (
        canonical_form(nameless).quota_order.tolist()
        == canonical_form(NAMED).quota_order.tolist()
        == [3, 1, 2, 0]
    )
    assert canonical_form(Pool.of(NAMED).without(0).problem()).quota_order.tolist() == [1, 0]


def test_results_come_back_under_the_right_ids():
    (outcome,) = bylot.compare(NAMED, ["leximin"]).outcomes
    direct = bylot.prepare(NAMED, "leximin").chances()
    assert outcome.chances.ids == direct.ids
    assert outcome.chances.estimate == pytest.approx(direct.estimate)
    assert len(set(direct.estimate.round(6))) > 1


def test_a_method_that_fails_is_reported_and_the_others_go_on(monkeypatch):
    def prepare(problem, method, **options):
        if method == "nash":
            raise ZeroDivisionError("oops")
        return bylot.prepare(problem, method, **options)

    monkeypatch.setattr(context, "prepare", prepare)
    failed, done = bylot.compare(SMALL, ["nash", "leximin"]).outcomes
    assert (failed.status, failed.measures, done.status) == ("failed", {}, "done")
    assert "oops" in failed.notes[0]


@pytest.mark.parametrize(
    ("message", "status"),
    [
        (Message("gave-up", attempts=9), "gave-up"),
        (Message("time-limit.hard-quotas", advice="It gave up."), "time-limit"),
    ],
)
def test_giving_up_is_told_from_running_out_of_time_by_code(monkeypatch, message, status):
    def prepare(problem, method, **options):
        raise bylot.TimeLimitError(message)

    monkeypatch.setattr(context, "prepare", prepare)
    (outcome,) = bylot.compare(SMALL, ["legacy"], time_limit=600).outcomes
    assert outcome.status == status


def test_an_error_from_the_listener_stops_the_comparison():
    heard = []

    def listener(progress):
        heard.append(progress)
        if sum(each.task.startswith("comparing") for each in heard) == 2:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        bylot.compare(SMALL, ["maxent"], progress=listener)


@pytest.mark.parametrize(
    ("asked", "slow", "exact"), [(False, -1, True), (True, 60, True), (True, -1, False)]
)
def test_the_exact_law_is_given_up_only_when_asked_and_slow(monkeypatch, asked, slow, exact):
    monkeypatch.setattr(context, "SLOW_START", slow)
    found = bylot.compare(SMALL, ["maxent", "leximin"], seed="1", panels=200, approximate=asked)
    assert [(each.status, each.exact) for each in found.outcomes] == [
        ("done", exact),
        ("done", True),
    ]
    assert found.outcomes[0].chances.exact == exact


def test_every_bad_option_is_named_at_once():
    with pytest.raises(bylot.InputError) as caught:
        bylot.compare(SMALL, ["fair", "maxent", "best"], panels=3, manipulation=-1)
    codes = [fault.code for fault in caught.value.faults]
    assert codes == ["unknown-method", "unknown-method", "bad-panels", "bad-coalition"]
    with pytest.raises(bylot.InputError, match="has 13 people"):
        bylot.compare(SMALL, manipulation=13)


def test_quotas_that_no_panel_meets_are_explained_once():
    with pytest.raises(bylot.NoPanelError):
        bylot.compare(problem_of(make_coded([[0], [1], [1]], [[(2, 2), (0, 2)]], 2)))
