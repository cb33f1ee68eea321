"""The numbered list, and picking a line of it."""

import math

import numpy as np
import pytest
from records.town import SIZE, forge, read_csv, said, write_csv

import bylot


@pytest.fixture
def made(samplers):
    return bylot.lottery(samplers("maxent"), 100, "1")


def test_the_tables_number_the_lines_and_give_everyone_their_numbers(town, made):
    out = town.save(made)
    lines = read_csv(out / "lottery.csv")[1:]
    numbers = read_csv(out / "numbers.csv")[1:]
    assert [line[0] for line in lines] == [
        f"{tens}{units}" for tens in range(10) for units in range(10)
    ]
    assert [row[0] for row in numbers] == list(town.problem.ids)
    for person, chance, theirs in numbers:
        assert theirs.split() == [line[0] for line in lines if person in line]
        assert float(chance) == len(theirs.split()) / 100


def test_a_sampled_list_is_the_sample_and_states_hoeffding_s_bound(samplers, made):
    assert made.panels == samplers("maxent").sample(100, "1").panels
    assert 2 * 30 * math.exp(-2 * 100 * made.bound**2) == pytest.approx(0.01)


@pytest.mark.parametrize("method", ["leximin", "goldilocks", "maximin", "nash"])
def test_rounding_moves_no_chance_by_more_than_seats_over_lines(samplers, method):
    sampler = samplers(method)
    made = bylot.lottery(sampler, 1000, "1")
    true = sampler.chances().estimate
    counted = [sum(person in panel for panel in made.panels) / 1000 for person in made.ids]
    assert (made.rounded, made.bound, counted) == (True, SIZE / 1000, made.chances.tolist())
    assert np.abs(counted - true).max() <= SIZE / 1000
    sampled = sampler.sample(1000, "1")
    counted = [sum(person in panel for panel in sampled) / 1000 for person in made.ids]
    assert np.abs(counted - true).max() > SIZE / 1000


def test_those_on_no_line_are_named(samplers):
    made = bylot.lottery(samplers("maxent"), 2, "1")
    assert set(made.unlisted) == set(made.ids) - {*made.panels[0], *made.panels[1]}


@pytest.mark.parametrize("method", bylot.METHODS)
def test_every_method_s_lottery_verifies(town, samplers, method):
    found = town.verify(town.save(bylot.lottery(samplers(method), 20, "1")))
    assert (said(found), found.kind) == ("", "lottery")


def test_a_line_is_picked_by_its_number_however_it_is_padded(town, made):
    out = town.save(made)
    assert {bylot.pick(out, number).members for number in (7, "7", "07", "0 0 7")} == {
        made.panels[7]
    }
    for number in (100, -1, "7.0", "", True):
        with pytest.raises(bylot.InputError, match="from 00 to 99"):
            bylot.pick(out, number)


def test_a_changed_line_is_neither_picked_nor_verified(town, made):
    out = town.save(made)
    rows = read_csv(out / "lottery.csv")
    write_csv(out / "lottery.csv", [rows[0], *([int(row[0]), *row[1:]] for row in rows[1:])])
    assert town.verify(out).verified
    assert bylot.pick(out, 7).members == made.panels[7]
    rows[3][1:] = rows[4][1:]
    write_csv(out / "lottery.csv", rows)
    assert 'Line "02"' in said(town.verify(out))
    with pytest.raises(bylot.InputError, match="not the list"):
        bylot.pick(out, 7)


def test_changed_numbers_of_a_volunteer_fail(town, made):
    out = town.save(made)
    rows = read_csv(out / "numbers.csv")
    rows[1][2] = rows[2][2]
    write_csv(out / "numbers.csv", rows)
    assert "numbers.csv, row 2" in said(town.verify(out))


def test_a_saved_pick_verifies_only_with_its_own_line(town, made):
    out = town.save(bylot.pick(town.save(made, "list"), 42))
    assert said(town.verify(out)) == ""
    assert "Line 43" in said(town.verify(forge(out, lambda record: record.update(number=43))))


def test_many_numbers_spill_into_further_cells(town, samplers, monkeypatch):
    monkeypatch.setattr("bylot.records.result_folder._NUMBERS_A_CELL", 10)
    made = bylot.lottery(samplers("maxent"), 100, "1")
    out = town.save(made)
    counts = [len(" ".join(row[2:]).split()) for row in read_csv(out / "numbers.csv")[1:]]
    assert counts == pytest.approx(made.chances * 100)
    assert town.verify(out).verified


def test_a_list_that_is_too_long_is_refused_at_once(samplers):
    with pytest.raises(bylot.InputError, match="limit is 100,000 lines"):
        bylot.lottery(samplers("maxent"), 100_001, "1")
