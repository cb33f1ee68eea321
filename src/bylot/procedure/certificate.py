"""What a plan stores to prove its chances optimal. It decides no panel.

Specification: certificates.md.
"""

import math
from dataclasses import asdict, dataclass

import numpy as np

from bylot.core.canonical.coded import Coded
from bylot.core.stored import Data, parse, require

OBJECTIVES = {
    "leximin": "leximin",
    "maximin": "maximin",
    "nash": "nash",
    "goldilocks": "goldilocks",
    "fair-leximin": "leximin",
    "fair-goldilocks": "goldilocks",
}
"""What each method that has a certificate optimises."""

LEAST_TANGENT = 1e-100
"""The gradient of an objective is infinite at a chance of 0."""

_PRICED = ("leximin", "maximin")
_SUM_TOLERANCE = 1e-9


@dataclass(frozen=True, slots=True)
class Certificate:
    """A claim, and its witness: a number for each profile of the presolved problem."""

    gap: float
    """How far from the optimum the chances are claimed to be, at most."""
    prices: tuple[float, ...] | None
    """For the lowest chance: the dual price of each person of the profile."""
    tangent: tuple[float, ...] | None
    """For a smooth objective: the chances at which its tangent plane bounds it."""

    @classmethod
    def of(cls, objective: str, gap: float, witness: tuple[float, ...]) -> "Certificate":
        """The certificate with this witness under the key that the objective uses."""
        return cls(gap, witness, None) if objective in _PRICED else cls(gap, None, witness)

    @classmethod
    def parse(cls, data: Data | None, objective: str, presolved: Coded) -> "Certificate":
        """Raises `DamagedError` unless it has the right form. Whether it proves is not checked."""
        found = parse(cls, data, "certificate")
        require(found.gap > 0, "The certificate's gap must be above 0.")
        sizes = np.bincount(presolved.profiles())
        witness = found.witness
        suits = found == cls.of(objective, found.gap, witness) and len(witness) == len(sizes)
        require(suits, "The certificate must have its method's kind of number for each profile.")
        if objective in _PRICED:
            require(all(0 <= price <= 1 for price in witness), "Prices must be from 0 to 1.")
            total = math.fsum(sizes * np.array(witness))
            require(not witness or abs(total - 1) < _SUM_TOLERANCE, "The prices must sum to 1.")
        else:
            in_range = all(LEAST_TANGENT <= chance <= 1 for chance in witness)
            require(in_range, "The tangent's chances must be above 0 and at most 1.")
        return found

    @property
    def witness(self) -> tuple[float, ...]:
        """The prices or the tangent, whichever it has."""
        return self.prices or self.tangent or ()

    def data(self) -> Data:
        """As a plan stores it."""
        return asdict(self)
