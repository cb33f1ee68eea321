"""What each choice about blank answers would do to the chances of those who gave them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from bylot.core.problem import Problem
from bylot.files.assembly.cells import Missing
from bylot.files.assembly.description import Choice
from bylot.files.assembly.drafts import Drafts
from bylot.files.assembly.features import Answers, Feature
from bylot.files.assembly.sign_ups import SignUps
from bylot.methods.rough_chances import rough_chances

_FREE_NAMES = ("Not stated", "No answer", "No value given")
_MOST_VALUES = 8
_PEOPLE_IN_ALL = 400_000  # Over all the fits, which keeps a large pool's to a few seconds.


@dataclass(frozen=True, slots=True)
class Option:
    """One thing that `unknown` could say."""

    unknown: str
    kind: str
    """One of "refuse", "exclude", "value" and "no-quota"."""
    chosen: bool
    chance: float | None = None
    """A rough forecast of the mean chance of the people concerned. A 0 is exact."""
    others: float | None = None
    """That of everyone else."""
    obstacle: str | None = None
    """Why there is no chance, or no figure: "refused", "left-out", "minima", "maximum",
    "no-panel", or "other-faults" if those must be put right first."""


@dataclass(frozen=True, slots=True)
class Decision:
    """The people who have no value of one feature, and what may become of them."""

    feature: str
    people: int
    options: tuple[Option, ...]
    further_values: int
    """How many more values they could count as, which were not tried."""
    left_aside: int
    """The people whom the figures leave out, since other answers of theirs are refused."""


def decisions(sign_ups: SignUps, *, unmatched: bool = False) -> list[Decision]:
    """One for each feature in which somebody's value is for `unknown` to decide.

    With `unmatched`, the figures are for those whose answer fits no value instead.
    """
    concerned = [(one, _concerned(sign_ups, one, unmatched)) for one in sign_ups.answers]
    concerned = [(answers, people) for answers, people in concerned if people]
    fits = _PEOPLE_IN_ALL // max(len(sign_ups.eligible.table.rows) * len(concerned), 1)
    most = min(max(fits - 2, 1), _MOST_VALUES)
    drafts = Drafts(sign_ups)
    return [_decision(sign_ups, drafts, answers, people, most) for answers, people in concerned]


def _concerned(sign_ups: SignUps, answers: Answers, unmatched: bool) -> list[int]:
    """The places of those whom `unknown` decides about, unless another feature excludes them."""
    feature = answers.feature
    kinds = [Missing.UNMATCHED] if unmatched else [Missing.BLANK, Missing.UNREADABLE]
    if feature.is_listed and feature.rule.unmatched is None:
        # While they are refused, unlisted answers are most likely slips.
        kinds += [] if feature.rule.unknown is Choice.REFUSE else [Missing.UNMATCHED]
    people = [person for person, value in enumerate(answers.values) if value in kinds]
    others = [other for other in sign_ups.answers if other is not answers]
    kept = [one for one in people if not any(other.excludes(one) for other in others)]
    return [] if answers.failed else kept


def _decision(
    sign_ups: SignUps, drafts: Drafts, answers: Answers, people: Sequence[int], most: int
) -> Decision:
    feature = answers.feature
    unknown = feature.rule.unknown
    chosen = unknown.value if isinstance(unknown, Choice) else feature.spelt(unknown)
    values = sorted(feature.values, key=lambda value: value != chosen)[:most]
    is_known = sign_ups.size is not None and not any(one.failed for one in sign_ups.answers)
    options = [Option("refuse", "refuse", unknown is Choice.REFUSE, obstacle="refused")]
    for name, kind in _choices(feature, values, chosen):
        figures: _Figures = (None, None, "other-faults")
        if is_known:
            value = None if kind == "exclude" else name
            draft = drafts.problem(feature.name, dict.fromkeys(people, value))
            figures = _figures(draft, feature, value, people)
        options.append(Option(name, kind, name == chosen, *figures))
    refused = {one for own in sign_ups.values for one in sign_ups.people if own[one] is None}
    others = [own for own in sign_ups.values if own is not sign_ups.values_of(answers)]
    refused -= {one for one in people if all(own[one] is not None for own in others)}
    return Decision(
        feature.name, len(people), tuple(options), len(feature.values) - len(values), len(refused)
    )


def _choices(feature: Feature, values: Sequence[str], chosen: str) -> Iterator[tuple[str, str]]:
    yield "exclude", "exclude"
    yield from ((value, "value") for value in feature.values if value in values)
    unused = (name for name in _FREE_NAMES if feature.spelt(name) not in feature.values)
    yield chosen if chosen in feature.free_values else next(unused, "…"), "no-quota"


_Figures = tuple[float | None, float | None, str | None]


def _figures(
    draft: Problem, feature: Feature, value: str | None, people: Sequence[int]
) -> _Figures:
    """An option's `chance`, `others` and `obstacle`."""
    chances = rough_chances(draft, feature.name)
    if chances is None:
        return None, None, "no-panel"
    theirs = np.isin(np.array(draft.ids, np.int64), people)
    others = float(chances[~theirs].mean()) if not theirs.all() else None
    if value is None:
        return 0.0, others, "left-out"
    rest = [quota for quota in draft.quotas if quota.feature == feature.name]
    own = next(quota for quota in rest if quota.value == value)
    if own.max == 0:
        return 0.0, others, "maximum"
    if sum(quota.min for quota in rest) - own.min >= draft.size:
        return 0.0, others, "minima"
    if not theirs.any():
        return None, others, "other-faults"
    return float(chances[theirs].mean()), others, None
