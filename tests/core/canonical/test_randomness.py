import hashlib
import math

import numpy as np
import pytest
from scipy.stats import binomtest, chisquare

from bylot.core.canonical.randomness import (
    below,
    choose,
    coin,
    fill_tickets,
    settle_seed,
    stream,
    ticket,
    word,
)
from bylot.core.errors import InputError

WORD = 2**64


def rotated(bits, places):
    high, low = divmod(bits * 2**places, WORD)
    return high + low


def twin(state):
    """xoshiro256** in Python's integers, in the order of its authors' description."""
    s = [int(part) for part in state]
    while True:
        yield rotated(s[1] * 5 % WORD, 7) * 9 % WORD
        shifted = s[1] * 2**17 % WORD
        for target, source in ((2, 0), (3, 1), (1, 2), (0, 3)):
            s[target] ^= s[source]
        s[2] ^= shifted
        s[3] = rotated(s[3], 45)


def state_whose_first_ticket_is(number):
    """The output depends on the second word alone, and each of its steps can be undone."""
    spread = rotated(number * 2**12 * pow(9, -1, WORD) % WORD, 64 - 7)
    state = stream(b"", "test", "rigged", number)
    state[1] = spread * pow(5, -1, WORD) % WORD
    return state


def test_the_generator_gives_the_known_outputs_from_1_2_3_4():
    state = np.array([1, 2, 3, 4], np.uint64)
    assert [word(state) for _ in range(4)] == [11520, 0, 1509978240, 1215971899390074240]


def test_the_generator_agrees_with_its_twin():
    state = stream(b"plan", "try", "seed", 0)
    expected = twin(state.copy())
    assert all(word(state) == next(expected) for _ in range(2000))


def test_a_ticket_is_the_top_52_bits():
    state = stream(b"plan", "try", "seed", 1)
    expected = twin(state.copy())
    assert all(ticket(state) == next(expected) // 2**12 for _ in range(200))


def test_tickets_in_bulk_are_the_same_and_leave_the_same_state():
    state = stream(b"plan", "try", "seed", 2)
    tickets = np.zeros(12)
    expected = twin(state.copy())
    fill_tickets(state, tickets, 10)
    assert tickets.tolist() == [*(next(expected) // 2**12 for _ in range(10)), 0, 0]
    assert word(state) == next(expected)


def test_a_stream_is_keyed_by_sha256_of_length_prefixed_fields():
    fields = [b"plan", b"try", b"caf\xc3\xa9", b"12"]
    key = hashlib.sha256(b"".join(bytes(7) + bytes([len(part)]) + part for part in fields)).digest()
    expected = [int.from_bytes(key[start : start + 8], "little") for start in (0, 8, 16, 24)]
    assert stream(b"plan", "try", "café", 12).tolist() == expected


def test_moving_a_character_between_fields_gives_another_stream():
    uses = [(b"a", "b", "1", 11), (b"a", "b", "11", 1), (b"ab", "", "1", 11), (b"a", "b1", "", 11)]
    assert len({stream(*use).tobytes() for use in uses}) == len(uses)


@pytest.mark.parametrize(("given", "kept"), [("0", "0"), (0, "0"), ("", ""), (" a ", " a ")])
def test_any_text_is_a_seed(given, kept):
    assert settle_seed(given) == kept


def test_a_missing_seed_is_256_fresh_bits():
    first = settle_seed(None)
    second = settle_seed(None)
    assert len(bytes.fromhex(first)) == 32
    assert first != second


def test_a_seed_that_is_not_text_is_refused():
    with pytest.raises(InputError, match="not text"):
        settle_seed(1.5)


@pytest.mark.parametrize(("bound", "classes"), [(7, 7), (3 * 2**30, 3)])
def test_numbers_below_a_bound_are_uniform(bound, classes):
    # Without its rejection step, the large bound would give multiples of 3 half of the time.
    state = stream(b"", "test", "chain", 0)
    numbers = np.array([below(state, bound) for _ in range(20_000)])
    assert 0 <= numbers.min() <= numbers.max() < bound
    for labels in (numbers % classes, numbers * classes // bound):
        assert chisquare(np.bincount(labels, minlength=classes)).pvalue > 1e-6


@pytest.mark.parametrize("chance", [0.0, 0.01, 1 / 3, 1.0])
def test_a_coin_wins_at_its_chance(chance):
    state = stream(b"", "test", "coin", 0)
    wins = sum(coin(state, chance) for _ in range(20_000))
    assert binomtest(wins, 20_000, chance).pvalue > 1e-6


def test_a_coin_settles_a_tie_with_further_bits():
    for number in range(100):
        state = state_whose_first_ticket_is(number)
        words = twin(state.copy())
        assert next(words) // 2**12 == number
        assert coin(state, (number + 0.25) / 2**52) == (next(words) < WORD // 4)


def test_choices_follow_their_weights_and_skip_zeros():
    state = stream(b"", "test", "choose", 0)
    weights = np.array([0, 3, 0.1, 0, 1.9, 50])
    seen = np.bincount([choose(state, weights, 5, 5.0) for _ in range(30_000)], minlength=6)
    assert seen[[0, 3, 5]].tolist() == [0, 0, 0]
    assert chisquare(seen[[1, 2, 4]], 6000 * weights[[1, 2, 4]]).pvalue > 1e-6


def test_a_weight_below_one_ticket_keeps_its_chance():
    weights = np.array([math.ldexp(0.25, -52), 1.0])
    wins = 0
    for number in range(2000):
        state = state_whose_first_ticket_is(0)
        state[[0, 2, 3]] = stream(b"", "test", "rest", number)[:3]
        wins += choose(state, weights, 2, 1.0) == 0
    assert binomtest(wins, 2000, 0.25).pvalue > 1e-6
