"""From a panel and a seed to its reserves.

Specification: procedure-reserves.md. A plan holds only the number of reserves, and their problem is
known only once the panel is. So nothing is left to a planner: the reserves are a function of the
problem, the panel, that number and the seed.

1. `aims` gives each value a gain for each further reserve, and from the gains an aim and a minimum.
2. `tilt` weighs the candidates, so that a random set has about the aims.
3. `tries` draws a fixed number of such sets. Of those that miss the minima by the fewest places, it
   keeps the one with the most gain. Its count of each value is the reserves' quota in force.
4. If that set misses a minimum that counting does not rule out, up to three more attempts follow,
   which care less for the aims. The best set of all the attempts is kept.

**The reserves are uniform given those quotas.** Take two sets with the same counts, each with one
person to a household. A weight is a product over a person's values, so a try gives the two with the
same probability. A score is a function of the counts, so putting one in place of the other changes
no comparison between tries or attempts. Hence each is the result equally often.

That is exact given ideal random bits, but for rounding. No step subtracts, so every error is
relative, and a cell's rounded weight is used alike wherever it is used. With n candidates and R
reserves, two such sets' probabilities agree to a part in 2⁵³ ÷ (20n + 400R), which is over 10⁹.
Underflow can touch only sets that a try gives with a probability under 2⁻¹⁰⁰.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from bylot.core.arrays import BoolArray, IntArray
from bylot.core.canonical.coded import Coded, number_by_first_seen
from bylot.core.canonical.digests import digest_of_integers
from bylot.core.canonical.form import canonical_form
from bylot.core.canonical.randomness import stream
from bylot.core.errors import InputError, InternalError
from bylot.core.limits import MOST_SEATS
from bylot.core.messages import Fault, Message
from bylot.core.problem import Problem
from bylot.core.progress import Run
from bylot.procedure.reserves.aims import aims_of, gains_of, minima_of
from bylot.procedure.reserves.tilt import tilted_weights
from bylot.procedure.reserves.tries import best_try, stratifying_feature

_REACHES = (4096.0, 64.0, 8.0, 1.0)  # One for each attempt.
_PLACE_SHORT = 2**46  # More than any two sets' gains can differ by.


@dataclass(frozen=True, slots=True)
class Reserves:
    """The reserves of a panel, and the quotas within which they are uniform."""

    people: tuple[int, ...]
    """Their places in the problem, rising."""
    quotas: tuple[tuple[int, int], ...]
    """The minimum and maximum in force, which are equal, in the order of `Problem.quotas`."""
    minima: tuple[int, ...]
    """The fewest reserves that each value was to have, in the same order."""

    @property
    def relaxed(self) -> int:
        """The places by which the quotas in force fall short of `minima`."""
        pairs = zip(self.minima, self.quotas, strict=True)
        return sum(max(minimum - low, 0) for minimum, (low, _) in pairs)


def require_enough(problem: Problem, count: object) -> None:
    """Raise `InputError` unless so many reserves can be drawn, whichever the panel is."""
    if isinstance(count, bool) or not isinstance(count, int | np.integer) or count < 0:
        raise InputError(Fault.of(Message("bad-reserves", count=str(count))))
    if count == 0:
        return
    coded = canonical_form(problem).coded
    homes = coded.households[_allowed(coded)].tolist()
    most = max(0, len(set(homes)) - coded.size)
    limit = "people" if len(set(homes)) == len(homes) else "households"
    if most > MOST_SEATS:
        most = MOST_SEATS
        limit = "limit"
    if count > most:
        raise InputError(Fault.of(Message(f"too-many-reserves.{limit}", count=count, most=most)))


def draw_reserves(
    problem: Problem, members: Sequence[int], count: int, seed: str, run: Run
) -> Reserves:
    """Draw `count` reserves for the valid panel whose members have these places in the problem.

    The run's listener hears of any value that has fewer reserves than its minimum.
    """
    require_enough(problem, count)
    form = canonical_form(problem)
    coded = form.coded
    panel = np.sort(np.argsort(form.person_order)[list(members)])
    coded.recheck(panel[None, :])
    if count == 0:
        return Reserves((), ((0, 0),) * coded.values, (0,) * coded.values)
    chosen, minima = _draw(coded, panel, int(count), seed, run)

    value_of_quota = np.argsort(form.quota_order)
    counts = coded.counts(chosen)[value_of_quota].tolist()
    reserves = Reserves(
        people=tuple(sorted(form.person_order[chosen].tolist())),
        quotas=tuple((found, found) for found in counts),
        minima=tuple(minima[value_of_quota].tolist()),
    )
    shortfalls = [
        Message("reserves-short", quota=f"{quota.feature} {quota.value}", found=has, minimum=least)
        for quota, has, least in zip(problem.quotas, counts, reserves.minima, strict=True)
        if has < least
    ]
    if shortfalls:
        run.note(Message("reserves-relaxed", shortfalls=shortfalls, groups=len(shortfalls)))
    return reserves


def _draw(
    coded: Coded, panel: IntArray, count: int, seed: str, run: Run
) -> tuple[IntArray, IntArray]:
    """The reserves and each value's minimum, in canonical numbers."""
    rest = np.flatnonzero(_allowed(coded) & ~np.isin(coded.households, coded.households[panel]))
    candidates = replace(
        coded,
        codes=np.ascontiguousarray(coded.codes[rest]),
        households=number_by_first_seen(coded.households[rest]),
        size=count,
    )
    seats = coded.counts(panel)
    gains = gains_of(coded, seats, count)
    minima = minima_of(coded, seats, gains)
    available = _households_with_each_value(candidates)
    aims = aims_of(coded, gains, available)
    floors = np.minimum(minima, available)
    scores = np.cumsum(np.pad(gains, ((0, 0), (1, 0))), axis=1)
    scores -= _PLACE_SHORT * np.maximum(minima[:, None] - np.arange(count + 1), 0)

    key = coded.digest() + digest_of_integers(panel, np.array([count]))
    valid = []
    for number, reach in enumerate(_REACHES):
        feature = stratifying_feature(candidates) if number == 0 else None
        weights = tilted_weights(candidates, aims.middle, floors, reach)
        state = stream(key, "reserves", seed, number)
        people = best_try(candidates, weights, aims, feature, scores, state, run)
        if people is not None:
            valid.append(people)
            if (candidates.counts(people) >= floors).all():
                break
    values = np.arange(coded.values)
    best = max(valid, key=lambda people: int(scores[values, candidates.counts(people)].sum()))
    if len(set(candidates.households[best].tolist())) != count:
        raise InternalError("The reserves failed their recheck. Please report this.")
    return rest[best], minima


def _allowed(coded: Coded) -> BoolArray:
    """Who has no value whose maximum is 0."""
    return np.asarray((coded.high[coded.codes] > 0).all(axis=1))


def _households_with_each_value(coded: Coded) -> IntArray:
    pairs = np.unique(coded.households[:, None] * coded.values + coded.codes)
    return np.bincount(pairs % coded.values, minlength=coded.values)
