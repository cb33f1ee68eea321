import itertools

import numpy as np
import pytest
from oracle import all_panels, is_valid, law, make_coded, p_value
from procedure.tries.handmade import SIGNIFICANCE, random_weights, small_problem
from procedure.walk.walking import islands, kept, uneven_parameters

from bylot.core.canonical.randomness import stream
from bylot.core.progress import Run
from bylot.procedure.walk.chain import Chain
from bylot.procedure.walk.neighbours import find_neighbours


def state(number=0):
    return stream(b"", "test", "chain", number)


def long_run(coded, weights, parameters):
    panels = all_panels(coded)
    return p_value(kept(coded, parameters, panels[0], state(), 15_000, 100), law(panels, weights))


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("households", [False, True])
def test_a_chain_visits_panels_as_often_as_the_law_says(households, weighted):
    coded, _ = small_problem(4, households)
    weights = random_weights(coded, 1) if weighted else [1] * coded.people
    assert long_run(coded, weights, uneven_parameters(coded, weights)) > SIGNIFICANCE


def test_a_chain_without_the_hastings_factor_is_caught():
    coded, _ = small_problem(4, True)
    weights = random_weights(coded, 1)
    parameters = uneven_parameters(coded, weights)
    assert (
        long_run(coded, weights, parameters._replace(weight_per_neighbour=parameters.weights))
        < SIGNIFICANCE
    )


def test_a_chain_reaches_panels_that_no_valid_swaps_lead_to():
    coded = islands()
    panels = all_panels(coded)
    near = [p for p in panels if max(p) < 4]
    far = [p for p in panels if max(p) >= 4]
    assert near
    assert far
    assert not any(set(one) & set(other) for one, other in itertools.product(near, far))
    weights = [1, 2, 1, 3, 2, 2, 1, 4]
    assert long_run(coded, weights, uneven_parameters(coded, weights)) > SIGNIFICANCE


def first_panels(coded, weights, first):
    """The p-value of `first(parameters, start, state)` over starts drawn from the exact law."""
    exact = law(all_panels(coded), weights)
    parameters = uneven_parameters(coded, weights)
    places = np.random.RandomState(1).choice(len(exact), 6000, p=list(exact.values()))
    starts = np.array(list(exact))[places]
    return p_value([first(parameters, start, state(n)) for n, start in enumerate(starts)], exact)


def test_the_very_first_visit_after_an_exact_start_has_the_exact_law():
    coded, _ = small_problem(4, True)

    def first(parameters, start, state):
        return kept(coded, parameters, start, state, 1, 1)[0]

    assert first_panels(coded, random_weights(coded, 1), first) > SIGNIFICANCE


def test_counting_only_the_visits_that_moved_is_caught():
    coded, _ = small_problem(4, True)

    def first_other(parameters, start, state):
        visits = np.sort(kept(coded, parameters, start, state, 300, 1), axis=1)
        return visits[(visits != start).any(axis=1).argmax()]

    assert first_panels(coded, random_weights(coded, 1), first_other) < SIGNIFICANCE


def test_a_chain_does_the_same_however_its_steps_are_divided():
    coded, panels = small_problem(4, True)
    parameters = uneven_parameters(coded, random_weights(coded, 1))
    whole = kept(coded, parameters, panels[0], state(), 50, 5)
    chain = Chain(coded, np.array(panels[0]), state())
    out = np.empty_like(whole)
    done = 0
    while done < len(out):
        done += chain.advance(parameters, 7, 5, out[done:])
    assert np.array_equal(out, whole)


def test_tallies_agree_with_a_recount_after_every_step():
    coded, panels = small_problem(4, True)
    parameters = uneven_parameters(coded, [1] * coded.people)
    stepped = Chain(coded, np.array(panels[0]), state())
    straight = Chain(coded, np.array(panels[0]), state())
    seated = np.zeros(coded.people, int)
    outside = np.zeros((coded.values, 2), int)
    for _ in range(1000):
        stepped.take_steps(parameters, 1)
        members = stepped.members.tolist()
        assert len(set(coded.households[members])) == coded.size
        seated[members] += is_valid(coded, members)
        counts = np.bincount(coded.codes[members].ravel(), minlength=coded.values)
        outside += np.column_stack([counts < coded.low, counts > coded.high])
    straight.take_steps(parameters, 1000)
    seen = straight.take_statistics()
    assert (seen.steps, seen.visits) == (1000, seated.sum() // coded.size)
    assert np.array_equal(seen.seated, seated)
    assert np.array_equal(seen.outside, outside)


@pytest.mark.parametrize("people", [2, 3, 60, 2600])
def test_everyone_has_neighbours_and_is_listed_as_often_in_return(people):
    rows = [(person % 2, person % 3) for person in range(people)]
    first, partners = find_neighbours(make_coded(rows, [[(0, 1)] * 2, [(0, 1)] * 3], 1), Run(1))
    owners = np.repeat(np.arange(people), np.diff(first))
    assert np.diff(first).min() > 0
    assert np.array_equal(np.sort(owners * people + partners), np.sort(partners * people + owners))
