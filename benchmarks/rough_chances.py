"""Measure the error of the chances that `check` forecasts for people who gave no answer.

    python benchmarks/rough_chances.py FOLDER

In each instance a random 4% of the people lose their value of a random feature. They then count as
one of its values, and again as a value with no quota, for which one minimum is lowered by a seat.
Their mean forecast is set against their mean chance over sampled panels.
"""

import argparse
import random
import statistics
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from instances import find

import bylot
from bylot.methods.rough_chances import rough_chances


def variants(
    problem: bylot.Problem, feature: str, people: list[int], rng: random.Random
) -> Iterator[bylot.Problem]:
    """The problem if these people count as a value, and if they count as one with no quota."""
    quotas = list(problem.quotas)
    code = rng.choice([at for at, one in enumerate(quotas) if one.feature == feature and one.min])
    codes = problem.codes.copy()
    codes[people, problem.features.index(feature)] = code
    yield replace(problem, codes=codes.copy())
    codes[people, problem.features.index(feature)] = len(quotas)
    quotas[code] = replace(quotas[code], min=quotas[code].min - 1)
    quotas.append(bylot.Quota(feature, "no answer given", 0, problem.size))
    yield replace(problem, codes=codes, quotas=tuple(quotas))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--every", type=int, default=1, help="take every so manyth instance")
    parser.add_argument("--panels", type=int, default=4000)
    arguments = parser.parse_args()
    errors = []
    for instance in find(arguments.folder, None)[:: arguments.every]:
        rng = random.Random(instance.name)
        problem = bylot.read_problem(instance.pool, instance.quotas, instance.size)
        feature = rng.choice(sorted({quota.feature for quota in problem.quotas if quota.min}))
        people = rng.sample(range(len(problem.ids)), max(len(problem.ids) // 25, 3))
        for variant in variants(problem, feature, people, rng):
            rough = rough_chances(variant, feature)
            forecast = None if rough is None else rough[people].mean()
            try:
                sampler = bylot.prepare(variant, threads=1, time_limit=10)
                chances = sampler.chances("1", panels=arguments.panels, time_limit=10)
            except (bylot.NoPanelError, bylot.TimeLimitError) as error:
                print(instance.name, forecast, type(error).__name__, flush=True)
                continue
            sampled = chances.estimate[people].mean()
            print(instance.name, forecast, sampled, flush=True)
            if sampled:
                errors.append(abs((forecast or 0) / sampled - 1))
    print(
        f"{len(errors)} cases. Relative error: median {statistics.median(errors):.1%}, "
        f"largest {max(errors):.1%}, over a tenth in {sum(error > 0.1 for error in errors)}."
    )


if __name__ == "__main__":
    main()
