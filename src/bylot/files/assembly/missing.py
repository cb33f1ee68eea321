"""What is said of the people who have no value: a refusal, or what the organiser's choice did."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from bylot.core.messages import Fault, Message, as_message
from bylot.core.quotas import Quota
from bylot.core.spelling import nearest, trim
from bylot.files.assembly.cells import Derived, Missing
from bylot.files.assembly.description import Choice
from bylot.files.assembly.eligibility import counted, places_by_answer
from bylot.files.assembly.features import Answers
from bylot.files.assembly.syntax import key_text
from bylot.files.intake.values import FeatureColumn
from bylot.files.table import Table

_MOST_COMPARED = 25


def tally(table: Table, column: int, people: Sequence[int]) -> list[Message]:
    """These people's answers, each with its count, the commonest first."""
    cells = [table.rows[person][column] for person in people]
    groups = sorted(places_by_answer(cells).values(), key=len, reverse=True)
    return [counted(trim(cells[places[0]]), len(places)) for places in groups]


def refusals(answers: Answers, kind: Missing, table: Table, people: Sequence[int]) -> list[Fault]:
    """The errors on these people, who have no value for one reason."""
    if kind in answers.reasons:
        return Derived([], missing={kind: _reasons(answers, kind, table, people)}).refusals(kind)
    if kind is Missing.BLANK:
        return [_about("blank-value.undecided", answers, table, people)]
    return [_about("unknown-value.unlisted", answers, table, people)]


def tidy_refusals(answers: Answers, table: Table, quotas: Sequence[Quota]) -> list[Fault]:
    """The errors on a feature that has no rule, as for a tidy pool."""
    own = {at: quota for at, quota in enumerate(quotas) if quota.feature == answers.feature.name}
    column = FeatureColumn(answers.place, own)
    return column.faults(table, range(len(table.rows)), column.codes(table.rows))


def decisions(answers: Answers, kind: Missing, table: Table, people: Sequence[int]) -> list[Fault]:
    """The notes on these people, whom the organiser has chosen to exclude or to count."""
    feature = answers.feature
    choice = feature.choice(kind)
    if isinstance(choice, Choice):
        fate = Message("fate.excluded", count=len(people))
    else:
        fate = Message("fate.counted", count=len(people), value=feature.spelt(choice))
    if kind in answers.reasons:
        reasons = _reasons(answers, kind, table, people)
        return [replace(one, code="no-value", message=_decided(one, fate)) for one in reasons]
    key = "no-value.declined" if kind is Missing.BLANK else "no-value.unlisted"
    return [_about(key, answers, table, people, fate=fate)]


def _decided(reason: Fault, fate: Message) -> Message:
    return Message("no-value.decided", what=reason.message, fate=fate, rows=reason.fields["rows"])


def _about(
    key: str, answers: Answers, table: Table, people: Sequence[int], **fields: object
) -> Fault:
    rows = [table.numbers[person] for person in people]
    counts = tally(table, answers.place, people)
    message = Message(
        key,
        count=len(rows),
        rows=rows,
        answers=counts,
        feature=answers.feature.name,
        table=key_text(("features", answers.feature.rule.name)),
        slips=list(_slips(answers, counts))[:3],
        **fields,
    )
    return table.fault_of(message, rows[0], answers.place)


def _slips(answers: Answers, counts: Sequence[Message]) -> Iterator[Message]:
    """For each answer that is nearly a listed one, a sentence that says so."""
    feature = answers.feature
    listed = [*feature.values, *(one for some in feature.rule.values.values() for one in some)]
    for count in counts[:_MOST_COMPARED]:
        answer = str(count.fields["answer"])
        if answer and (close := nearest(answer, listed, 0.75)):
            yield Message("suggestion.slip", answer=answer, nearest=close)


def _reasons(answers: Answers, kind: Missing, table: Table, people: Sequence[int]) -> list[Fault]:
    """The rule's own notes, about these people alone: others may have been excluded since."""
    cells = {str(table.numbers[person]): table.rows[person][answers.place] for person in people}
    notes = []
    for note in answers.reasons[kind]:
        message = as_message(note.message)
        everyone = message.fields["rows"]
        assert isinstance(everyone, list)
        if rows := [row for row in everyone if str(row) in cells]:
            own = {"count": len(rows), "rows": rows, "cell": trim(cells[str(rows[0])])}
            narrowed = Message(message.key, **{**message.fields, **own})
            notes.append(table.fault_of(narrowed, rows[0], answers.place))
    return notes
