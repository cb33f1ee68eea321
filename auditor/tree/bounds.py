"""What bounds a stage's odds: the plan's curves, and a tilt's factors and lookaheads.

See "Curves" and "Factors" in procedure-tree.md, and the proved variance in "Variances".
"""

import math

from auditor.bits import add
from auditor.rules import Json
from auditor.stages import cos
from auditor.tree.numbers import U, exp
from auditor.tree.plan import Positions, lines_of


class Curve:
    """The logarithm of one stage's rejection bound, as it falls with the variance."""

    def __init__(self, plan: Json) -> None:
        self.M: int = plan["points"]
        self.m: float = plan["power"]
        self.knots = list(zip(plan["variances"], plan["heights"], strict=True))
        self.lines = lines_of(plan)
        self.s = max(line.slope for line in self.lines)
        angles = [t * (2 * math.pi / self.M) for t in range(self.M)]
        self.C = [cos(x) for x in angles]
        self.S = [cos(x - math.pi / 2) for x in angles]
        self.omega: list[float] = [min(max(1 - c, 0), 12 / plan["variances"][-1]) for c in self.C]

    def values(self, V: int) -> list[float]:
        """Each line's value."""
        return [line.height - line.slope * (V / U) for line in self.lines]

    def log_bound(self, V: int) -> float:
        return max(0.0, *self.values(V))

    def square(self, G: list[float], t: int) -> float:
        """The squared modulus of the list's transform."""
        re = add(number * self.C[i * t % self.M] for i, number in enumerate(G))
        im = add(number * self.S[i * t % self.M] for i, number in enumerate(G))
        return re * re + im * im

    def bound(self, G: list[float]) -> float:
        """The largest of the knots' sums for a shape, ÷ M."""
        moduli = [math.sqrt(self.square(G, t)) for t in range(self.M)]
        sums = [
            add(moduli[t] * exp(-(V * self.omega[t]) - h) for t in range(self.M))
            for V, h in self.knots
        ]
        return max(sums) / self.M

    def proved_variance(self, G: list[float], v: int) -> int:
        """u: as much of the variance v as the transform of the law G bears out."""
        if len(G) == 2:
            return min(v, math.floor(G[0] * G[1] * U))
        u = v
        for t in range(1, self.M // 2 + 1):
            square = self.square(G, t)
            if self._passes(u, t, square):
                continue
            f = u
            u = 0
            while f - u > 1:
                j = (u + f) // 2
                if self._passes(j, t, square):
                    u = j
                else:
                    f = j
        return u

    def _passes(self, j: int, t: int, square: float) -> bool:
        rest = j % 256
        b = exp(-((j - rest) / U * self.omega[t])) * exp(-(rest / U * self.omega[t])) + 2.0**-40
        return square <= b * b


class Factors:
    """For each position under one tilt: its end e, factor g, lookahead L and scale c."""

    def __init__(self, positions: Positions, theta: list[float], curves: dict[int, Curve]) -> None:
        self.positions = positions
        self.e: list[int] = []
        self.g: list[list[float]] = []
        for tilt, low, high in zip(theta, positions.low, positions.high, strict=True):
            e = low if tilt > 0 else high
            self.e.append(e)
            self.g.append(
                [exp(tilt * (e - z)) if low <= z <= high else 0.0 for z in range(positions.k + 1)]
            )
        self.c = [1.0] * positions.v
        self.L: dict[int, list[float]] = {}
        for feature in positions.features[1:]:
            self.L[feature[-1]] = self.g[feature[-1]]
            for p in reversed(feature[:-1]):
                divisors = self._divisors(p, range(p + 1, feature[-1] + 1), curves.get(p))
                self.c[p] = max(*divisors, 2.0**-100)
                self.L[p] = [divisor / self.c[p] for divisor in divisors]

    def _divisors(self, p: int, later: range, curve: Curve | None) -> list[float]:
        """One for each r from 0 to k, and 0 where the quotas rule r out."""
        positions = self.positions
        low = positions.low[p]
        high = positions.high[p]
        A = sum(positions.low[other] for other in later)
        B = sum(positions.high[other] for other in later)
        divisors = [0.0] * (positions.k + 1)
        for r in range(A + low, min(B + high, positions.k) + 1):
            seats = range(max(low, r - B), min(high, r - A) + 1)
            G = [self.g[p][z] * self.L[p + 1][r - z] for z in seats]
            b = min(max(G), curve.bound(G)) if curve else max(G)
            divisors[r] = max(b * (1 + 2.0**-20), 2.0**-100)
        return divisors
