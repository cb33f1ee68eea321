"""A plan is fixed before the seed, and followed without planning."""

import pytest
from records.town import QUOTAS, load, people, read_csv, write_csv

import bylot

SOLVERS = [
    "bylot.planning.existence.find_panel",
    "bylot.methods.explicit.fairest",
    "bylot.methods.fair.fairest",
    "bylot.methods.fair.nearest",
    "bylot.methods.fair.fit_weights",
    "bylot.planning.routes.EnginePlanner",
    "bylot.planning.routes.tune",
    "highspy.Highs",
]


def forbid_solving(monkeypatch):
    for name in SOLVERS:
        monkeypatch.setattr(name, lambda *_, name=name, **__: pytest.fail(f"{name} was called"))


@pytest.mark.parametrize("method", bylot.METHODS)
def test_a_plan_gives_the_same_panels_with_nothing_fitted_or_solved(
    town, samplers, monkeypatch, method
):
    sampler = samplers(method)
    plan = bylot.commit(sampler, town.folder / "plan", seed_source="dice")
    wanted = [sampler.draw(seed).members for seed in "abc"]
    forbid_solving(monkeypatch)
    followed = bylot.prepare(town.problem, plan=bylot.read_plan(town.folder / "plan"))
    draws = [followed.draw(seed) for seed in "abc"]
    assert [draw.members for draw in draws] == wanted
    assert len(set(wanted)) > 1
    assert {draw.plan for draw in draws} == {plan}


@pytest.mark.parametrize("approximate", [False, True])
def test_a_lottery_s_plan_fixes_its_walk(town, monkeypatch, approximate):
    monkeypatch.setattr("bylot.planning.routes.RoutePlanner._tries_are_cheap", lambda *_: False)
    sampler = town.sampler(approximate=approximate)
    plan = bylot.commit(sampler, town.folder / "plan", panels=50)
    wanted = bylot.lottery(sampler, 50, "1")
    forbid_solving(monkeypatch)
    made = bylot.lottery(bylot.prepare(town.problem, plan=plan), 50, "1")
    assert (made.panels, made.independent, made.exact) == (wanted.panels, False, not approximate)


def test_the_digest_covers_the_seed_s_source_but_not_the_files_spelling(town):
    def digest(name, source):
        return bylot.commit(town.sampler(), town.folder / name, seed_source=source).digest

    first = digest("a", "dice")
    other = digest("b", "a beacon")
    header, *rows = read_csv(town.pool)
    write_csv(
        town.pool, [[cell.upper() for cell in row] for row in (header, *rows[::-1])], "utf-16"
    )
    assert first == digest("c", "dice") != other


def test_files_that_differ_are_refused_with_what_differs(town, samplers):
    plan = bylot.commit(samplers("maxent"), town.folder / "plan")
    header = ("feature", "value", "min", "max")
    # Beyond the seats a maximum changes no panel, but it is not the quota that was published.
    write_csv(town.quotas, [header, *QUOTAS[:-1], ("area", "Upland", 4, 60)])
    with pytest.raises(bylot.InputError, match="quotas differ"):
        bylot.prepare(town.problem, plan=plan)
    write_csv(town.quotas, [header, *QUOTAS])
    with pytest.raises(bylot.InputError, match="--household address"):
        bylot.prepare(bylot.read_problem(town.pool, town.quotas, 7), plan=plan)


def test_a_plan_serves_only_what_it_was_made_for(town, samplers):
    one = bylot.commit(samplers("maxent"), town.folder / "one")
    many = bylot.commit(samplers("maxent"), town.folder / "many", panels=10)
    with pytest.raises(bylot.InputError, match="for one draw"):
        bylot.lottery(bylot.prepare(town.problem, plan=one), 10, "1")
    with pytest.raises(bylot.InputError, match="lottery of 10 lines"):
        bylot.prepare(town.problem, plan=many).draw("1")
    with pytest.raises(bylot.InputError, match="fixed the method"):
        bylot.prepare(town.problem, "leximin", plan=one)


def test_a_result_may_join_its_own_plan_but_no_other_and_only_once(town, samplers):
    plan = bylot.commit(samplers("maxent"), town.folder / "out", seed_source="dice")
    with pytest.raises(bylot.InputError, match="nothing is overwritten"):
        town.save(samplers("maxent").draw("1"))
    followed = bylot.prepare(town.problem, plan=plan)
    assert town.verify(town.save(followed.draw("1")), digest=plan.digest.upper()).verified
    with pytest.raises(bylot.InputError, match="nothing is overwritten"):
        town.save(followed.draw("2"))
    assert load(town.folder / "out/record.json")["seed"] == "1"
    assert not town.verify(town.folder / "out", digest="0000").verified


@pytest.mark.parametrize("method", bylot.METHODS)
def test_a_record_holds_no_name_address_or_value(town, samplers, method):
    text = (town.save(samplers(method).draw("1")) / "record.json").read_text().lower()
    words = {"zo\\u00eb", "nameless", "quince", "c\\u00f4te", "gender"}
    words |= {f'"{value.lower()}"' for person in people() for value in person[3:]}
    assert [word for word in words if word in text] == []
