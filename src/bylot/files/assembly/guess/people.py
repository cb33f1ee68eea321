"""Guesses at the columns that say who people are, where they live and whether they may sit."""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from bylot.core.canonical.folding import fold
from bylot.files.assembly.guess.questions import Kind, Question
from bylot.files.assembly.guess.wording import reply, terms


class Condition(NamedTuple):
    """A question to be answered with yes or no, and the answers that may be the needed ones."""

    question: Question
    answers: list[str]
    others: int
    """How many rows have none of the answers."""
    is_likely: bool


def guess_id(questions: Sequence[Question]) -> Question | None:
    """The first of the columns of ids that have the fewest blanks."""
    ids = [question for question in questions if question.kind is Kind.ID]
    return min(ids, key=lambda question: question.counts[""], default=None)


def guess_household(questions: Sequence[Question]) -> list[Question]:
    """The columns of an address. A postcode alone is none."""
    streets = [question for question in questions if question.kind is Kind.STREET]
    houses = [question for question in questions if question.kind is Kind.HOUSE]
    postcodes = [question for question in questions if question.kind is Kind.POSTCODE]
    return streets[:1] + houses + postcodes[:1] if streets else []


def guess_conditions(questions: Sequence[Question], taken: Collection[str]) -> Iterator[Condition]:
    """The questions that take a yes or a no, other than those with the `taken` headings.

    One is likely to be a condition if its words say so, and most people meet it.
    """
    for question in questions:
        if question.kind is not Kind.CHOICE or question.heading in taken:
            continue
        replies = [answer for answer in question.answers if reply(answer)]
        if question.count(replies) < 0.8 * question.answered:
            continue
        is_bar = question.is_about("bar") and "yes" not in terms(question.wording)
        needed = "no" if is_bar else "yes"
        given = [one for one in replies if reply(one) == needed and question.may_quote(one)]
        answers = list({fold(one): one for one in reversed(given)}.values())[::-1]
        # The words for agreeing are among those for "yes".
        is_asked = question.is_about("condition", "bar", "yes") and not question.is_about("aside")
        is_met = 2 * question.count(given) > question.counts.total()
        likely = is_asked and is_met
        if answers:
            yield Condition(
                question, answers, question.counts.total() - question.count(given), likely
            )


def eligible_rows(any_question: Question, conditions: Sequence[Condition]) -> list[list[bool]]:
    """For each row of each file, whether it meets the likely conditions."""
    rows = [[True] * len(cells) for cells in any_question.cells]
    for question, answers, _, is_likely in conditions:
        allowed = set(map(fold, answers))
        met = {answer: not is_likely or fold(answer) in allowed for answer in question.counts}
        rows = [
            [so_far and met[cell] for so_far, cell in zip(*pair, strict=True)]
            for pair in zip(rows, question.cells, strict=True)
        ]
    return rows
