import numpy as np

from bylot.study.clusters import clustered_margin


def test_the_interval_covers_the_mean_of_clustered_numbers_and_would_not_without_the_clusters():
    rng = np.random.default_rng(1)
    clusters = np.repeat(np.arange(15), rng.integers(3, 10, 15))
    samples = [
        rng.normal(size=15)[clusters] + rng.normal(0, 0.5, len(clusters)) for _ in range(400)
    ]

    def coverage(names):
        return np.mean([abs(each.mean()) < clustered_margin(each, names) for each in samples])

    assert 0.91 < coverage(clusters) < 0.98
    assert coverage(np.arange(len(clusters))) < 0.75
