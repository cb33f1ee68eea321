import csv
import re

import pytest

import bylot


def rows(text):
    return [tuple(row) for row in csv.reader(text.splitlines(keepends=True))]


@pytest.mark.parametrize("option", [[], ["--independent"]])
def test_the_lines_are_all_the_valid_panels_and_nothing_else(cli, village, option):
    ran = cli("sample", *village.arguments, "--panels", 1500, "--seed", "1", *option)
    assert ran.status == 0
    assert len(rows(ran.out)) == 1500
    assert set(rows(ran.out)) == village.panels()


def test_the_seed_on_standard_error_repeats_the_sample_under_a_time_limit(cli, village):
    command = ["sample", *village.arguments, "--panels", 20, "--independent"]
    first = cli(*command)
    seed = re.search(r"Seed: (.*)", first.err)[1]
    assert cli(*command, "--seed", seed, "--time-limit", 3600).out == first.out


def test_awkward_ids_survive_as_csv(cli, village):
    village.edit(village.pool, "p9,", '"Zoë, ""9""",')
    ran = cli("sample", *village.arguments, "--panels", 40, "--seed", "1", "--independent")
    assert 'Zoë, "9"' in {person for panel in rows(ran.out) for person in panel}


def test_a_limit_reached_midway_gives_no_panel(cli, village, monkeypatch):
    class Stalling:
        seed = "1"
        exact = True

        def stream(self, *_, **__):
            return self

        def __iter__(self):
            yield ("p1", "p2", "p3", "p4")
            raise bylot.TimeLimitError("The time limit was reached.")

    monkeypatch.setattr(bylot, "prepare", lambda *_, **__: Stalling())
    ran = cli("sample", *village.arguments, "--panels", 2, "--time-limit", 3600)
    assert (ran.status, ran.out) == (4, "")


def test_a_negative_number_of_panels_is_status_2(cli, village):
    assert cli("sample", *village.arguments, "--panels", -1).status == 2


@pytest.mark.parametrize(
    ("option", "summary"),
    [
        ("--independent", r"Used independent tries\. .* size: 300 of 300\."),
        ("--approximate", r"Used the walk\. .* not independent\. .* size: \d+ of 300\."),
    ],
)
def test_standard_error_says_where_the_panels_came_from(cli, village, option, summary):
    assert re.search(summary, cli("sample", *village.arguments, "--panels", 300, option).err)


def test_panels_that_wait_on_disk_come_back_unaltered(cli, village, monkeypatch):
    monkeypatch.setattr("bylot.cli.sample._HELD_IN_MEMORY", 100)
    village.edit(village.pool, "p9,", '"Zoë, ""9""",')
    command = ["sample", *village.arguments, "--panels", 200, "--seed", "1"]
    assert cli(*command, "--time-limit", 3600).out == cli(*command).out
