"""Guesses at the column that feeds each feature, and at what its answers mean."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from bylot.core.canonical.folding import fold, fold_heading
from bylot.files.assembly.bands import are_bands
from bylot.files.assembly.guess.questions import Kind, Question
from bylot.files.assembly.guess.wording import likeness, reply, terms, value_meant
from bylot.files.intake.words import one_slip_apart, plain

_LEAST_SCORE = 0.5
_MOST_ANSWERS = 100


@dataclass
class Feature:
    """A feature, and where its values seem to come from."""

    name: str
    values: Sequence[str]
    question: Question | None = None
    needs_lookup: bool = False
    lookup: str | None = None


def guess_features(
    quotas: Mapping[str, Sequence[str]],
    questions: Sequence[Question],
    find_lookup: Callable[[Sequence[str]], str | None],
) -> list[Feature]:
    """Pair features with columns, the best fit first. A postcode may feed any that are left."""
    features = [Feature(name, values) for name, values in quotas.items()]
    pairs = [(_score(one, question), one, question) for one in features for question in questions]
    taken = set()
    for score, feature, question in sorted(pairs, key=lambda pair: -pair[0]):
        if score >= _LEAST_SCORE and feature.question is None and question.heading not in taken:
            feature.question = question
            taken.add(question.heading)
    postcode = next((question for question in questions if question.kind is Kind.POSTCODE), None)
    for feature in features:
        if feature.question is None and postcode is not None:
            feature.lookup = find_lookup(feature.values)
            if feature.lookup or "place" in terms(feature.name):
                feature.question = postcode
                feature.needs_lookup = True
    return features


def _score(feature: Feature, question: Question) -> float:
    """How well the column fits, by its answers and by its heading."""
    if fold_heading(feature.name) == fold_heading(question.heading):
        return 0 if question.kind is Kind.POSTCODE and not _share(feature, question) else 10
    if question.kind in (Kind.BIRTH, Kind.AGE):
        is_age = are_bands(feature.values) and (
            "age" in terms(feature.name) or _spans_lives(feature)
        )
        return is_age * (3 + (question.kind is Kind.BIRTH) + question.is_about("birth", "age"))
    if question.kind is not Kind.CHOICE:
        return 0
    words = max(likeness(feature.name, text) for text in (question.heading, question.wording))
    share = _share(feature, question)
    # Any question may be answered with yes, or with 3.
    if all(reply(value) or value.isdecimal() for value in feature.values):
        return words * (1 + share)
    return 1.5 * share + words * (0.4 if "place" in terms(feature.name) else 1)


def _spans_lives(feature: Feature) -> bool:
    return all(value_meant(age, feature.values) for age in ("20", "40", "70"))


def _share(feature: Feature, question: Question) -> float:
    """Of the people who answered, the share whose answer seems to mean a value."""
    answers = question.answers[:_MOST_ANSWERS]
    known = set(map(fold, feature.values))
    meant = [one for one in answers if fold(one) in known or value_meant(one, feature.values)]
    return question.count(meant) / max(question.count(answers), 1)


def map_answers(feature: Feature, question: Question) -> tuple[dict[str, list[str]], list[str]]:
    """For each value the other answers that seem to mean it, and the answers that are left."""
    meanings: dict[str, list[str]] = {}
    unplaced = []
    seen = set(map(fold, feature.values))
    common = [answer for answer in question.answers if question.may_quote(answer)]
    spellings = plain([*feature.values, *common[:_MOST_ANSWERS]])
    placed = set(seen)
    for turn, answer in enumerate(question.answers):
        key = fold(answer)
        if key not in seen and turn < 10 * _MOST_ANSWERS:
            (own,) = plain([answer])
            is_variant = any(own == other or one_slip_apart(own, other) for other in spellings)
            value = value_meant(answer, feature.values)
            if value and (is_variant or question.may_quote(answer)):
                meanings.setdefault(value, []).append(answer)
                placed.add(key)
        seen.add(key)
        if key not in placed:
            unplaced.append(answer)
    return meanings, unplaced
