import json
import math
import re

import pytest

METRICS = {"gini", "geometric_mean", "minimum", "maximum"}
METRICS |= {"vector_count", "total_correlation", "median_nmi"}
QUICK = ["--panels", 500, "--seed", 1]


def test_json_has_the_six_methods_with_intervals_for_the_estimates_alone(cli, village):
    ran = cli("compare", *village.arguments, *QUICK, "--json")
    found = json.loads(ran.out)
    methods = found["methods"]
    assert (ran.status, found["unsolved"], found["seed"], len(methods)) == (0, [], "1", 6)
    for name, numbers in methods.items():
        assert all(math.isfinite(number) for number in numbers.values())
        for metric in METRICS:
            if name in ("leximin", "goldilocks"):
                assert {metric, f"{metric}_low"} & numbers.keys() == {metric}
            else:
                assert numbers[f"{metric}_low"] <= numbers[metric] <= numbers[f"{metric}_high"]
    assert methods["maxent"]["entropy"] == pytest.approx(math.log(len(village.panels())))
    assert methods["leximin"]["minimum"] == pytest.approx(2 / 6, abs=1e-5)


def test_the_page_has_every_part_loads_nothing_and_keeps_names_as_text(cli, village, tmp_path):
    for file in (village.pool, village.quotas):
        village.edit(file, "sex", "<script>$x^")
    more = [
        "--methods",
        "maxent,legacy",
        "--held-out",
        "--manipulation",
        1,
        "--out",
        tmp_path / "o",
    ]
    ran = cli("compare", *village.arguments, *QUICK, *more)
    assert ran.status == 0
    assert "Lower bounds on what 1 person can gain" in ran.out
    page = (tmp_path / "o/report.html").read_text(encoding="utf-8")
    assert page.count("<svg") == 4
    assert "<script" not in page
    assert "&lt;script&gt;$x^" in page
    assert not re.search(r'(src|href)="(?!#|data:)', page)
    saved = json.loads((tmp_path / "o/comparison.json").read_text())
    assert saved["held_out"]["age"]["uniform"] == 3 * 15 / 126
    assert [each["people"] for each in saved["manipulation"]["methods"]["maxent"]] == [9, 18, 36]
    assert cli("compare", *village.arguments, *QUICK, *more).status == 2


def test_no_time_for_any_method_is_status_4(cli, village):
    ran = cli("compare", *village.arguments, "--methods", "maxent,nash", "--time-limit", 0)
    assert (ran.status, ran.out) == (4, "")
    assert "nash has no result: It did not finish in 0 s." in ran.err
