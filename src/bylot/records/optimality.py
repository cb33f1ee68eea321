"""Rechecking a plan's certificate: no distribution over valid panels is fairer by over its gap.

Specification: certificates.md.
"""

from dataclasses import dataclass

import numpy as np
from threadpoolctl import threadpool_limits

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.canonical.coded import Coded
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.core.progress import Run
from bylot.planning.targets.columns import Profiles
from bylot.planning.targets.leximin import relaxed_leximin
from bylot.planning.targets.optimum import SMOOTH, among, fairest
from bylot.planning.targets.pricing_oracle import PricingOracle, covering_panels
from bylot.procedure.certificate import OBJECTIVES, Certificate
from bylot.procedure.presolve import Reduced
from bylot.solver.bounds import none_worth_more
from bylot.solver.model import find_panel

_ROUNDING = 1e-7  # Added to every gap, for the solvers' tolerances.

# A fair method may move each target onto a face by so much, and by no more than this share of it.
_MOST_MOVE = 1e-3
_MOST_SHARE = 0.01

# A law refutes LexiMin if it is better by so much at some place, and before it no worse than this.
_PLAINLY_BETTER = 0.01
_NO_WORSE = 2e-6


@dataclass(frozen=True, slots=True, eq=False)
class Claim:
    """That these chances are optimal. It is about the undecided people whom a panel can seat."""

    method: str
    gap: float
    coded: Coded
    seated: int
    """How many more people presolve has seated."""
    chances: FloatArray
    witness: FloatArray
    """Each person's price, or their chance at the tangent."""
    are_targets: bool
    """Whether the chances are a fair method's targets, which no stored panels bear out."""

    @classmethod
    def of(
        cls,
        method: str,
        certificate: Certificate,
        presolved: Reduced,
        everyones: FloatArray,
        are_targets: bool,
        run: Run,
    ) -> "Claim":
        """Who can be seated is found afresh, so a plan can neither hide nor invent anyone."""
        coded = presolved.coded
        chances = everyones[presolved.people]
        all_seen = not are_targets and (chances > 0).all()
        people = np.arange(coded.people) if all_seen else _seatable(coded, run)
        if np.delete(chances, people).any():
            raise _refuted("unreachable", method)
        witness = np.array(certificate.witness)[coded.profiles()[people]]
        return cls(
            method=method,
            gap=certificate.gap,
            coded=among(coded, people),
            seated=len(presolved.seated),
            chances=chances[people],
            witness=witness,
            are_targets=are_targets,
        )

    @property
    def leeway(self) -> FloatArray:
        """How far each chance may be from the one that was optimised."""
        if not self.are_targets:
            return np.zeros(len(self.chances))
        return np.minimum(_MOST_MOVE, self.chances * _MOST_SHARE / (1 - _MOST_SHARE))

    @property
    def subject(self) -> Message:
        """What the chances are called."""
        return Message("optimal-subject.targets" if self.are_targets else "optimal-subject.chances")


def check_bound(claim: Claim, run: Run) -> Message:
    """Return what the certificate proves. Raises `InputError` if a valid panel breaks its bound."""
    if OBJECTIVES[claim.method] in SMOOTH:
        return _check_tangent(claim, run)
    return _check_prices(claim, run)


def _check_prices(claim: Claim, run: Run) -> Message:
    """The lowest chance is at most the prices' mean of the chances, so at most a panel's worth."""
    total = claim.witness.sum()
    if not total > 0.5:  # The rest is on people who cannot be seated, and would bound nobody.
        raise _refuted("prices", claim.method)
    lowest = float(claim.chances.min())
    ceiling = float((claim.chances + claim.leeway).min()) + claim.gap
    if ceiling < 1 and not none_worth_more(
        claim.coded, claim.witness / total, ceiling + _ROUNDING, run
    ):
        raise _refuted("lowest", claim.method, lowest=lowest, gap=claim.gap)
    return Message("optimal.lowest", subject=claim.subject, lowest=lowest, gap=ceiling - lowest)


def _check_tangent(claim: Claim, run: Run) -> Message:
    """A convex f lies above its tangent plane, which is lowest at some valid panel."""
    name = OBJECTIVES[claim.method]
    objective = SMOOTH[name](np.ones(claim.coded.people, np.int64), claim.seated, claim.coded.size)
    tangent = claim.witness
    value = objective.value(claim.chances)
    # Moving every chance by a share moves either objective by no more than about that share.
    gap = claim.gap + (_MOST_SHARE / (1 - _MOST_SHARE) if claim.are_targets else 0.0)
    floor = value - min(gap + _ROUNDING, 1e6) * objective.unit(value)
    prices = -objective.derivatives(tangent).gradient
    threshold = objective.value(tangent) + float((prices * tangent).sum()) - floor
    if not none_worth_more(claim.coded, prices, threshold, run):
        raise _refuted("smooth", claim.method, gap=claim.gap)
    return Message("optimal.smooth", subject=claim.subject, objective=name, gap=gap)


def proves_later_levels(claim: Claim, run: Run) -> Message | None:
    """Say so if every chance is near that of the relaxation, which no law beats under LexiMin."""
    profiles = Profiles(claim.coded)
    relaxed, _ = relaxed_leximin(profiles, run)
    differences = np.abs(claim.chances - relaxed[profiles.of])
    if (differences > claim.gap + claim.leeway + _ROUNDING).any():
        return None
    return Message("optimal.levels", gap=claim.gap + float(claim.leeway.max()))


def search_later_levels(claim: Claim, run: Run) -> Message:
    """Compare with a fresh search. Raises `InputError` if that finds a plainly fairer law.

    Giving up a little at one level can gain much at the next, so two honest searches may differ.
    The plan is refuted only by a law that gives up nothing, from a search that ended far inside
    the usual gap.
    """
    start = _any_panel(claim.coded, run)
    best = fairest(claim.coded, "leximin", start, None, run)
    fresh = np.sort(best.chances)
    order = np.argsort(claim.chances)
    gains = fresh - claim.chances[order]
    leeway = claim.leeway[order]
    plain = np.flatnonzero(np.abs(gains) > _PLAINLY_BETTER + leeway)
    if len(plain) == 0:
        return Message("law.later-levels", margin=_PLAINLY_BETTER)
    place = int(plain[0])
    given_up = -(gains + leeway)[:place].min(initial=0.0)
    if gains[place] > 0 and max(given_up, best.gap) < _NO_WORSE:
        chance = float(claim.chances[order[place]])
        raise _refuted("later", claim.method, chance=chance, better=float(fresh[place]))
    return Message("law.other-levels", difference=float(np.abs(gains).max()))


def check_quotas_on_average(claim: Claim) -> None:
    """Raise `InputError` if targets break a quota, as the chances of no distribution can."""
    coded = claim.coded

    def by_value(chances: FloatArray) -> FloatArray:
        seats = np.bincount(coded.codes.ravel(), np.repeat(chances, coded.features), coded.values)
        return np.append(seats, chances.sum())

    room = claim.leeway + _ROUNDING
    too_many = by_value(claim.chances - room) > np.append(coded.high, coded.size)
    too_few = by_value(claim.chances + room) < np.append(coded.low, coded.size)
    if too_many.any() or too_few.any():
        raise _refuted("unreachable", claim.method)


def _seatable(coded: Coded, run: Run) -> IntArray:
    """Those who are in some valid panel."""
    profiles = Profiles(coded)
    with threadpool_limits(1):
        panels = covering_panels(PricingOracle(profiles, run), _any_panel(coded, run))
    return np.flatnonzero(np.isin(profiles.of, profiles.of[panels]))


def _any_panel(coded: Coded, run: Run) -> IntArray:
    panel = find_panel(coded, run)
    if panel is None:
        raise InputError(Fault.of(Message("not-optimal.no-panel")))
    return panel


def _refuted(variant: str, method: str, **fields: float) -> InputError:
    return InputError(Fault.of(Message(f"not-optimal.{variant}", method=method, **fields)))
