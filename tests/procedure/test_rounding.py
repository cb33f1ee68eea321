from collections import Counter
from itertools import combinations

import numpy as np
import pytest
from direct import knotted
from oracle import all_panels, is_valid, random_coded

from bylot.core.canonical.randomness import stream
from bylot.core.errors import InternalError, TimeLimitError
from bylot.core.progress import Run
from bylot.planning.targets.optimum import fairest
from bylot.procedure import rounding


def rounded(columns, shares, profiles, lines, number=0, run=None):
    state = stream(b"", "rounding", "test", number)
    arrays = np.array(columns, np.int64), np.array(shares, float), np.array(profiles, np.int64)
    return rounding.round_to_lines(*arrays, lines, state, run or Run(1))


def misses(panels, columns, shares, profiles):
    """By how many lines each person is above their chance."""
    seats = Counter()
    sizes = Counter(profiles)
    for column, share in zip(columns, shares, strict=True):
        for profile in column:
            seats[profile] += share
    chances = np.array([seats[profile] / sizes[profile] for profile in profiles])
    return np.bincount(panels.ravel(), minlength=len(profiles)) - len(panels) * chances


def distribution(seed, people, groups, size, count, even=False):
    random = np.random.default_rng(seed)
    profiles = 3 * (random.integers(groups, size=people) if groups else np.arange(people))
    columns = [np.sort(random.permutation(profiles)[:size]).tolist() for _ in range(count)]
    shares = np.full(count, 1 / count) if even else random.dirichlet(np.ones(count))
    return columns, shares, profiles.tolist()


@pytest.mark.parametrize("size", [1, 2, 3])
@pytest.mark.parametrize("even", [False, True], ids=["uneven shares", "tied shares"])
def test_each_line_is_a_column_and_nobody_moves_by_more_than_k_lines(size, even):
    for seed in range(60):
        count = 2 + seed % 29
        lines = 1 + seed * 7 % 23
        case = distribution(seed, 4 + seed % 17, seed % 3 * 4, size, count, even)
        panels = rounded(*case, lines, seed)
        assert panels.shape == (lines, size)
        assert (np.diff(panels, axis=1) > 0).all()
        assert all(sorted(case[2][person] for person in panel) in case[0] for panel in panels)
        assert np.abs(misses(panels, *case)).max() < size


def test_the_bound_holds_for_all_pairs_where_independent_rounding_breaks_it():
    pairs = list(combinations(range(24), 2))
    case = pairs, np.full(len(pairs), 1 / len(pairs)), list(range(24))
    chosen = np.random.default_rng(0).permutation(pairs)[:140]
    assert np.abs(misses(chosen, *case)).max() > 2
    for number in range(5):
        assert np.abs(misses(rounded(*case, 140, number), *case)).max() < 2


def test_a_large_distribution_moves_far_less_than_the_bound():
    case = distribution(1, 400, 0, 60, 400)
    assert np.abs(misses(rounded(*case, 1000), *case)).max() < 60 / 6


def largest_bias(draw):
    """The largest mean miss of any person, in standard errors."""
    case = distribution(2, 9, 6, 3, 7)
    seen = np.array([misses(draw(*case, 4, number), *case) for number in range(1000)])
    return np.abs(seen.mean(axis=0) / (seen.std(axis=0) + 1e-9)).max() * len(seen) ** 0.5


def test_every_chance_is_kept_on_average():
    assert largest_bias(rounded) < 4.5


def test_rounding_up_the_largest_fractions_would_show_as_a_bias(monkeypatch):
    def largest_first(columns, wanted, *_):
        copies = wanted.astype(np.int64)
        copies[np.argsort(copies - wanted)[: round(wanted.sum()) - copies.sum()]] += 1
        return copies

    monkeypatch.setattr(rounding, "round_copies", largest_first)
    assert largest_bias(rounded) > 4.5


@pytest.mark.parametrize("coded", [random_coded(5, households=True), knotted(44)])
def test_a_leximin_optimum_rounds_to_valid_panels_near_its_chances(coded):
    best = fairest(coded, "leximin", np.array(all_panels(coded)[0]), None, Run(1))
    panels = rounded(np.sort(best.profiles[best.panels], axis=1), best.shares, best.profiles, 97)
    assert all(is_valid(coded, panel) for panel in panels)
    had = np.bincount(panels.ravel(), minlength=coded.people)
    assert np.abs(had - 97 * best.chances).max() < coded.size


def test_one_column_is_dealt_evenly_and_in_every_combination():
    panels = rounded([[0, 0, 1]], [1.0], [0, 0, 0, 1, 1, 1], 300)
    assert np.bincount(panels.ravel()).tolist() == [200] * 3 + [100] * 3
    assert len(np.unique(panels, axis=0)) == 9


def test_the_lines_are_shuffled():
    firsts = rounded([[0], [1]], [0.5, 0.5], [0, 1], 1000)[:500]
    assert 200 < firsts.sum() < 300


def test_a_panel_with_no_seats_gives_empty_lines():
    assert rounded([[]], [1.0], [], 5).shape == (5, 0)


def test_a_rounding_that_breaks_the_bound_is_refused(monkeypatch):
    monkeypatch.setattr(rounding, "round_copies", lambda *_: np.array([10, 0]))
    with pytest.raises(InternalError, match="too far"):
        rounded([[0], [1]], [0.5, 0.5], [0, 1], 10)


def test_rounding_stops_at_the_time_limit():
    with pytest.raises(TimeLimitError):
        rounded(*distribution(0, 9, 0, 3, 7), 10, run=Run(1, time_limit=0))
