"""The maximum-entropy law by a direct solve over all panels. Nothing here calls bylot."""

import numpy as np
from scipy.optimize import linprog, minimize
from scipy.special import logsumexp, softmax


def incidence(panels, people):
    return np.array([[person in panel for person in range(people)] for panel in panels], float)


def chances_of(law, people):
    return np.array(list(law.values())) @ incidence(list(law), people)


def variation(one, other):
    return sum(abs(one.get(panel, 0) - other.get(panel, 0)) for panel in {*one, *other}) / 2


def reachable_targets(panels, people, seed, support=None):
    """The chances of a random mixture of all the panels, or of a few, which is on the boundary."""
    rng = np.random.RandomState(seed)
    marks = incidence(panels, people)
    shares = np.exp(marks @ rng.normal(size=people)) * rng.uniform(0.2, 1, len(panels))
    if support is not None:
        shares = (rng.permutation(len(panels)) < support) * rng.uniform(0.2, 1, len(panels))
    return shares / shares.sum() @ marks


def most_random(panels, targets):
    """Find every panel that some law with these chances uses, then solve the dual over those."""
    marks = incidence(panels, len(targets))
    count = len(panels)
    # On the cone of such laws, every usable panel can have a mass of 1 at once.
    cone = (marks - targets).T
    bounds = [(0, 1)] * count + [(0, 1e4)] * count
    costs = np.append(-np.ones(count), np.zeros(count))
    found = linprog(costs, A_eq=np.hstack([cone, cone]), b_eq=np.zeros(len(cone)), bounds=bounds)
    used = found.x[:count] > 1e-3
    centred = marks[used] - targets

    def dual(logs):
        return logsumexp(centred @ logs), softmax(centred @ logs) @ centred

    logs = minimize(dual, np.zeros(len(targets)), jac=True, options={"gtol": 1e-9}).x
    kept = [panel for panel, use in zip(panels, used, strict=True) if use]
    return dict(zip(kept, softmax(centred @ logs), strict=True))
