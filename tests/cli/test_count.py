import json
import math

import pytest

import bylot


@pytest.mark.parametrize(
    ("option", "features"),
    [([], ["sex", "age"]), (["--features", "sex"], ["sex"]), (["--features", "age, sex"], None)],
)
def test_the_count_equals_enumeration(cli, village, option, features):
    result = json.loads(cli("count", *village.arguments, *option, "--json").out)
    number = len(village.panels(features or ["sex", "age"]))
    assert (result["exact"], result["count"]) == (True, str(number))
    for key in ("log10", "log10_low", "log10_high"):
        assert result[key] == pytest.approx(math.log10(number))


def test_steps_run_from_all_sets_to_the_final_count_hardest_first(cli, village):
    result = json.loads(cli("count", *village.arguments, "--steps", "--json").out)
    numbers = [math.comb(9, 4), len(village.panels(["age"])), len(village.panels())]
    assert [step["count"] for step in result["steps"]] == list(map(str, numbers))
    assert result["count"] == str(numbers[-1])
    out = cli("count", *village.arguments, "--steps").out
    share = f"{numbers[1] / numbers[0]:.1%}"
    assert ["age", str(numbers[1]), "exact", share] in [line.split() for line in out.splitlines()]
    assert "Hardest to meet: age, sex" in out


def test_an_estimate_beyond_floats_says_that_it_is_one(cli, village, monkeypatch):
    estimate = bylot.Count(("sex", "age"), False, None, 400.9999, 400.90309, 401.30103, "7")
    monkeypatch.setattr(bylot, "count", lambda *_, **__: estimate)
    assert cli("count", *village.arguments).out.splitlines() == [
        "Panels of 4 that meet the quotas: 1.00e401",
        "Estimated, with a 95% interval of 8.00e400 to 2.00e401",
        "Seed: 7",
    ]
    result = json.loads(cli("count", *village.arguments, "--json").out)
    assert (result["exact"], result["count"]) == (False, None)


@pytest.mark.parametrize("option", [[], ["--steps", "--json"]])
def test_quotas_that_no_panel_meets_are_status_3(cli, village, option):
    village.edit(village.quotas, "sex,f,1,3\nsex,m,1,3", "sex,f,0,0\nsex,m,4,4")
    ran = cli("count", *village.arguments, *option)
    assert (ran.status, ran.out) == (3, "")


def test_an_unknown_feature_is_status_2(cli, village):
    ran = cli("count", *village.arguments, "--features", "height")
    assert ran.status == 2
    assert "height" in ran.err
