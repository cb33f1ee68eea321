"""The guesses of `bylot init`, as settings, for all that has not been decided."""

from collections.abc import Iterator, Sequence

from bylot.application.overview import results
from bylot.application.overview.results import Setting
from bylot.core.canonical.folding import fold_heading
from bylot.files.assembly.description import Assembly
from bylot.files.assembly.guess.features import Feature, guess_features, map_answers
from bylot.files.assembly.guess.people import guess_conditions, guess_household, guess_id
from bylot.files.assembly.guess.questions import Kind, Question
from bylot.files.assembly.guess.wording import reply, terms

_USUAL_BANDS = ("16-29", "30-44", "45-59", "60+")
_MOST_VALUES = 12
_NAMED = ("gender", "education", "ethnicity", "housing", "disability")


def guesses(
    assembly: Assembly,
    questions: Sequence[Question],
    features: Sequence[results.Feature],
    has_ids: bool,
    day: str | None,
) -> Iterator[list[Setting]]:
    """`day` is the one on which ages would be counted."""
    if not has_ids and (ids := guess_id(questions)):
        yield [Setting(("id",), ids.heading)]
    if not assembly.household and (address := guess_household(questions)):
        yield [Setting(("household",), [question.heading for question in address])]
    taken = {fold_heading(one.column or "") for one in features if not _is_open(one, assembly)}
    free = [question for question in questions if fold_heading(question.heading) not in taken]
    values = {one.name: one.values for one in features if _is_open(one, assembly)}
    paired = [one for one in guess_features(values, free, lambda _: None) if one.question]
    fed = [one.question.heading for one in paired if one.question]
    conditions = [one for one in guess_conditions(free, fed) if one.is_likely]
    decided = set(map(fold_heading, assembly.eligible))
    for condition in conditions:
        if fold_heading(condition.question.heading) not in decided:
            yield [Setting(("eligible", condition.question.heading), condition.answers)]
    for feature in paired:
        yield list(_for_quotas(feature, day))
    if not any(feature.has_quotas for feature in features):
        asked = decided | {fold_heading(one.question.heading) for one in conditions}
        rest = [question for question in free if fold_heading(question.heading) not in asked]
        yield from _candidates(rest, {fold_heading(one.name) for one in features}, day)


def _is_open(feature: results.Feature, assembly: Assembly) -> bool:
    """Whether a feature has no rule, and its own column will not do as it is."""
    if any(fold_heading(rule.name) == fold_heading(feature.name) for rule in assembly.features):
        return False
    unlisted = len(feature.gaps.get("unlisted", ()))
    return feature.needs is not None or unlisted > sum(feature.counts.values())


def _for_quotas(feature: Feature, day: str | None) -> Iterator[Setting]:
    question = feature.question
    assert question is not None
    yield from _rule(feature.name, question, day)
    if question.kind not in (Kind.BIRTH, Kind.AGE) and not feature.needs_lookup:
        meanings, _ = map_answers(feature, question)
        for value, answers in meanings.items():
            yield Setting(("features", feature.name, "values", value), answers, True)


def _candidates(
    questions: Sequence[Question], names: set[str], day: str | None
) -> Iterator[list[Setting]]:
    """The questions that could be features."""
    for question in questions:
        bands = []
        if question.kind in (Kind.BIRTH, Kind.AGE):
            name = "age"
            bands = [Setting(("features", name, "bands"), {band: band for band in _USUAL_BANDS})]
        elif question.kind is Kind.POSTCODE:
            name = "region"
        elif question.kind is Kind.CHOICE and _may_be_feature(question):
            known = [term for term in terms(question.heading) if term in _NAMED]
            name = known[0] if known and " " in question.heading else question.heading
        else:
            continue
        if fold_heading(name) not in names:
            names.add(fold_heading(name))
            yield [*_rule(name, question, day), *bands]


def _may_be_feature(question: Question) -> bool:
    common = list(filter(question.may_quote, question.answers))
    is_aside = all(map(reply, common)) and question.is_about("condition", "aside")
    return 1 < len(common) <= _MOST_VALUES and not is_aside


def _rule(name: str, question: Question, day: str | None) -> Iterator[Setting]:
    yield Setting(("features", name), {"column": question.heading})
    if question.kind is Kind.BIRTH and day:
        yield Setting(("features", name, "on"), day)
