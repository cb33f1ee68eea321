import numpy as np
import pytest

from bylot.planning.walk.diagnostics import InclusionCounts

CHAINS = 16
PAIRS = 40


def sticky(count, stay, chains=CHAINS, pairs=PAIRS):
    """One seat for each pair of people, which a chain draws afresh with probability 1 − `stay`.

    The autocorrelation at lag n is stay ** n, so a panel is worth (1 − stay) / (1 + stay).
    """
    rng = np.random.RandomState(count)
    shape = (-(-count // chains), chains, pairs)
    sides = rng.randint(2, size=shape)
    stays = rng.random_sample(shape) < stay
    for turn in range(1, len(sides)):
        sides[turn] = np.where(stays[turn], sides[turn - 1], sides[turn])
    return (2 * np.arange(pairs) + sides).reshape(-1, pairs)[:count]


def diagnose(panels, chains=CHAINS, starts=0, group=1, batches=1):
    counts = InclusionCounts(np.arange(2 * PAIRS) // group, len(panels), chains, starts)
    for batch in np.array_split(panels, batches):
        counts.add(batch)
    return counts.diagnose()


@pytest.mark.parametrize(("stay", "poor"), [(0, False), (0.3, False), (0.8, True)])
def test_the_effective_size_matches_a_known_autocorrelation(stay, poor):
    found = diagnose(sticky(10_000, stay))
    assert found.effective_size == pytest.approx(10_000 * (1 - stay) / (1 + stay), rel=0.12)
    assert found.poor == poor


@pytest.mark.parametrize("count", [1, 2, 3, 15, 16, 17, 65, 200])
def test_a_short_list_of_independent_panels_is_worth_about_its_length(count):
    found = diagnose(sticky(count, 0))
    assert 0.85 * count <= found.effective_size <= count
    assert not found.poor


def test_chains_that_never_move_are_worth_one_panel_each():
    found = diagnose(sticky(3200, 1))
    assert found.poor
    assert found.disagreement > 3
    assert found.effective_size == pytest.approx(CHAINS, rel=0.1)


def test_stuck_chains_that_share_a_start_are_worth_no_more_than_the_start():
    found = diagnose(sticky(3200, 1, chains=2), starts=2)
    assert found.poor
    assert found.effective_size <= 2


def test_one_stuck_seat_among_many_free_ones_is_caught():
    panels = sticky(10_000, 0)
    panels[:, 0] = np.arange(len(panels)) % 2
    found = diagnose(panels)
    assert found.poor
    assert found.inflation[:2].min() > 10_000 / CHAINS


def test_groups_whose_seats_are_fixed_are_judged_by_their_people():
    assert not diagnose(sticky(3200, 0), group=2).poor
    assert diagnose(sticky(3200, 1), group=2).poor


def test_fixed_seats_prove_nothing_when_all_chains_share_one_start():
    found = diagnose(sticky(3200, 0), starts=1, group=2)
    assert found.poor
    assert found.effective_size == 1


@pytest.mark.parametrize("group", [1, 2, 3])
def test_the_diagnosis_does_not_depend_on_the_batches(group):
    panels = sticky(1000, 0.5)
    whole = diagnose(panels, group=group)
    parts = diagnose(panels, group=group, batches=77)
    assert whole.effective_size == parts.effective_size
    assert np.array_equal(whole.inflation, parts.inflation)
