import csv
import io
import re
from types import SimpleNamespace

import numpy as np
import pytest

import bylot


def table(text):
    rows = csv.DictReader(io.StringIO(text, newline=""))
    return {row.pop("id"): {key: float(cell) for key, cell in row.items()} for row in list(rows)}


def remark(err, start):
    return next(line for line in err.splitlines() if line.startswith(start))


@pytest.fixture
def answering(monkeypatch):
    """Make the library answer with these ids and rows of chance, low and high."""

    def answer(people, target=None, panels=100):
        columns = np.array(list(people.values()), float).T
        facts = (), (), "maxent", True, "1", panels, panels
        result = bylot.Chances(tuple(people), *columns, target, *facts)
        sampler = SimpleNamespace(chances=lambda *_, **__: result)
        monkeypatch.setattr(bylot, "prepare", lambda *_, **__: sampler)

    return answer


def test_the_chances_are_each_persons_share_of_the_valid_panels(cli, village):
    ran = cli("chances", *village.arguments, "--household", "address", "--seed", 1)
    valid = village.panels(households=True)
    assert ran.out.startswith("id,chance,low,high\n")
    assert list(table(ran.out)) == [f"p{n}" for n in range(1, 10)]
    for person, row in table(ran.out).items():
        share = sum(person in panel for panel in valid) / len(valid)
        assert row["chance"] == pytest.approx(share, abs=0.03)
        assert row["low"] < row["chance"] < row["high"]
    assert "estimated from 10,000 exact panels" in ran.err


def test_the_seed_on_standard_error_repeats_the_estimate(cli, village):
    command = ["chances", *village.arguments, "--panels", 50, "--independent"]
    first = cli(*command)
    assert "effective sample size of 50." in first.err
    assert cli(*command, "--seed", re.search(r"Seed: (.*)", first.err)[1]).out == first.out


def test_people_in_no_panel_and_in_every_panel_are_named(cli, village):
    village.edit(village.quotas, "sex,f,1,3\nsex,m,1,3", "sex,f,4,4\nsex,m,0,0")
    ran = cli("chances", *village.arguments, "--panels", 200, "--seed", 1)
    assert re.findall(r"p\d", remark(ran.err, "Proved never")) == ["p3", "p4", "p7", "p8"]
    assert re.findall(r"p\d", remark(ran.err, "Proved always")) == ["p1", "p9"]
    assert {"p3,0,0,0", "p1,1,1,1"} <= set(ran.out.splitlines())
    assert "sampled panel" not in ran.err


def test_someone_merely_unseen_gets_a_bound_and_no_proof(cli, village, answering):
    answering({"rare": (0, 0, 0.02), "usual": (1, 0.98, 1), "other": (0.5, 0.4, 0.6)})
    err = cli("chances", *village.arguments).err
    assert re.findall(r'"(\w+)".*only an? (\w+) bound', err) == [
        ("rare", "upper"),
        ("usual", "lower"),
    ]
    assert "Proved" not in err


def test_no_doubt_is_rounded_to_0_or_1(cli, village, answering):
    answering({"a": (1e-30, 5e-324, 1e-9), "b": (1 - 1e-12, 1 - 1e-9, 1 - 2**-53)})
    for row in table(cli("chances", *village.arguments).out).values():
        assert 0 < row["low"] < row["chance"] < row["high"] < 1


def test_computed_chances_say_so_and_show_their_targets(cli, village, answering):
    answering({"a": (0.25,) * 3, "b": (0.75,) * 3}, target=np.array([0.2, 0.8]), panels=0)
    ran = cli("chances", *village.arguments)
    assert ran.out.splitlines()[:2] == ["id,chance,low,high,target", "a,0.25,0.25,0.25,0.2"]
    assert "computed" in ran.err
    assert "Seed" not in ran.err


def test_ids_reach_a_program_unaltered_and_a_terminal_harmless(cli, village, answering):
    ids = ["-7", "007", 'Zoë, "9"', "two\nlines", "\x1b[2J", "=1+1"]
    answering(dict.fromkeys(ids, (0, 0, 0.1)))
    ran = cli("chances", *village.arguments)
    assert list(table(ran.out)) == ids
    assert "\x1b" not in ran.err
    assert '"=1+1" as a formula' in ran.err


def test_the_plot_has_the_format_that_its_name_says(cli, village, tmp_path):
    plot = tmp_path / "new" / "chances.PDF"
    assert cli("chances", *village.arguments, "--panels", 50, "--plot", plot).status == 0
    assert list(plot.parent.iterdir()) == [plot]
    assert plot.read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize("name", ["a.gif", "svg", "taken.svg", "folder.svg", "pool.csv/a.svg"])
def test_a_plot_that_cannot_be_saved_is_refused_before_the_work(cli, village, monkeypatch, name):
    home = village.pool.parent
    (home / "taken.svg").write_text("mine")
    (home / "folder.svg").mkdir()
    monkeypatch.setattr(bylot, "prepare", lambda *_, **__: pytest.fail("The work began."))
    ran = cli("chances", *village.arguments, "--plot", home / name)
    assert (ran.status, ran.out) == (2, "")
    assert (home / "taken.svg").read_text() == "mine"
