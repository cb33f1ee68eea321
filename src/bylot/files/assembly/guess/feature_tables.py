"""The table of each feature in a draft."""

from collections import Counter
from collections.abc import Callable, Sequence
from datetime import date
from typing import NamedTuple

from bylot.core.canonical.folding import fold
from bylot.core.messages import Message
from bylot.files.assembly.ages import derive_ages
from bylot.files.assembly.cells import Column, Missing
from bylot.files.assembly.guess.features import Feature, map_answers
from bylot.files.assembly.guess.questions import Kind, Question
from bylot.files.assembly.guess.toml_text import TomlText
from bylot.files.assembly.guess.wording import reply
from bylot.files.assembly.lookup import look_up
from bylot.files.assembly.lookup_table import read_lookup

_MOST_LISTED = 15
_SOME_DAY = date(2027, 3, 1)
"""Only ever stands in a comment, as an example."""


class Context(NamedTuple):
    """What every feature's table may need."""

    on: date | None
    is_on_guessed: bool
    encoding: str | None
    relative: Callable[[str], str]
    """Gives a path as the draft must write it."""


def write_feature(text: TomlText, feature: Feature, context: Context) -> None:
    """Add the feature's table."""
    text.table("features", feature.name)
    question = feature.question
    if question is None:
        text.decide(Message("draft.no-column", feature=feature.name, values=feature.values))
        text.put("column", "", active=False)
        return
    reason = "postcodes" if feature.needs_lookup else "answers"
    reason = "births" if question.kind in (Kind.BIRTH, Kind.AGE) else reason
    text.guess(Message(f"draft.column-{reason}", asked=asked(question)))
    text.put("column", question.heading)
    known = set(map(fold, feature.values))
    said = {*question.answers, *(answer for answer in question.counts if fold(answer) in known)}
    files = [[cell for cell in cells if cell in said] for cells in question.cells]
    columns = [Column.of("", "", cells, range(len(cells))) for cells in files]
    found: Counter[str | Missing] = Counter()
    if feature.needs_lookup:
        found = _write_lookup(text, feature, columns, context)
    elif question.kind in (Kind.BIRTH, Kind.AGE):
        found = _write_ages(text, feature, columns, context, question.kind is Kind.BIRTH)
    else:
        _write_values(text, feature, question)
    if count := found[Missing.UNMATCHED]:
        key = "draft.no-match" if feature.needs_lookup else "draft.no-band"
        text.decide(Message(key, count=count, feature=feature.name))
        text.put("unmatched", "refuse")
    if count := question.counts.total() - sum(map(len, files)) + found[Missing.UNREADABLE]:
        text.decide(Message("draft.unknown", count=count, feature=feature.name))
        text.put("unknown", "refuse")


def asked(question: Question) -> str:
    """A sentence that gives the question behind a heading such as Q3, if there is one."""
    is_coded = question.wording != question.heading
    return Message("draft.asked", wording=question.wording) if is_coded else ""


def write_candidates(text: TomlText, questions: Sequence[Question], context: Context) -> None:
    """Add, as comments, a table for each column that could feed a feature."""
    for question in questions:
        if question.kind in (Kind.BIRTH, Kind.AGE):
            text.table("features", "age", active=False)
            text.put("column", question.heading, active=False)
            if question.kind is Kind.BIRTH:
                text.put("on", context.on or _SOME_DAY, active=False)
        elif question.kind is Kind.POSTCODE:
            text.table("features", "region", active=False)
            text.put("column", question.heading, active=False)
            text.put("lookup", "postcodes.csv", active=False)
        elif question.kind is Kind.CHOICE and 1 < len(quotable := _quotable(question)) <= 30:
            if all(map(reply, quotable)) and question.is_about("condition", "aside"):
                continue
            text.table("features", question.wording, active=False)
            text.put("column", question.heading, active=False)
            text.comment(Message("draft.answers", answers=quotable))


def _quotable(question: Question, answers: Sequence[str] | None = None) -> list[str]:
    return list(filter(question.may_quote, question.answers if answers is None else answers))


def _write_values(text: TomlText, feature: Feature, question: Question) -> None:
    meanings, unplaced = map_answers(feature, question)
    if meanings:
        text.guess(Message("draft.values"))
    for value in filter(meanings.__contains__, feature.values):
        text.put(("values", value), meanings[value])
    if not unplaced:
        return
    count = question.count(unplaced)
    text.decide(Message("draft.unplaced", count=count, feature=feature.name))
    named = _quotable(question, unplaced) if question.kind is Kind.CHOICE else []
    if named:
        text.comment(Message("draft.answers", answers=named[:_MOST_LISTED]))
    for value in feature.values[:_MOST_LISTED]:
        if value not in meanings and value not in question.counts:
            text.put(("values", value), [], active=False)


def _write_ages(
    text: TomlText, feature: Feature, columns: Sequence[Column], context: Context, needs_day: bool
) -> Counter[str | Missing]:
    if needs_day and context.on is None:
        text.decide(Message("draft.no-day", feature=feature.name))
        text.put("on", _SOME_DAY, active=False)
    elif needs_day:
        if context.is_on_guessed:
            text.guess(Message("draft.day"))
        text.put("on", context.on)
    derived = [derive_ages(one, feature.values, context.on or _SOME_DAY) for one in columns]
    codes = {fault.code for one in derived for fault in one.faults}
    if "date-order" in codes:
        text.decide(Message("draft.date-order", feature=feature.name))
        text.put("date_order", "DMY", active=False)
    if codes - {"date-order"}:
        text.decide(Message("draft.bands", feature=feature.name))
        text.put("bands", {feature.values[-1]: "65+"}, active=False)
    if codes or (needs_day and context.on is None):
        return Counter()
    return Counter(value for one in derived for value in one.values)


def _write_lookup(
    text: TomlText, feature: Feature, columns: Sequence[Column], context: Context
) -> Counter[str | Missing]:
    if feature.lookup is None:
        text.decide(Message("draft.no-lookup", feature=feature.name, values=feature.values))
        text.put("lookup", "postcodes.csv")
        return Counter()
    text.guess(Message("draft.lookup"))
    text.put("lookup", context.relative(feature.lookup))
    table = read_lookup(feature.lookup, feature.values, encoding=context.encoding)
    return Counter(value for one in columns for value in look_up(one, table, feature.values).values)
