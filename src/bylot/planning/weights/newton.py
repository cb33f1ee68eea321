"""Newton's step for the log-weights.

The dual of the maximum-entropy problem has the gradient chances − targets, and its Hessian is the
covariance of who is seated. A sample of panels shows that covariance poorly when people are many,
so it is blended with a model: households that decide independently, conditioned so that the
quotas' counts vary as they do in the sample. The model has an explicit inverse, which
preconditions conjugate gradients.
"""

from collections.abc import Callable

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.canonical.coded import Coded
from bylot.procedure.face import AT_BOUND, NO_CHANCE
from bylot.procedure.fair import HEAVIEST

LOG_RANGE = (-15.0, 11.0)  # Its width is under log(HEAVIEST), so no weight rounds to 0.
_VACANCY = 0.15  # The model's chance of an empty seat in a household that a quota fills.


class TargetMarginals:
    """The targets on a face, and the people who must get equal weights."""

    def __init__(self, coded: Coded, targets: FloatArray) -> None:
        self.coded = coded
        self.profiles = coded.profiles(np.rint(targets * 1e9).astype(np.int64))
        _, self.firsts, self.sizes = np.unique(self.profiles, return_index=True, return_counts=True)
        self.targets = self.pool(targets)
        self._marks = np.column_stack([coded.codes, np.full(coded.people, coded.values)])
        shared = self.of_household(np.ones(coded.people)) > 1
        self.full = shared & (self.of_household(self.targets) >= 1 - AT_BOUND)
        """The people of shared households that must have a seat."""

    def pool(self, numbers: FloatArray) -> FloatArray:
        """For each person, the mean over their profile."""
        return np.asarray(np.bincount(self.profiles, numbers) / self.sizes)[self.profiles]

    def of_household(self, numbers: FloatArray) -> FloatArray:
        """For each person, the sum over their household."""
        homes = self.coded.households
        return np.asarray(np.bincount(homes, numbers), np.float64)[homes]

    def by_value(self, numbers: FloatArray) -> FloatArray:
        """For each value and then for the whole pool, the sum over its people."""
        spread = np.repeat(numbers, self._marks.shape[1])
        return np.asarray(np.bincount(self._marks.ravel(), spread, self.coded.values + 1), float)

    def by_person(self, numbers: FloatArray) -> FloatArray:
        """The transpose of `by_value`."""
        return np.asarray(numbers[self._marks].sum(axis=1))

    def odds(self, chances: FloatArray, least: float) -> FloatArray:
        """The weights that give independent households these chances, kept `least` from 0 and 1."""
        vacancy = np.maximum(1 - self.of_household(chances), np.where(self.full, _VACANCY, least))
        return np.maximum(chances, least) / vacancy

    def first_logs(self) -> FloatArray:
        """The log-weights to start from."""
        return self.capped(np.log(self.odds(self.targets, NO_CHANCE)))

    def capped(self, logs: FloatArray) -> FloatArray:
        """These log-weights, equal within each profile and within the allowed range."""
        return np.clip(self.pool(logs), *LOG_RANGE)

    def value_products(self, chances: FloatArray) -> FloatArray:
        """The covariance of the counts when households decide independently."""
        width = self.coded.values + 1
        homes = self.coded.households
        shared = np.bincount(homes)[homes] > 1
        spread = np.repeat(np.where(shared, chances, chances * (1 - chances)), self._marks.shape[1])
        flat = np.zeros(width * width)
        for column in self._marks.T:
            flat += np.bincount((column[:, None] * width + self._marks).ravel(), spread, len(flat))
        labels, rows = np.unique(homes[shared], return_inverse=True)
        means = np.zeros((len(labels), width))
        np.add.at(means, (rows[:, None], self._marks[shared]), chances[shared, None])
        return np.asarray(flat.reshape(width, width) - means.T @ means)

    def counts(self, panels: IntArray) -> FloatArray:
        """Each panel's seats for each value, and in all."""
        width = self.coded.values + 1
        offsets = width * np.arange(len(panels))[:, None]
        flat = np.zeros(len(panels) * width)
        for column in self._marks.T:
            flat += np.bincount((column[panels] + offsets).ravel(), minlength=len(flat))
        return flat.reshape(len(panels), width)


def short(numbers: FloatArray, bits: int) -> FloatArray:
    """The nearest numbers with this many significant bits, on which machines agree."""
    mantissas, exponents = np.frexp(numbers)
    return np.asarray(np.ldexp(np.rint(mantissas * 2.0**bits), exponents - bits))


def whole_weights(logs: FloatArray, bits: int) -> IntArray:
    """Weights from 1 to `HEAVIEST` with these logarithms, up to a constant and rounding."""
    weights = short(np.exp(logs - logs.max()), bits) * HEAVIEST
    return np.maximum(np.rint(weights), 1).astype(np.int64)


def newton_step(
    aim: TargetMarginals,
    chances: FloatArray,
    panels: IntArray,
    masses: FloatArray,
    looks: float,
    tether: FloatArray | float = 0.0,
    pull: FloatArray | float = 0.0,
) -> FloatArray:
    """The change of log-weights that takes `chances` to the targets, to first order.

    `panels` with the probabilities `masses` stand for the present law, and are worth `looks`
    independent panels. A penalty on the log-weights has curvature `tether` and slope `pull`.
    """
    ridge = 1 / looks  # What the sample cannot resolve is left alone.
    model = _Model(aim, chances, panels, masses, ridge)
    trust = looks / (looks + 2 * len(aim.sizes)) * (1 - looks**-0.4)
    members = panels.ravel()

    def curvature(direction: FloatArray) -> FloatArray:
        sums = direction[panels].sum(axis=1)
        pulls = np.repeat(masses * (sums - masses @ sums), panels.shape[1])
        seen = aim.pool(np.asarray(np.bincount(members, pulls, len(chances)), np.float64))
        blend = trust * seen + (1 - trust) * model.times(direction)
        return np.asarray(blend + (ridge + tether) * direction)

    slope = model.attainable(aim.targets - chances - pull)
    return _conjugate_gradients(curvature, model.solve, slope, min(0.05, looks**-0.3))


class _Model:
    """Σ − Σ Aᵀ B (1 − c) Bᵀ A Σ, with Σ the covariance of independent households.

    A marks people's values. The columns of B are combinations of counts that are uncorrelated both
    under Σ, where their variance is 1, and in the sample, where it is c.
    """

    def __init__(
        self,
        aim: TargetMarginals,
        chances: FloatArray,
        panels: IntArray,
        masses: FloatArray,
        least: float,
    ) -> None:
        self._aim = aim
        odds = aim.odds((chances + aim.targets) / 2, max(least, NO_CHANCE))
        self._vacancy = 1 / (1 + aim.of_household(odds))
        self._chances = odds * self._vacancy
        self._products = aim.value_products(self._chances)
        whitening = _whitening(self._products)
        counts = aim.counts(panels)
        counts = (counts - masses @ counts) @ whitening
        variances, turn = np.linalg.eigh(counts.T @ (masses[:, None] * counts))
        self._basis = whitening @ turn
        self._variances = np.maximum(variances, 0) + max(least, 1e-7)

    def times(self, direction: FloatArray) -> FloatArray:
        spread = self._independent(direction)
        return spread - self._independent(self._along_counts(spread, 1 - self._variances))

    def solve(self, slope: FloatArray) -> FloatArray:
        alone = slope / self._chances + self._aim.of_household(slope) / self._vacancy
        return alone + self._along_counts(slope, 1 / self._variances - 1)

    def attainable(self, slope: FloatArray) -> FloatArray:
        """Without the part that would change a count which an exact quota fixes."""
        aim = self._aim
        exact = np.append(aim.coded.low == aim.coded.high, True)
        basis = _whitening(self._products * np.outer(exact, exact))
        tilt = basis @ (aim.by_value(slope) @ basis)
        return slope - self._independent(aim.by_person(tilt))

    def _independent(self, direction: FloatArray) -> FloatArray:
        return self._chances * (direction - self._aim.of_household(self._chances * direction))

    def _along_counts(self, numbers: FloatArray, factors: FloatArray) -> FloatArray:
        parts = self._aim.by_value(numbers) @ self._basis
        return self._aim.by_person(self._basis @ (factors * parts))


def _whitening(matrix: FloatArray) -> FloatArray:
    """W such that Wᵀ × matrix × W is the identity, leaving out the matrix's null space."""
    variances, directions = np.linalg.eigh(matrix)
    kept = variances > 1e-10 * variances[-1]
    return np.asarray(directions[:, kept] / np.sqrt(variances[kept]))


def _conjugate_gradients(
    times: Callable[[FloatArray], FloatArray],
    guess: Callable[[FloatArray], FloatArray],
    right: FloatArray,
    tolerance: float,
) -> FloatArray:
    solution = np.zeros_like(right)
    direction = guess(right)
    first = size = float(right @ direction)
    for _ in range(40):
        if size <= tolerance**2 * first or size < 1e-24:
            break
        image = times(direction)
        length = size / float(direction @ image)
        solution = solution + length * direction
        right = right - length * image
        guessed = guess(right)
        size, before = float(right @ guessed), size
        direction = guessed + size / before * direction
    return solution
