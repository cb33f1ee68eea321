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
from bylot.planning.weights.target_marginals import TargetMarginals
from bylot.procedure.face import NO_CHANCE


def newton_step(
    marginals: TargetMarginals,
    chances: FloatArray,
    panels: IntArray,
    masses: FloatArray,
    effective_sample_size: float,
    l2_penalty: FloatArray | float = 0.0,
    penalty_gradient: FloatArray | float = 0.0,
) -> FloatArray:
    """Return the change of log-weights that takes `chances` to the targets, to first order.

    Parameters
    ----------
    marginals : TargetMarginals
        The targets.
    chances : FloatArray
        Each person's chance under the present weights.
    panels, masses : IntArray, FloatArray
        Panels and their probabilities, which stand for the present law.
    effective_sample_size : float
        N, the number of independent panels that would tell as much.
    l2_penalty, penalty_gradient : FloatArray or float, optional
        The curvature and the slope of a quadratic penalty on the log-weights.

    Notes
    -----
    With S the sample's covariance, M the model's and P the number of profiles, the step solves

        (w S + (1 − w) M + 1 ÷ N + l2_penalty) × step = targets − chances − penalty_gradient.

    The sample's weight is w = N ÷ (N + 2P) × (1 − N^−0.4), and 1 − w is the shrinkage. The ridge
    1 ÷ N leaves alone what the sample cannot resolve.
    """
    sample_size = effective_sample_size
    ridge = 1 / sample_size
    model = _CovarianceModel(marginals, chances, panels, masses, ridge)
    sample_weight = sample_size / (sample_size + 2 * len(marginals.sizes)) * (1 - sample_size**-0.4)
    members = panels.ravel()

    def hessian_times(direction: FloatArray) -> FloatArray:
        sums = direction[panels].sum(axis=1)
        deviations = np.repeat(masses * (sums - masses @ sums), panels.shape[1])
        by_person = np.asarray(np.bincount(members, deviations, len(chances)), np.float64)
        sampled = marginals.profile_means(by_person)
        blend = sample_weight * sampled + (1 - sample_weight) * model.times(direction)
        return np.asarray(blend + (ridge + l2_penalty) * direction)

    residual = model.attainable(marginals.targets - chances - penalty_gradient)
    return _conjugate_gradients(hessian_times, model.solve, residual, min(0.05, sample_size**-0.3))


class _CovarianceModel:
    """M = Σ − Σ Aᵀ B (1 − c) Bᵀ A Σ, with Σ the covariance of independent households.

    Notes
    -----
    A is the incidence matrix of people's values. The columns of B are combinations of counts that
    are uncorrelated both under Σ, where their variance is 1, and in the sample, where it is c. By
    Woodbury's identity, M⁻¹ = Σ⁻¹ + Aᵀ B (1 ÷ c − 1) Bᵀ A.
    """

    def __init__(
        self,
        marginals: TargetMarginals,
        chances: FloatArray,
        panels: IntArray,
        masses: FloatArray,
        least: float,
    ) -> None:
        self._marginals = marginals
        odds = marginals.odds((chances + marginals.targets) / 2, max(least, NO_CHANCE))
        self._vacancy = 1 / (1 + marginals.household_sums(odds))
        self._chances = odds * self._vacancy
        self._count_covariance = marginals.count_covariance(self._chances)
        whitener = whitening(self._count_covariance)
        counts = marginals.counts(panels)
        counts = (counts - masses @ counts) @ whitener
        variances, rotation = np.linalg.eigh(counts.T @ (masses[:, None] * counts))
        self._basis = whitener @ rotation
        self._variances = np.maximum(variances, 0) + max(least, 1e-7)

    def times(self, direction: FloatArray) -> FloatArray:
        """M × direction."""
        free = self._independent(direction)
        return free - self._independent(self._along_counts(free, 1 - self._variances))

    def solve(self, residual: FloatArray) -> FloatArray:
        """M⁻¹ × residual."""
        free = residual / self._chances + self._marginals.household_sums(residual) / self._vacancy
        return free + self._along_counts(residual, 1 / self._variances - 1)

    def attainable(self, residual: FloatArray) -> FloatArray:
        """The residual without the part that would change a count which an exact quota fixes."""
        marginals = self._marginals
        exact = np.append(marginals.coded.low == marginals.coded.high, True)
        basis = whitening(self._count_covariance * np.outer(exact, exact))
        tilt = basis @ (marginals.by_value(residual) @ basis)
        return residual - self._independent(marginals.by_person(tilt))

    def _independent(self, direction: FloatArray) -> FloatArray:
        """Σ × direction."""
        household_means = self._marginals.household_sums(self._chances * direction)
        return self._chances * (direction - household_means)

    def _along_counts(self, numbers: FloatArray, factors: FloatArray) -> FloatArray:
        """Aᵀ B diag(factors) Bᵀ A × numbers."""
        parts = self._marginals.by_value(numbers) @ self._basis
        return self._marginals.by_person(self._basis @ (factors * parts))


def whitening(matrix: FloatArray) -> FloatArray:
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
    size = float(right @ direction)
    first = size
    for _ in range(40):
        if size <= tolerance**2 * first or size < 1e-24:
            break
        image = times(direction)
        length = size / float(direction @ image)
        solution = solution + length * direction
        right = right - length * image
        guessed = guess(right)
        before = size
        size = float(right @ guessed)
        direction = guessed + size / before * direction
    return solution
