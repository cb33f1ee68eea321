import numpy as np
import pytest
from oracle import all_panels, make_coded, random_coded
from scipy.optimize import nnls

from bylot.core.progress import Run
from bylot.planning.targets.columns import Profiles
from bylot.planning.targets.pricing_oracle import PricingOracle
from bylot.planning.targets.projection import MinNormPoint


def projected(profiles, target, metric, panels):
    """The point after Wolfe's major cycles over these panels, and its distance at each step."""
    point = MinNormPoint(profiles, target, metric)
    distances = []
    point.add(panels[0])
    for _ in range(2000):
        chances = point.chances()
        distances.append((metric * ((chances - target) * profiles.sizes) ** 2).sum())
        prices, threshold = point.prices(chances)
        worth = profiles.worth(panels, prices)
        if worth.max() < threshold + 1e-13 or not point.add(panels[worth.argmax()]):
            return point, distances
    raise AssertionError("the cycles never ended")


@pytest.mark.parametrize("seed", range(12))
def test_the_point_descends_to_the_least_squares_mixture_with_few_panels(seed):
    coded = random_coded(seed, households=seed % 2 == 1)
    rng = np.random.default_rng(seed)
    profiles = Profiles(coded)
    panels = np.array(all_panels(coded))
    target = rng.uniform(0.1, 0.6, profiles.count)
    metric = rng.uniform(0.5, 2, profiles.count)
    point, distances = projected(profiles, target, metric, panels)

    seats = np.array([np.bincount(profiles.of[p], minlength=profiles.count) for p in panels]).T
    matrix = np.vstack([metric[:, None] ** 0.5 * seats, np.full(len(panels), 1e5)])
    shares = nnls(matrix, np.append(metric**0.5 * target * profiles.sizes, 1e5))[0]
    assert point.chances() == pytest.approx(seats @ shares / profiles.sizes, abs=1e-5)
    assert (np.diff(distances) <= 1e-12).all()
    assert len(point.mixture.shares) <= profiles.count
    assert point.mixture.shares.min() >= 0


def test_a_target_that_needs_many_panels_is_met():
    coded = make_coded([[0]] * 60, [[(2, 2)]], 2)
    profiles = Profiles(coded, np.arange(60))
    target = np.arange(1, 61) * 2 / 1830
    point, _ = projected(profiles, target, np.ones(60), np.array(all_panels(coded)))
    assert len(point.mixture.shares) > 32
    assert point.chances() == pytest.approx(target, abs=1e-6)


def test_a_repeated_or_useless_panel_is_refused_and_changes_nothing():
    profiles = Profiles(make_coded([[0]] * 3, [[(1, 1)]], 1), np.arange(3))
    point = MinNormPoint(profiles, np.array([0.8, 0.4, 0.0]), np.ones(3))
    taken = [point.add(np.array([person])) for person in (0, 1, 0, 2)]
    assert taken == [True, True, False, False]
    assert point.chances() == pytest.approx([0.7, 0.3, 0.0])


@pytest.mark.parametrize("seed", range(8))
def test_the_solver_finds_the_best_panel_that_meets_the_bounds_of_a_mixture(seed):
    coded = random_coded(seed, households=seed % 2 == 1)
    rng = np.random.default_rng(seed)
    profiles = Profiles(coded, np.arange(coded.people))
    panels = np.array(all_panels(coded))
    mixed = panels[rng.integers(len(panels), size=3)]
    prices = rng.normal(size=profiles.count)

    def bounds_met(panel):
        counts = coded.counts(panel)
        seated = np.isin(range(coded.people), panel)
        housed = np.isin(coded.households, coded.households[panel])
        return np.concatenate([counts == coded.low, counts == coded.high, seated, ~seated, housed])

    always = np.all([bounds_met(panel) for panel in mixed], axis=0)
    on_face = panels[[bounds_met(panel)[always].all() for panel in panels]]
    chances = profiles.chances(mixed, np.full(3, 1 / 3))
    found = PricingOracle(profiles, Run(1)).solve(prices, -100.0, on_face_of=chances)
    assert all(bounds_met(panel)[always].all() for panel in found.panels)
    best = profiles.worth(on_face, prices).max()
    assert profiles.worth(found.panels, prices).max() == pytest.approx(best)
