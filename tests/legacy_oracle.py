"""The law of `legacy`, from its definition."""

from collections import Counter, defaultdict
from fractions import Fraction
from functools import cache


def legacy_law(problem):
    """Each panel's probability, by following every branch of the procedure in fractions."""
    values = problem.codes.tolist()
    quotas = problem.quotas
    homes = problem.households.tolist()

    @cache
    def endings(panel):
        seated = Counter(value for person in panel for value in values[person])
        if len(panel) == problem.size:
            met = all(seated[value] >= quota.min for value, quota in enumerate(quotas))
            return {panel: Fraction(1)} if met else {}
        left = defaultdict(list)
        for person, own in enumerate(values):
            free = all(homes[person] != homes[member] for member in panel)
            if free and all(seated[value] < quotas[value].max for value in own):
                for value in own:
                    left[value].append(person)
        if not left:
            return {}
        urgent = max(sorted(left), key=lambda v: Fraction(quotas[v].min - seated[v], len(left[v])))
        mixture = Counter()
        for person in left[urgent]:
            for ending, probability in endings(tuple(sorted((*panel, person)))).items():
                mixture[ending] += probability / len(left[urgent])
        return mixture

    total = sum(endings(()).values())
    return {panel: float(probability / total) for panel, probability in endings(()).items()}
