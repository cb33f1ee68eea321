"""The second verifier agrees with bylot on reserves, and on the replacements that use them."""

import random
from contextlib import suppress
from itertools import combinations, product

import pytest
from records.town import write_csv

import bylot
from auditor import problems, reserves, search
from auditor.verifier import verify


def random_files(folder, rng, homes, people=24):
    """A skewed pool, with quotas around those of its first six people, who live alone."""
    kinds = {"a": 3, "b": 2, "c": 4}
    rows = [
        (
            f"v{n}",
            rng.randrange(homes) if homes and n >= 6 else f"own {n}",
            *(f"x{int(rng.random() ** (1 if n < 6 else 3) * count)}" for count in kinds.values()),
        )
        for n in range(people)
    ]
    quotas = []
    for place, (feature, count) in enumerate(kinds.items(), 2):
        for value in (f"x{number}" for number in range(count)):
            held = sum(row[place] == value for row in rows[:6])
            quotas.append(
                (feature, value, max(held - rng.randrange(2), 0), held + rng.randrange(2))
            )
    files = folder / "pool.csv", folder / "quotas.csv"
    write_csv(files[0], [("id", "home", *kinds), *rows])
    write_csv(files[1], [("feature", "value", "min", "max"), *quotas])
    return files


def follow_a_chain(folder, seed, homes):
    """Verify a draw with reserves, and three replacements.

    Returns for each whether it took reserves, took others, and left a seat empty.
    """
    rng = random.Random(seed)
    files = random_files(folder, rng, homes)
    problem = bylot.read_problem(*files, 6, household="home")
    sampler = bylot.prepare(problem, "legacy")
    for wanted in range(rng.randint(2, 7), 0, -1):
        with suppress(bylot.InputError):  # There are too few households.
            result = sampler.draw(str(seed), reserves=wanted)
            break
    last = folder / "draw"
    bylot.write_result(problem, result, last)
    kinds = set()
    for step in range(3):
        gone = rng.sample([*result.members, *result.reserves[:1]], rng.randint(1, 3))
        with suppress(bylot.NoPanelError, bylot.InputError):
            result = bylot.replace(problem, last, gone, seed="1", leave_empty=int(step == 1))
            last = folder / str(step)
            bylot.write_result(problem, result, last)
            others = len(result.new) - len(result.from_reserves)
            kinds.add((bool(result.from_reserves), bool(others), step == 1))
    assert not any("Unproved" in note for note in verify(last, *files))
    return kinds


@pytest.mark.parametrize(("seed", "homes"), [(1, 0), (2, 9)])
def test_a_chain_verifies(tmp_path, seed, homes):
    assert follow_a_chain(tmp_path, seed, homes)


@pytest.mark.slow
def test_chains_of_every_kind_verify(tmp_path, monkeypatch):
    draws = []
    root = reserves._Draw.root

    def watched(draw, weights, feature):
        draws.append((draw, feature))
        return root(draw, weights, feature)

    monkeypatch.setattr(reserves._Draw, "root", watched)
    kinds = set()
    for seed in range(24):
        (tmp_path / str(seed)).mkdir()
        kinds |= follow_a_chain(tmp_path / str(seed), seed, homes=(0, 12, 6)[seed % 3])
    assert {kind[:2] for kind in kinds} == set(product((False, True), repeat=2))
    assert {(True, False, True), (True, True, True)} <= kinds
    assert len(draws) > 24  # Some needed further attempts.
    assert {feature is None for _, feature in draws} == {False, True}
    assert {draw.floor == draw.minimum for draw, _ in draws} == {False, True}


@pytest.mark.parametrize("seed", range(6))
def test_the_search_finds_what_trying_every_set_does(tmp_path, seed):
    pool, quotas = random_files(tmp_path, random.Random(seed), homes=4 * (seed % 2), people=13)
    people = problems.read_people(pool, "id")
    problem = problems.canonical(people, problems.read_quotas(quotas), 6, ["home"]).problem
    valid = [list(panel) for panel in combinations(problem.people, 6) if problem.is_valid(panel)]
    assert sorted(search.valid_panels(problem, by_profile=False)) == valid != []
    profiles = problem.profiles()

    def by_profile(panels):
        return [tuple(sorted(profiles[person] for person in panel)) for panel in panels]

    assert sorted(by_profile(search.valid_panels(problem))) == sorted(set(by_profile(valid)))
