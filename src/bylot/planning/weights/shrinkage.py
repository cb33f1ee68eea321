"""Shrink noisy log-weights towards the normal model's, and say what errors are left.

It is empirical Bayes. The fitted log-weights are regressed on people's values and on the model's
terms. A residual is the sum of a known sampling noise and the model's own error, whose size the
residuals themselves show. Where the model is good most of the noise goes, and where it is poor
nothing changes.
"""

from typing import NamedTuple

import numpy as np

from bylot.core.arrays import FloatArray
from bylot.planning.weights.newton import whitening
from bylot.planning.weights.normal_model import NormalModel
from bylot.planning.weights.target_marginals import TargetMarginals

_DRAWS = 200
_MOST_DRAWN = 2_000_000  # Draws times profiles, unless that leaves under `_FEWEST_DRAWS`.
_FEWEST_DRAWS = 20
_FEWEST_RESIDUALS = 12  # Degrees of freedom, without which the model's error is anyone's guess.
_MOST_HOUSEMATES_CHANCE = 0.15  # The model knows nothing of housemates.
_NOISE_MARGIN = 0.93  # Noise that is overstated would hide the model's error.
# The model's errors are normal with these multiples of a common scale. Their tails are light or
# heavy, which are the two rows of shares.
_WIDTHS = np.array([0.7, 1.5, 4.0, 12.0])
_WIDTH_SHARES = np.array([[0.7, 0.299, 0.001, 1e-5], [0.7, 0.27, 0.027, 0.003]])
_SCALES = np.geomspace(0.1, 30, 20)  # The common scale, in units of the typical noise.
_REWEIGHTINGS = 3


class Shrunk(NamedTuple):
    """Better log-weights, and how wrong they may be."""

    log_weights: FloatArray
    errors: FloatArray
    """Draws from the posterior of each profile's chance less its target, a row each."""


class Shrinkage:
    """Shrinks the log-weights of one fit.

    Parameters
    ----------
    marginals : TargetMarginals
        The targets.
    model : NormalModel
        Their normal approximation.
    """

    def __init__(self, marginals: TargetMarginals, model: NormalModel) -> None:
        people = marginals.representatives
        targets = marginals.targets
        distances = model.distances
        self._marginals = marginals
        self._predicted = model.log_weights
        self._slopes = model.variances[people]
        """Of a chance in its own log-weight, for a change that moves no count."""
        self._values = marginals.incidence(people)
        terms = [distances, *((0.5 - targets) * distances**power for power in range(3))]
        self._terms = np.column_stack([self._values, np.column_stack(terms)[people]])
        self._masses = self._slopes * marginals.sizes
        leverages = (_orthonormal(self._terms, self._masses) ** 2).sum(axis=1)
        binomial = np.maximum(targets * (1 - targets), 1e-12)[people]
        self._residual_shares = np.clip(self._slopes * (1 - leverages) / binomial, 1e-6, 1.0)
        """Of the noise in a chance. The rest is in the regression, and stays."""
        self._spreads = (self._slopes * distances[people]) * np.sqrt(
            np.maximum(1 - leverages, 1e-6)
        )
        """The model's error in a chance is taken to be in proportion to this."""
        housemates = (marginals.household_sums(targets) - targets)[people]
        self._modelled = (housemates <= _MOST_HOUSEMATES_CHANCE) & (leverages < 0.9)
        if (1 - leverages)[self._modelled].sum() < _FEWEST_RESIDUALS:
            self._modelled[:] = False

    def shrink(self, log_weights: FloatArray, variances: FloatArray) -> Shrunk:
        """Shrink log-weights whose chances have errors with these variances, one a profile."""
        random = np.random.RandomState(0)
        draws = max(min(_DRAWS, _MOST_DRAWN // len(variances)), _FEWEST_DRAWS)
        errors = random.normal(size=(draws, len(variances))) * np.sqrt(variances)
        modelled = self._modelled
        if not modelled.any():
            return Shrunk(log_weights, errors)

        differences = (log_weights - self._predicted)[self._marginals.representatives]
        shares = _NOISE_MARGIN * self._residual_shares[modelled]
        noises = shares * variances[modelled]
        # People whom the model misses by far are weighted down, so that they mislead nobody else.
        trust = np.where(modelled, 1.0, 1e-3)
        for _ in range(_REWEIGHTINGS):
            fitted = _projection(self._terms, self._masses * trust, differences)
            residuals = (self._slopes * (differences - fitted))[modelled]
            posterior = _Posterior(residuals, noises, self._spreads[modelled])
            trust[modelled] = posterior.trust

        noise = np.zeros(len(variances))
        noise[modelled] = posterior.mean
        change = noise / self._slopes
        change -= _projection(self._values, self._masses, change)
        errors[:, modelled] *= np.sqrt(1 - shares)
        errors[:, modelled] += posterior.draws(draws, random)
        errors += noise - self._slopes * change
        marginals = self._marginals
        return Shrunk(marginals.capped(log_weights - marginals.of_people(change)), errors)


class _Posterior:
    """Of the noise in residuals, given its variances and the `spreads` of the model's errors.

    The common scale has a flat prior, which leans towards a large one where the residuals cannot
    tell.
    """

    def __init__(self, residuals: FloatArray, noises: FloatArray, spreads: FloatArray) -> None:
        unit = np.median(np.sqrt(noises) / spreads)
        # The axes are the hypotheses (of scale and tails), the widths and the people.
        scales = np.repeat(_SCALES, len(_WIDTH_SHARES))
        width_shares = np.tile(_WIDTH_SHARES, (len(_SCALES), 1))
        totals = (unit * scales[:, None, None] * _WIDTHS[:, None] * spreads) ** 2 + noises
        exponents = np.minimum(residuals**2 / totals / 2, 500)
        densities = width_shares[:, :, None] * np.exp(-exponents) / np.sqrt(totals)
        logs = np.log(densities.sum(axis=1)).sum(axis=1) + np.log(scales)
        self._of_hypotheses = np.exp(logs - np.logaddexp.reduce(logs))
        self._of_widths = densities / densities.sum(axis=1, keepdims=True)
        self._noise_shares = noises / totals
        self._residuals = residuals
        self._noises = noises
        share = np.tensordot(
            self._of_hypotheses, (self._of_widths * self._noise_shares).sum(axis=1), 1
        )
        self.mean = share * residuals
        usual = self._of_hypotheses @ self._noise_shares[:, 1]
        self.trust = np.minimum(share / usual, 1.0)
        """Each residual's precision, as a share of what is usual."""

    def draws(self, count: int, random: np.random.RandomState) -> FloatArray:
        """Draws of the noise less its mean, a row each."""
        people = len(self._residuals)
        chosen = random.choice(len(self._of_hypotheses), count, p=self._of_hypotheses)
        reached = self._of_widths[chosen, :-1].cumsum(axis=1)
        widths = (reached < random.uniform(size=(count, 1, people))).sum(axis=1)
        shares = self._noise_shares[chosen[:, None], widths, np.arange(people)]
        scatter = np.sqrt(self._noises * (1 - shares)) * random.normal(size=shares.shape)
        return np.asarray(shares * self._residuals + scatter - self.mean)


def _orthonormal(columns: FloatArray, masses: FloatArray) -> FloatArray:
    """An orthonormal basis for the columns, once each row is multiplied by the root of its mass."""
    weighted = columns * np.sqrt(masses)[:, None]
    weighted /= np.maximum(np.linalg.norm(weighted, axis=0), 1e-300)
    return weighted @ whitening(weighted.T @ weighted)


def _projection(columns: FloatArray, masses: FloatArray, numbers: FloatArray) -> FloatArray:
    """The weighted least-squares fit of the numbers by the columns."""
    basis = _orthonormal(columns, masses)
    roots = np.sqrt(masses)
    return np.asarray(basis @ ((roots * numbers) @ basis) / roots)
