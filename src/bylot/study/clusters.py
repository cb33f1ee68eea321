"""Intervals over instances, which are taken for a random sample of assemblies."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import stdtrit


def clustered_margin(numbers: Sequence[float], clusters: Sequence[str]) -> float | None:
    """Half the 95% interval of the numbers' mean, or None if they are all of one cluster.

    Notes
    -----
    The numbers of a cluster, such as one instance's held-out features, need not be independent. Let
    cluster g of G have deviations from the mean that sum to r_g, and let there be N numbers. The
    mean's variance is G ÷ (G − 1) × Σ r_g² ÷ N², and the quantile is Student's for G − 1 degrees of
    freedom. With one number a cluster, that is the usual interval.
    """
    names, cluster_of = np.unique(clusters, return_inverse=True)
    count = len(names)
    if count < 2:
        return None
    sums = np.bincount(cluster_of, np.subtract(numbers, np.mean(numbers)))
    variance = count / (count - 1) * math.fsum(sums**2) / len(numbers) ** 2
    return float(stdtrit(count - 1, 0.975)) * math.sqrt(variance)
