"""Quotas that follow the number of seats, against those that the percentages give afresh."""

import random

import pytest

import bylot
from bylot import Quota
from bylot.web.rescaling import rescaled, with_room


def bounds(quotas):
    return [(quota.min, quota.max) for quota in quotas]


def feature(*pairs, shares=None):
    shares = shares or [None] * len(pairs)
    return [
        Quota("f", str(place), *pair, share=share)
        for place, (pair, share) in enumerate(zip(pairs, shares, strict=True))
    ]


@pytest.mark.parametrize("slack", [0, 1, 2])
@pytest.mark.parametrize("figures", ["49.8 49.4 0.8", "1/3 1/3 1/3", "13.5 0 61.5 25"])
def test_quotas_with_shares_become_those_that_the_shares_give_afresh(tmp_path, figures, slack):
    rows = "".join(f"f,v{place},{text}\n" for place, text in enumerate(figures.split()))
    (tmp_path / "shares.csv").write_text(f"feature,value,percent\n{rows}")
    before, _ = bylot.read_percentages(tmp_path / "shares.csv", 40, slack=slack)
    for size in (12, 30, 50, 400):
        afresh, _ = bylot.read_percentages(tmp_path / "shares.csv", size, slack=slack)
        assert bounds(rescaled(before, 40, size)) == bounds(afresh)


def test_quotas_without_shares_keep_their_proportions():
    before = feature((19, 20), (19, 20), (0, 1), (0, 0), (0, 40))
    assert bounds(rescaled(before, 40, 50)) == [(23, 25), (23, 25), (0, 2), (0, 0), (0, 50)]


def test_a_group_that_was_given_more_than_its_share_keeps_more():
    before = feature((36, 36), (4, 4), shares=[0.99, 0.01])
    assert bounds(rescaled(before, 40, 80)) == [(72, 72), (8, 8)]


def test_quotas_that_were_meant_for_the_new_number_of_seats_stay():
    before = feature((24, 26), (24, 26))
    assert bounds(rescaled(before, 40, 50)) == bounds(before)


def test_rescaled_quotas_always_add_up_to_the_seats():
    dice = random.Random(1)
    for _ in range(500):
        lows = [dice.randrange(1, 12) for _ in range(dice.randrange(1, 6))]
        shares = dice.choice([None, [round(low / sum(lows), 2) for low in lows]])
        before = feature(*((low, low + dice.randrange(3)) for low in lows), shares=shares)
        size = dice.randrange(1, 200)
        after = bounds(rescaled(before, dice.choice([sum(lows), 40]), size))
        assert sum(low for low, _ in after) <= size <= sum(high for _, high in after)
        assert all(low <= high for low, high in after)


def test_room_for_one_value_is_taken_evenly_from_the_others():
    before = feature((20, 20), (20, 20), (0, 0))
    assert bounds(with_room(before, {before[2]: 2}, 40)) == [(19, 20), (19, 20), (0, 2)]
