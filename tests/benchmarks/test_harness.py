import csv
import sys
from collections import Counter

import pytest
import synthetic
from first_panel import summarise
from instances import HOUSEHOLD, find, with_households
from measure import Caps, Measurement, measure

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")

FOREVER = "import signal; signal.pause()"


@linux_only
@pytest.mark.parametrize(
    ("code", "caps", "outcome"),
    [
        ("pass", Caps(60, 14), "done"),
        ("raise SystemExit(3)", Caps(60, 14), "no panel"),
        (FOREVER, Caps(0.1, 14), "time cap"),
        (f"ballast = b'x' * 60_000_000; {FOREVER}", Caps(60, 0.05), "memory cap"),
        (f"print('panel', flush=True); {FOREVER}", Caps(60, 14), "done"),
    ],
)
def test_a_run_ends_by_itself_at_a_cap_or_at_its_first_panel(code, caps, outcome):
    assert measure([sys.executable, "-c", code], caps, "panel".__eq__).outcome == outcome


def test_the_summary_uses_means_and_never_drops_a_failure():
    def run(seconds, outcome="done"):
        return Measurement(outcome, seconds, 100, "", ())

    runs = {"a": [run(1)], "b": [run(2), run(22)], "c": [run(1), run(5, "memory cap")]}
    assert summarise(runs, floor=2).split("\n  ") == [
        "3 instances",
        "median 12.00 s, 6.00 times the floor",
        "1 within 10 s",
        "2 within 60 s",
        "at most 100 MB",
        "no panel for c",
    ]


def test_the_households_variant_pairs_a_tenth_of_the_people(tmp_path):
    made = synthetic.make(200, 20, "fixed", tmp_path)
    assert find(tmp_path, None) == [made]
    with with_households(made, tmp_path).pool.open() as file:
        homes = Counter(row[HOUSEHOLD] for row in csv.DictReader(file))
    assert homes.pop("") == 180
    assert list(homes.values()) == [2] * 10
