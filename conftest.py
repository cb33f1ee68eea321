"""What the tests and the examples in docstrings may take as given."""

import sys
from functools import partialmethod
from importlib.resources import files
from pathlib import Path

import pytest

import bylot


def pytest_configure():
    """Have the tests write the same bytes on Windows as elsewhere. bylot itself needs neither."""
    if sys.platform == "win32":
        if not sys.flags.utf8_mode:
            raise pytest.UsageError("The tests write their own files in UTF-8. Set PYTHONUTF8=1.")
        Path.write_text = partialmethod(Path.write_text, newline="\n")


@pytest.fixture(autouse=True)
def _example_assembly(request, doctest_namespace):
    """Give each example `bylot`, the example's `problem`, and its files in a folder `demo`."""
    if not isinstance(request.node, pytest.DoctestItem):
        return
    demo = request.getfixturevalue("tmp_path") / "demo"
    demo.mkdir()
    for name in ("pool.csv", "quotas.csv", "percentages.csv"):
        (demo / name).write_bytes((files("bylot.example") / name).read_bytes())
    request.getfixturevalue("monkeypatch").chdir(demo.parent)
    doctest_namespace["bylot"] = bylot
    doctest_namespace["problem"] = bylot.read_problem("demo/pool.csv", "demo/quotas.csv", size=40)
