"""The screen of the specification gives a uniform law, by exact enumeration of one try."""

import itertools
import math
import random
from collections import Counter
from fractions import Fraction

import pytest

from auditor import diverse
from auditor.problems import Problem, numbered
from auditor.rules import Refused


class Undecided(Exception):
    """It holds the results that the next choice can have, with their probabilities."""


class Script:
    """A stream whose first choices are given."""

    def __init__(self, choices):
        self.choices = list(choices)

    def take(self, options):
        if not self.choices:
            raise Undecided(options)
        return self.choices.pop(0)

    def coin(self, chance):
        assert 0 < chance <= 1
        return self.take({True: chance, False: 1 - chance})


def deal(people, dealt, script):
    free = [person for person in people if person not in dealt]
    return script.take(dict.fromkeys(free, Fraction(1, len(free))))


@pytest.fixture(autouse=True)
def exactly(monkeypatch):
    """Fractions stand for doubles, and dealing's repeats for their limit."""
    monkeypatch.setattr(diverse, "_deal", deal)
    monkeypatch.setattr(diverse, "cost", lambda w, s: s * Fraction(w, 256) ** (s - 1))


def outcomes(proposal, candidate, choices=(), chance=1):
    try:
        panel = proposal.screen(Script(choices), candidate)
    except Undecided as undecided:
        for choice, share in undecided.args[0].items():
            yield from outcomes(proposal, candidate, (*choices, choice), chance * share)
    else:
        if panel is not None:
            yield tuple(sorted(panel)), chance


def all_panels(problem):
    return filter(problem.is_valid, itertools.combinations(problem.people, problem.seats))


def weights_of_panels(proposal):
    weights = Counter()
    for candidate in all_panels(proposal.problem):
        weight = math.prod(proposal.weights[person] for person in candidate)
        for panel, chance in outcomes(proposal, candidate):
            weights[panel] += weight * chance
    return weights


def tiny_problem(seed):
    rng = random.Random(seed)
    k = rng.choice([3, 4])
    values = [(int(rng.random() < 0.3), 2 + rng.randrange(2)) for _ in range(7)]
    homes = numbered(rng.randrange(12) for _ in values)
    low = [rng.randrange(2) for _ in range(4)]
    high = [rng.randint(2, k) for _ in range(4)]
    return Problem(list("abcdefg"), values, homes, [0, 0, 1, 1], low, high, k)


def laws(seed):
    """For each threshold and each pooling: the panels that are due, and those that come out."""
    whole = tiny_problem(seed)
    counts = {panel: len({whole.values[one] for one in panel}) for panel in all_panels(whole)}
    sizes = Counter(numbered(whole.values))
    shared = [vector for vector in sizes if sizes[vector] >= 2]
    for least in range(1, whole.seats + 1):
        due = {panel for panel in counts if counts[panel] >= least}
        for chosen in itertools.product([False, True], repeat=len(shared)):
            law = {"least": least, "highest": whole.seats}
            try:
                proposal = diverse.Proposal(whole, law, list(itertools.compress(shared, chosen)))
            except Refused:
                yield due, {}
            else:
                yield due, weights_of_panels(proposal)


@pytest.mark.parametrize("seed", range(4))
def test_every_panel_that_reaches_the_threshold_has_one_weight_under_any_pooling(seed):
    found = list(laws(seed))
    assert any(len(due) > 1 for due, _ in found)
    for due, weights in found:
        assert set(weights) == due
        assert len(set(weights.values())) <= 1


def test_the_enumeration_sees_a_wrong_coin(monkeypatch):
    monkeypatch.setattr(diverse, "cost", lambda w, s: Fraction(s))
    assert any(len(set(weights.values())) > 1 for _, weights in laws(0))
