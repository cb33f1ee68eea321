import math
import subprocess
import sys

import pytest

import bylot
from bylot.methods import options, registry

PROBLEM = bylot.Problem.from_records(
    [{"id": name, "town": "Ayr"} for name in ("c", "a", "7")], [("town", "Ayr", 1, 1)]
)
TARGETS = {"c": 0.5, "a": 0.3, "7": 0.2}


@pytest.fixture
def options_of(monkeypatch):
    """What a method that takes every option is handed."""
    monkeypatch.setitem(options.OPTIONS_OF, "any", ("approximate", "gap", "targets"))
    monkeypatch.setitem(
        registry._METHODS, "any", lambda problem, presolved, chosen, run: (chosen, None)
    )
    return lambda **given: bylot.prepare(PROBLEM, "any", **{"targets": TARGETS, **given}).law


def test_targets_reach_the_method_in_the_order_of_the_ids(options_of):
    chosen = options_of(gap=0.01, targets={"C ": 0.5, 7: 0.2, "a": 0.31})
    assert (chosen.gap, chosen.targets.tolist()) == (0.01, [0.2, 0.31, 0.5])


@pytest.mark.parametrize(
    ("given", "code"),
    [
        *(({"gap": gap}, "bad-gap") for gap in (0, -1, math.nan, math.inf, "0.1", True)),
        *(({"targets": TARGETS | {"a": bad}}, "bad-target") for bad in (-0.1, 2, math.nan, None)),
        ({"targets": None}, "no-targets"),
        ({"targets": "targets.csv"}, "bad-targets"),
        ({"targets": TARGETS | {"z": 0}}, "unknown-target"),
        ({"targets": TARGETS | {"A": 0.3}}, "repeated-target"),
        ({"targets": {"c": 0.5, "a": 0.5}}, "missing-target"),
        ({"targets": TARGETS | {"a": 0.5}}, "target-sum"),
    ],
)
def test_a_bad_option_is_refused_by_its_cause(options_of, given, code):
    with pytest.raises(bylot.InputError) as raised:
        options_of(**given)
    assert [fault.code for fault in raised.value.faults] == [code]


@pytest.mark.parametrize("method", registry._METHODS)
def test_a_method_refuses_just_the_options_that_it_would_ignore(method):
    takes = {
        "approximate": method in ("maxent", "diverse") or method.startswith("fair"),
        "gap": method not in ("maxent", "legacy", "fair", "diverse"),
        "targets": method == "fair",
        "slack": method == "diverse",
    }
    with pytest.raises(bylot.InputError) as raised:
        bylot.prepare(PROBLEM, method, approximate=True, gap=-1, targets={}, slack=-1)
    assert {option: f"not take --{option}" not in str(raised.value) for option in takes} == takes


def test_the_registry_imports_no_optimiser():
    code = "import sys, bylot.methods.registry; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "bylot.procedure.replay" in loaded
    assert not {"bylot.planning.targets", "bylot.planning.weights", "highspy"} & {*loaded}
