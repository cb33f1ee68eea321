"""Each rule of "The plan", just inside its limit and just outside."""

import math
from dataclasses import replace

import pytest
from oracle import make_coded
from procedure.tree.handmade import build

from bylot.procedure.tree import limits
from bylot.procedure.tree.plan import Curve, TreePlan
from bylot.procedure.tries.limits import LimitError

CODED = make_coded([(n % 2, n % 3) for n in range(12)], [[(1, 3)] * 2, [(1, 2)] * 3], 4)
FLAT = (0.0,) * 5
CURVE = Curve(2, 8, 4.0, (0.0, 1.0), (0.5, 0.0), (FLAT,))
PLAN = TreePlan((0, 1, 2, 3, 4), FLAT, (CURVE,), None, 64, None)
NAN = math.nan
INF = math.inf


def above(number):
    return math.nextafter(number, INF)


def curve(**changes):
    return {"curves": (replace(CURVE, **changes),)}


def knots(variances, heights=None, power=2.0):
    heights = heights or tuple(0.01 * knot for knot in reversed(range(len(variances))))
    tilts = (FLAT,) * (len(variances) - 1)
    return curve(variances=variances, heights=heights, tilts=tilts, power=power)


def two_curves(first, second, power=4.0):
    return {"curves": tuple(replace(CURVE, value=value, power=power) for value in (first, second))}


def tilts_with(theta):
    """θ in the first place and in the last, of the main tilt and of a line's."""
    tilts = [(theta, *FLAT[1:]), (*FLAT[1:], theta)]
    return [*({"tilt": tilt} for tilt in tilts), *(curve(tilts=(tilt,)) for tilt in tilts)]


RULES = {
    "every value once": (
        [{"order": (1, 0, 2, 4, 3)}],
        [
            {"order": o}
            for o in [(), (0, 1, 2, 3), (0, 1, 2, 3, 3), (0, 1, 2, 3, -1), (0, 1, 2, 3, 5)]
        ],
    ),
    "values together": ([{"order": (4, 2, 3, 0, 1), "curves": ()}], [{"order": (0, 2, 3, 4, 1)}]),
    "one weight a person": ([{"weights": (1,) * 12}], [{"weights": (1,) * n} for n in (0, 11, 13)]),
    "weights from 1": (
        [{"weights": (2**53,) * 12}],
        [{"weights": (1,) * 11 + (weight,)} for weight in (0, -1, 2**53 + 1)],
    ),
    "tries in a chunk": ([{"chunk": 1}, {"chunk": 16_384}], [{"chunk": 0}, {"chunk": 16_385}]),
    "one curve a stage": (
        [{"curves": ()}, two_curves(2, 3), {"order": (0, 1, 3, 2, 4), **two_curves(3, 2)}],
        [two_curves(2, 2), two_curves(3, 2), *(curve(value=value) for value in (0, 1, 4, 5, -3))],
    ),
    "points": ([curve(points=1), curve(points=128)], [curve(points=0), curve(points=129)]),
    "powers from 1": (
        [knots((0.0, 1.0), power=512.0)],
        [knots((0.0, 1.0), power=power) for power in (0.99, 0.0, -4.0, above(512), NAN)],
    ),
    "from 2 to 5 knots": (
        [knots((0, 1, 2, 3, 4))],
        [knots(()), knots((0,)), knots((0, 1, 2, 3, 4, 5))],
    ),
    "one height a knot": ([], [curve(heights=(0.0,)), curve(heights=(1.0, 0.5, 0.0))]),
    "one tilt a line": ([], [curve(tilts=()), curve(tilts=(FLAT, FLAT))]),
    "knots that rise": (
        [knots((0, 0.0625)), knots((0, 256))],
        [
            knots(k)
            for k in [(0.5, 1), (-1, 1), (0, 0), (0, 0.06), (0, 2, 1), (0, 257), (0, NAN, 1)]
        ],
    ),
    "heights that fall": (
        [knots((0, 1, 2), (1, 0.9, 0))],
        [knots((0, 1, 2), h) for h in [(1, 1, 0), (1, 2, 0), (2, 1, 0.5), (1, 0, -1), (1, NAN, 0)]],
    ),
    "lines no higher": (
        [knots((0, 1), (4, 0))],
        [knots((0, 1), (above(4), 0)), knots((0, 1), (INF, 0)), knots((0, 4, 5), (2, 1, 0))],
    ),
    "slopes of at most": ([knots((0, 1), (2, 0), 8.0)], [knots((0, 1), (2, 0), above(8))]),
    "reciprocals": (
        [two_curves(2, 3, 2 + 2.0**-18)],
        [curve(power=1.0), two_curves(2, 3, 2.0), two_curves(2, 3, 2 + 2.0**-20)],
    ),
    "one θ a value": ([], [{"tilt": FLAT[1:]}, {"tilt": ()}, curve(tilts=((*FLAT, 0.0),))]),
    "a log_base within": ([{"log_base": -64.0}], [{"log_base": above(64)}, {"log_base": -INF}]),
    "each θ within": (
        [*tilts_with(16.0), *tilts_with(-16.0)],
        [*tilts_with(above(16)), *tilts_with(-above(16)), *tilts_with(INF)],
    ),
}


@pytest.mark.parametrize("rule", RULES)
def test_a_plan_may_reach_the_limit_of_a_rule_but_not_pass_it(rule):
    keeping, breaking = RULES[rule]
    for changes in keeping:
        assert len(build(CODED, replace(PLAN, **changes)).branches)
    for changes in breaking:
        with pytest.raises(ValueError, match=rule):
            build(CODED, replace(PLAN, **changes))


@pytest.mark.parametrize("changes", tilts_with(NAN))
def test_a_tilt_that_is_not_a_number_is_refused(changes):
    with pytest.raises(ValueError, match="plan"):
        build(CODED, replace(PLAN, **changes))


def test_a_plan_may_have_64_curves_but_not_65():
    coded = make_coded([(0, value) for value in range(66)], [[(2, 2)], [(0, 1)] * 66], 2)
    flat = (0.0,) * 67
    curves = tuple(Curve(v, 4, 128.0, (0.0, 1.0), (0.01, 0.0), (flat,)) for v in range(1, 66))
    plan = TreePlan(tuple(range(67)), flat, curves, None, 64, None)
    assert len(build(coded, replace(plan, curves=curves[:64])).branches) == 65
    with pytest.raises(ValueError, match="at most 64 curves"):
        build(coded, plan)


def opposed_plan(theta, in_a_line):
    """Exact quotas want 10 seats for each value, and the tilt wants them all for one."""
    coded = make_coded([(n % 2, n // 2 % 2) for n in range(80)], [[(10, 10)] * 2] * 2, 20)
    tilt = (theta, -theta, 0.0, 0.0)
    flat = (0.0,) * 4
    curves = (replace(CURVE, tilts=(tilt if in_a_line else flat,)),)
    return coded, TreePlan((0, 1, 2, 3), flat if in_a_line else tilt, curves, None, 64, None)


@pytest.mark.parametrize("in_a_line", [False, True], ids=["main", "line"])
def test_a_tilt_under_which_underflow_could_matter_passes_a_limit(in_a_line):
    assert len(build(*opposed_plan(2.0, in_a_line)).chunk("try", "1", 0))
    with pytest.raises(LimitError, match="too extreme"):
        build(*opposed_plan(16.0, in_a_line))


def test_a_tilt_that_makes_a_lookahead_tiny_passes_a_limit():
    coded = make_coded([(0, 0)] * 80, [[(40, 40)], [(0, 40)]], 40)
    assert len(build(coded, TreePlan((0, 1), (-5.0, 5.0), (), None, 64, None)).chunk("try", "1", 0))
    with pytest.raises(LimitError, match="too extreme"):
        build(coded, TreePlan((0, 1), (-6.0, 6.0), (), None, 64, None))


@pytest.mark.parametrize(
    "bounds",
    [
        [[(3, 3), (2, 2)], [(0, 4)] * 3],
        [[(0, 1), (0, 2)], [(0, 4)] * 3],
        [[(0, 4)] * 2, [(2, 2)] * 3],
        [[(0, 4)] * 2, [(0, 1)] * 3],
        [[(0, 4)] * 2, [(5, 5), (0, 4), (0, 4)]],
    ],
    ids=["first-lows", "first-highs", "later-lows", "later-highs", "too-few-people"],
)
def test_a_feature_whose_quotas_cannot_be_met_passes_a_limit(bounds):
    with pytest.raises(LimitError, match="holds no panel"):
        build(make_coded([(n % 2, n % 3) for n in range(12)], bounds, 4), PLAN)


def test_branches_that_need_more_than_the_room_pass_a_limit(monkeypatch):
    monkeypatch.setattr(limits, "ROOM", 150)
    assert len(build(CODED, replace(PLAN, curves=())).branches) == 1
    with pytest.raises(LimitError, match="too large"):
        build(CODED, PLAN)
