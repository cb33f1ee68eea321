"""The generated pools, judged from their files alone."""

import csv
import hashlib
import math
from collections import Counter
from itertools import combinations

import numpy as np
import pytest
import synthetic
from instances import find
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.stats import chi2, chi2_contingency
from scipy.stats.contingency import crosstab
from shapes import SHAPES, THE_TEN

import bylot


def generate(folder, names=SHAPES, seed=1):
    return {name: synthetic.make_like(SHAPES[name], folder, seed) for name in names}


@pytest.fixture(scope="module")
def instances(tmp_path_factory):
    return generate(tmp_path_factory.mktemp("pools"))


def rows(path):
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def digest(instances):
    files = [path for each in instances.values() for path in (each.pool, each.quotas)]
    return hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()


def test_the_shapes_are_the_papers():
    assert len(SHAPES) == 86
    assert set(THE_TEN) < set(SHAPES)
    assert SHAPES["cca_75"][1:] == (825, 4, 66)
    assert SHAPES["sf_e_110"][1:] == (1727, 7, 31)
    assert SHAPES["sf_z_30"][1:] == (152, 10, 53)


def test_bylot_reads_each_with_its_shape(instances):
    for name, instance in instances.items():
        problem = bylot.read_problem(instance.pool, instance.quotas, instance.size)
        assert (name, len(problem.ids), len(problem.features), len(problem.quotas)) == SHAPES[name]
        assert name.endswith(f"_{problem.size}")
    assert set(find(instance.pool.parents[1], None)) == set(instances.values())


def test_the_bytes_never_change(instances):
    """The documented figures are for these very pools."""
    assert digest(instances) == "a555a88d207701925224d9a9fb02902c3031afc21d71e4b07b43618b4f5b8eda"


def test_the_bytes_depend_on_the_seed_and_not_on_last_digits(instances, tmp_path, monkeypatch):
    ten = digest({name: instances[name] for name in THE_TEN})
    assert digest(generate(tmp_path, THE_TEN, seed=2)) != ten
    for name in ("log", "cos", "sin"):
        exact = getattr(math, name)
        monkeypatch.setattr(math, name, lambda x, exact=exact: exact(x) * (1 + 1e-12))
    assert digest(generate(tmp_path, THE_TEN)) == ten


def test_each_has_a_valid_panel(instances):
    for instance in instances.values():
        pool = rows(instance.pool)
        quotas = rows(instance.quotas)
        has = [[person[q["feature"]] == q["value"] for person in pool] for q in quotas]
        low = [int(quota["min"]) for quota in quotas]
        high = [int(quota["max"]) for quota in quotas]
        ones = np.ones(len(pool))
        rules = [
            LinearConstraint(np.array(has, float), low, high),
            LinearConstraint(ones, instance.size, instance.size),
        ]
        found = milp(0 * ones, constraints=rules, integrality=ones, bounds=Bounds(0, 1))
        assert found.success, instance.name


def pairs_that_correlate(pool):
    """The share of pairs of features whose independence is rejected at the 1% level."""
    columns = [[person[name] for person in pool] for name in pool[0] if name != "id"]
    tests = [chi2_contingency(crosstab(a, b).count) for a, b in combinations(columns, 2)]
    return np.mean([chi2.sf(test.statistic, test.dof) < 0.01 for test in tests])


def test_features_correlate(instances):
    assert np.mean([pairs_that_correlate(rows(instances[name].pool)) for name in THE_TEN]) > 0.1


def test_volunteering_is_as_skewed_as_in_real_pools(instances):
    """In real pools the log of the ratio product has a standard deviation of 0.7 to 1.1."""
    skews = []
    for instance in instances.values():
        pool = rows(instance.pool)
        supply = Counter(value for person in pool for value in person.values())
        ratios = {
            quota["value"]: (int(quota["min"]) + int(quota["max"])) / 2 / supply[quota["value"]]
            for quota in rows(instance.quotas)
            if quota["value"] in supply
        }
        products = [math.prod(ratios.get(cell, 1) for cell in person.values()) for person in pool]
        skews.append(np.log(products).std())
    assert 0.8 < np.median(skews) < 1.0
    assert sum(0.7 <= skew <= 1.1 for skew in skews) >= 75
