"""How varied a panel's members are (paper, Table 4 and C.3). Each metric lies from 0 to 1."""

import itertools

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.findings import Measure
from bylot.core.progress import Run
from bylot.study.laws import Law

_SEATS_AT_ONCE = 100_000


def diversity(codes: IntArray, law: Law, run: Run) -> tuple[dict[str, Measure], list[Measure]]:
    """The metrics, and the normalised mutual information of each pair of features in order."""
    panels = law.panels
    features = range(codes.shape[1])
    vectors = np.unique(codes, axis=0, return_inverse=True)[1].ravel()
    joint, distinct = _spread(vectors, panels)
    alone = [_spread(codes[:, feature], panels)[0] for feature in features]
    pairs = []
    for first, second in itertools.combinations(features, 2):
        run.check()
        both = _spread(codes[:, first] * (codes.max() + 1) + codes[:, second], panels)[0]
        pairs.append(law.mean(_shared(alone[first] + alone[second], both)))
    measures = {
        "vector_count": law.mean(distinct / panels.shape[1]),
        "total_correlation": law.mean(_shared(np.sum(alone, axis=0), joint)),
    }
    if pairs:
        medians = np.median([(pair.value, pair.low, pair.high) for pair in pairs], axis=0)
        measures["median_nmi"] = Measure(*medians.tolist())
    return measures, pairs


def _shared(apart: FloatArray, together: FloatArray) -> FloatArray:
    """The share of the features' own entropies that they have in common; 0 if they have none."""
    varied = apart > 1e-9
    return np.where(varied, np.clip(1 - together / np.where(varied, apart, 1.0), 0.0, 1.0), 0.0)


def _spread(labels: IntArray, panels: IntArray) -> tuple[FloatArray, FloatArray]:
    """For each panel, the entropy of a random member's label and the number of distinct labels."""
    seats = panels.shape[1]
    small = labels.astype(np.int32)
    shares = np.arange(1, seats + 1) / seats
    terms = np.append(0.0, -shares * np.log(shares))
    entropies = []
    counts = []
    step = max(1, _SEATS_AT_ONCE // seats)
    for first in range(0, len(panels), step):
        rows = np.sort(small[panels[first : first + step]], axis=1)
        opens = np.ones(rows.shape, np.bool_)
        opens[:, 1:] = rows[:, 1:] != rows[:, :-1]
        starts = np.flatnonzero(opens)
        entropies.append(np.bincount(starts // seats, terms[np.diff(starts, append=rows.size)]))
        counts.append(opens.sum(axis=1))
    return np.concatenate(entropies), np.concatenate(counts).astype(np.float64)
