"""The chances to be fitted, the sums over people that a fit needs, and the range of its weights."""

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.canonical.coded import Coded
from bylot.procedure.face import AT_BOUND, NO_CHANCE
from bylot.procedure.fair import HEAVIEST

LOG_RANGE = (-15.0, 11.0)  # Its width is under log(HEAVIEST), so no weight rounds to 0.
_VACANCY = 0.15  # The model's chance of an empty seat in a household that a quota fills.


class TargetMarginals:
    """The target inclusion probabilities on a face, and the people who must get equal weights.

    Parameters
    ----------
    coded : Coded
        The face's problem.
    targets : FloatArray
        Each person's target chance.

    Attributes
    ----------
    targets : FloatArray
        The same, made equal within each profile. Here a profile's targets agree to nine decimals.
    representatives, sizes : IntArray
        One person of each profile, and its number of people.
    in_full_household : BoolArray
        The people of shared households that must have a seat.

    Notes
    -----
    A is the incidence matrix with a column for each person. It has a row for each value, and a last
    row of ones for the whole pool.
    """

    def __init__(self, coded: Coded, targets: FloatArray) -> None:
        self.coded = coded
        self._profiles = coded.profiles(np.rint(targets * 1e9).astype(np.int64))
        _, self.representatives, self.sizes = np.unique(
            self._profiles, return_index=True, return_counts=True
        )
        self.targets = self.profile_means(targets)
        self._rows = np.column_stack([coded.codes, np.full(coded.people, coded.values)])
        """The rows of A in which each person has a 1."""
        self._columns = np.zeros((coded.people, coded.values + 1), np.int16)
        """Aᵀ."""
        self._columns[np.arange(coded.people)[:, None], self._rows] = 1
        shared = self.household_sums(np.ones(coded.people)) > 1
        self.in_full_household = shared & (self.household_sums(self.targets) >= 1 - AT_BOUND)

    def profile_means(self, numbers: FloatArray) -> FloatArray:
        """For each person, the mean over their profile."""
        return np.asarray(np.bincount(self._profiles, numbers) / self.sizes)[self._profiles]

    def of_people(self, numbers: FloatArray) -> FloatArray:
        """Each person's number, from each profile's along the last axis."""
        return numbers[..., self._profiles]

    def household_sums(self, numbers: FloatArray) -> FloatArray:
        """For each person, the sum over their household."""
        homes = self.coded.households
        return np.asarray(np.bincount(homes, numbers), np.float64)[homes]

    def by_value(self, numbers: FloatArray) -> FloatArray:
        """A × numbers: for each value and then for the whole pool, the sum over its people."""
        repeated = np.repeat(numbers, self._rows.shape[1])
        return np.asarray(np.bincount(self._rows.ravel(), repeated, self.coded.values + 1), float)

    def by_person(self, numbers: FloatArray) -> FloatArray:
        """Aᵀ × numbers, the transpose of `by_value`."""
        return np.asarray(numbers[self._rows].sum(axis=1))

    def incidence(self, people: IntArray) -> FloatArray:
        """The rows of Aᵀ for these people."""
        return self._columns[people].astype(np.float64)

    def outer_sum(self, numbers: FloatArray) -> FloatArray:
        """A diag(numbers) Aᵀ."""
        width = self.coded.values + 1
        repeated = np.repeat(numbers, self._rows.shape[1])
        flat = np.zeros(width * width)
        for rows in self._rows.T:
            flat += np.bincount((rows[:, None] * width + self._rows).ravel(), repeated, len(flat))
        return flat.reshape(width, width)

    def quadratic_forms(self, matrix: FloatArray) -> FloatArray:
        """The diagonal of Aᵀ × matrix × A."""
        parts = [matrix[row[:, None], self._rows].sum(axis=1) for row in self._rows.T]
        forms: FloatArray = np.sum(parts, 0)
        return forms

    def counts(self, panels: IntArray) -> FloatArray:
        """Each panel's seats for each value, and in all."""
        counts = np.zeros((len(panels), self.coded.values + 1), np.int16)
        for people in panels.T:
            counts += self._columns.take(people, axis=0)
        return counts.astype(np.float64)

    def count_covariance(self, chances: FloatArray) -> FloatArray:
        """Return A Σ Aᵀ, the covariance of the counts when households decide independently.

        Notes
        -----
        A household seats at most one person, so its block of Σ is diag(p) − p pᵀ, where p holds its
        people's `chances`.
        """
        width = self.coded.values + 1
        homes = self.coded.households
        shared = np.bincount(homes)[homes] > 1
        diagonal = np.where(shared, chances, chances * (1 - chances))
        labels, household = np.unique(homes[shared], return_inverse=True)
        means = np.zeros((len(labels), width))
        np.add.at(means, (household[:, None], self._rows[shared]), chances[shared, None])
        return np.asarray(self.outer_sum(diagonal) - means.T @ means)

    def odds(self, chances: FloatArray, least: float) -> FloatArray:
        """The weights that give independent households these chances: p ÷ (1 − household's Σ p).

        Both the numerator and the denominator are kept at `least` or more.
        """
        least_vacancy = np.where(self.in_full_household, _VACANCY, least)
        vacancy = np.maximum(1 - self.household_sums(chances), least_vacancy)
        return np.maximum(chances, least) / vacancy

    def initial_log_weights(self) -> FloatArray:
        """The log-odds of the targets, which would be right if there were no quotas."""
        return self.capped(np.log(self.odds(self.targets, NO_CHANCE)))

    def capped(self, log_weights: FloatArray) -> FloatArray:
        """These log-weights, equal within each profile and within the allowed range."""
        return np.clip(self.profile_means(log_weights), *LOG_RANGE)


def round_to_bits(numbers: FloatArray, bits: int) -> FloatArray:
    """The nearest numbers with this many significant bits, on which machines agree."""
    mantissas, exponents = np.frexp(numbers)
    return np.asarray(np.ldexp(np.rint(mantissas * 2.0**bits), exponents - bits))


def whole_weights(log_weights: FloatArray, bits: int) -> IntArray:
    """Weights from 1 to `HEAVIEST` with these logarithms, up to a constant and rounding."""
    weights = round_to_bits(np.exp(log_weights - log_weights.max()), bits) * HEAVIEST
    return np.maximum(np.rint(weights), 1).astype(np.int64)
