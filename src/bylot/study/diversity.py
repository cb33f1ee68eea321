"""How varied a panel's members are (paper, Table 4 and C.3). Each metric lies from 0 to 1."""

import itertools
from typing import NamedTuple

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.findings import Measure
from bylot.core.progress import Run
from bylot.study.laws import Law

_SEATS_AT_ONCE = 100_000


class Diversity(NamedTuple):
    measures: dict[str, Measure]
    pairs: list[Measure]
    """The normalised mutual information of each pair of features, in order."""


class _LabelCounts(NamedTuple):
    """For each panel, the entropy of a random member's label and the number of distinct labels."""

    entropy: FloatArray
    distinct: FloatArray


def diversity(codes: IntArray, law: Law, run: Run) -> Diversity:
    """The expected diversity of a panel under this law.

    Parameters
    ----------
    codes : IntArray
        ``codes[person, feature]`` is the number of the person's value.
    law : Law
        The panels to average over.
    run : Run
        For the time limit.

    Notes
    -----
    Pick a member of one panel at random. H(f) is the entropy of their value for feature f, and
    H(all) is that of their whole vector of values. Each ratio is taken for one panel, counts as 0
    if it is 0/0, and is then averaged over the panels::

        vector_count      = distinct vectors / seats
        total_correlation = (Σ H(f) − H(all)) / Σ H(f)
        nmi(f, g)         = (H(f) + H(g) − H(f, g)) / (H(f) + H(g))

    `median_nmi` is the median of the last over all pairs of features. The paper gives the last
    formula. It does not say how it normalises the other two, so those divisors are ours.
    """
    panels = law.panels
    features = range(codes.shape[1])
    vectors = np.unique(codes, axis=0, return_inverse=True)[1].ravel()
    joint = _count_labels(vectors, panels)
    alone = [_count_labels(codes[:, feature], panels).entropy for feature in features]
    pairs = []
    for first, second in itertools.combinations(features, 2):
        run.check()
        labels = codes[:, first] * (codes.max() + 1) + codes[:, second]
        both = _count_labels(labels, panels).entropy
        pairs.append(law.mean(_shared(alone[first] + alone[second], both)))
    measures = {
        "vector_count": law.mean(joint.distinct / panels.shape[1]),
        "total_correlation": law.mean(_shared(np.sum(alone, axis=0), joint.entropy)),
    }
    if pairs:
        medians = np.median([(pair.value, pair.low, pair.high) for pair in pairs], axis=0)
        measures["median_nmi"] = Measure(*medians.tolist())
    return Diversity(measures, pairs)


def _shared(apart: FloatArray, together: FloatArray) -> FloatArray:
    """The share of the features' own entropies that they have in common; 0 if they have none."""
    varied = apart > 1e-9
    return np.where(varied, np.clip(1 - together / np.where(varied, apart, 1.0), 0.0, 1.0), 0.0)


def _count_labels(labels: IntArray, panels: IntArray) -> _LabelCounts:
    """Sort each panel's labels, so that the length of each run is one label's seats."""
    seats = panels.shape[1]
    small = labels.astype(np.int32)
    shares = np.arange(1, seats + 1) / seats
    terms = np.append(0.0, -shares * np.log(shares))
    entropies = []
    counts = []
    step = max(1, _SEATS_AT_ONCE // seats)
    for first in range(0, len(panels), step):
        rows = np.sort(small[panels[first : first + step]], axis=1)
        run_begins = np.ones(rows.shape, np.bool_)
        run_begins[:, 1:] = rows[:, 1:] != rows[:, :-1]
        starts = np.flatnonzero(run_begins)
        entropies.append(np.bincount(starts // seats, terms[np.diff(starts, append=rows.size)]))
        counts.append(run_begins.sum(axis=1))
    return _LabelCounts(np.concatenate(entropies), np.concatenate(counts).astype(np.float64))
