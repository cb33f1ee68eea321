"""How a weighted method gets from a seed to its panels: by tries, by a walk, or by both.

Specification: procedure.md, "Routes".
"""

from dataclasses import asdict, dataclass, replace

import numpy as np

from bylot.core.arrays import IntArray
from bylot.core.canonical.coded import Coded
from bylot.core.stored import DamagedError, Data, parse, require
from bylot.procedure.engines import PLAN_OF, EnginePlan, procedure_of
from bylot.procedure.plan import StoredPlan
from bylot.procedure.walk.plan import WalkPlan

# These decide which stored routes are accepted. They keep a rigged plan from exhausting memory or
# overflowing a counter, and play no part in the law.
_MOST_CHAINS = 64  # Arbitrary: four times what a new plan has.
_MOST_STEPS = 10**10  # Arbitrary: minutes for each panel, and far from overflowing 64 bits.
_MOST_LOG2_TRIES = 1000  # So that 2 to minus this power is a positive double.
_LEAST_LENIENCY = 2.0**-120  # Arbitrary: a little under the least that a new plan has.


@dataclass(frozen=True, slots=True)
class _Keys:
    """A route as it is stored. What `tries` holds depends on the plan's procedure."""

    tries: Data | None
    log2_tries: int
    walk: WalkPlan | None
    starts: int
    origin: tuple[int, ...] | None


@dataclass(frozen=True, slots=True)
class Route:
    """No exact route that passes `parse` can change the law, which the weights alone decide."""

    tries: EnginePlan | None = None
    log2_tries: int = 0
    """About how many tries a panel takes. It serves the forecast alone."""
    walk: WalkPlan | None = None
    starts: int = 0
    """How many exact panels the walk starts from."""
    origin: tuple[int, ...] | None = None
    """The valid panel that an approximate walk starts from instead."""

    @property
    def acceptance(self) -> float:
        """About the share of tries that succeed."""
        return 2.0**-self.log2_tries

    @property
    def procedure(self) -> str:
        return procedure_of(self.tries)

    def data(self) -> Data:
        """As stored. The weights belong to the law, so a route has no way to state any."""
        data = asdict(replace(self, tries=self.tries and replace(self.tries, weights=None)))
        if self.tries is not None:
            del data["tries"]["weights"]
        return data

    @classmethod
    def parse(cls, plan: StoredPlan, coded: Coded, weights: IntArray | None) -> "Route":
        """The route in a plan for this presolved problem. Raises `DamagedError`."""
        exact = plan.exact
        keys = parse(_Keys, plan.route, "route")
        tries = None
        if keys.tries is not None:
            require("weights" not in keys.tries, "A route may not give weights.")
            given = {"weights": None if weights is None else weights.tolist()}
            tries = parse(PLAN_OF[plan.procedure], {**keys.tries, **given}, "tries")
        route = cls(tries, keys.log2_tries, keys.walk, keys.starts, keys.origin)
        if coded.size == 0:
            require(route == cls(), "With one valid panel there is no route.")
            return route
        require(0 <= route.log2_tries <= _MOST_LOG2_TRIES, "The forecast of tries is out of range.")
        if exact:
            require(route.tries and route.origin is None, "An exact route starts from tries.")
        else:
            walks = route.walk and route.origin and route.tries is None
            require(walks, "An approximate route is a walk from a given panel.")
            valid = coded.are_valid(np.array([route.origin], np.int64)).all()
            require(valid, "The walk's first panel does not meet the quotas.")
        if route.walk is not None:
            _check_walk(route.walk, coded)
        most = route.walk.chains if route.walk and exact else 0
        require(min(most, 1) <= route.starts <= most, "The number of exact starts is out of range.")
        if route.tries is not None:
            try:
                route.tries.check(coded)
            except ValueError as error:
                raise DamagedError(str(error)) from None
        return route


def _check_walk(walk: WalkPlan, coded: Coded) -> None:
    sides = [side for pair in walk.leniency for side in pair]
    require(len(walk.leniency) == coded.values, "A walk must have one leniency a value.")
    require(all(_LEAST_LENIENCY <= side <= 1 for side in sides), "A leniency is out of range.")
    require(1 <= walk.chains <= _MOST_CHAINS, f"A walk must have 1 to {_MOST_CHAINS} chains.")
    require(1 <= walk.spacing <= walk.steps <= _MOST_STEPS, "The walk's spacing is out of range.")
