"""The tilt, where the quotas leave hardly any panel."""

import random

import numpy as np
import pytest

import bylot
from bylot.core.canonical.form import canonical_form
from bylot.planning.tries.tilt import fit_tilt, plan_tilt
from bylot.procedure.presolve import presolve


def extreme_problem(seed):
    """Quotas around the 15 people who have the most of the rare values, as a repair may leave."""
    rng = random.Random(seed)
    people = [
        {f"f{feature}": min(rng.randrange(3), rng.randrange(3)) for feature in range(7)}
        for _ in range(120)
    ]

    def rarity(person):
        return sum(value * (1 + place % 3) for place, value in enumerate(person.values()))

    panel = sorted(people, key=rarity)[-15:]
    quotas = []
    for feature in people[0]:
        for value in range(3):
            seats = sum(person[feature] == value for person in panel)
            bounds = (seats, seats + 1) if value == 2 else (max(seats - 1, 0), seats)
            quotas.append((feature, value, *bounds))
    return presolve(canonical_form(bylot.Problem.from_records(people, quotas, 15)).coded).coded


@pytest.mark.parametrize("seed", [31, 32, 79])
def test_a_tilt_that_meets_a_plans_limits_still_centres_on_the_seats(seed):
    coded = extreme_problem(seed)
    base, factors = plan_tilt(
        fit_tilt(coded, np.zeros(coded.people), np.arange(coded.people)).theta
    )
    weights = base * np.array(factors)[coded.codes].prod(axis=1)
    assert (weights / (1 + weights)).sum() == pytest.approx(coded.size, abs=0.5)
