"""Decisions and faults in plain words. None names a key of the assembly's file."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date
from typing import Any

from bylot.application.overview.results import Key
from bylot.core.messages import Fault, Message
from bylot.core.messages.formats import all_of, day, in_quotes
from bylot.core.messages.labels import Label, gettext, ngettext
from bylot.web.schema.inputs import NOTED, Inputs

DATE_ORDERS = {
    "DMY": Label("Day first: 03/04/1990 is 3 April"),
    "MDY": Label("Month first: 03/04/1990 is 4 March"),
    "YMD": Label("Year first: 90/04/03 is 3 April"),
}

_FOR_PAGES = {
    "answer-not-given": "answer-not-given.page",
    "bad-band": "bad-band.page",
    "bad-band.no-value": "bad-band.page-value",
    "bad-band.none": "bad-band.page-none",
    "bad-key.slip": "bad-key.page-slip",
    "band-gap": "band-gap.page",
    "band-overlap": "band-overlap.page",
    "blank-value.undecided": "blank-value.page",
    "changed-record.plan": "changed-record.page-plan",
    "checked.digest": "checked.page-code",
    "checked.later-digest": "checked.page-later-code",
    "checked.report": "checked.page-report",
    "date-order.contradicted": "date-order.page",
    "date-order.mixed": "date-order.page",
    "date-order.unproved": "date-order.page",
    "date-value.births": "unknown-value.page",
    "day-numbers": "day-numbers.page",
    "doubt.more-groups": "doubt.page-more",
    "household-blank-column.nearly": "household-blank-column.page",
    "household-blank-column.one": "household-blank-column.page",
    "household-blank-column.only": "household-blank-column.page",
    "lookup-column": "lookup-column.page",
    "missing-column.key": "missing-column.page",
    "no-age-day": "no-age-day.page",
    "no-value.unmatched": "no-value.page",
    "no-value.unreadable": "no-value.page",
    "other-plan.digest": "other-plan.page-code",
    "other-plan.digests": "other-plan.page-codes",
    "over-limit.lookup-key": "over-limit.page-key",
    "purpose.feature-or-table": "purpose.page-feature",
    "quota-header.shares": "quota-header.page",
    "repeated-id.files": "repeated-id.page",
    "unchecked.beacon-time": "unchecked.page-beacon-time",
    "unchecked.digest": "unchecked.page-code",
    "unknown-id.amendment": "unknown-id.page",
    "unknown-id.no-column": "unknown-id.page",
    "unknown-key.feature": "unknown-key.page",
    "unknown-key.value": "unknown-key.page",
    "unknown-row": "unknown-id.page",
    "unknown-row.moved": "unknown-id.page",
    "unknown-row.several": "unknown-id.page",
    "unknown-value.ages": "unknown-value.page",
    "unknown-value.unlisted": "unknown-value.page",
}
"""For each message that speaks of the assembly's file or of a digest, the one that pages show."""

_SETTLED = {"answer-corrected", "answer-not-given", "files-joined", "no-value", "not-in-pool"}


def is_settled(note: Fault) -> bool:
    """Whether a note of the reader only tells what came of the organiser's own decision."""
    return note.code in _SETTLED


def for_pages(faults: Iterable[Fault]) -> tuple[Fault, ...]:
    """The faults as pages say them. The user has never seen the assembly's file."""

    def reworded(fault: Fault) -> Fault:
        if fault.file and fault.file.endswith(".toml"):
            fault = replace(fault, file=None, row=None)
        return replace(fault, message=_reworded(fault.message))

    return tuple(map(reworded, faults))


def _reworded(said: Any) -> Any:
    if isinstance(said, Message):
        fields = {name: _reworded(field) for name, field in said.fields.items()}
        return Message(_FOR_PAGES.get(said.key, said.key), **fields)
    return list(map(_reworded, said)) if isinstance(said, list) else said


def in_words(key: Key, value: Any, inputs: Inputs) -> str:
    """The sentence for one setting."""
    match key:
        case ("id",):
            return gettext("Each person’s id is in the column “%(column)s”.", column=value)
        case ("household",):
            return gettext(
                "People who agree in %(columns)s are one household, and share one seat at most.",
                columns=_listed(value),
            )
        case ("eligible", question):
            return gettext(
                "Only those who answered “%(question)s” with %(answers)s are eligible.",
                question=question,
                answers=", ".join(map(in_quotes, value)),
            )
        case ("features", name):
            return gettext(
                "The feature “%(feature)s” comes from the question “%(question)s”.",
                feature=name,
                question=value["column"],
            )
        case ("features", name, "values", meaning):
            return ngettext(
                "For “%(feature)s”, the answer %(answers)s means “%(value)s”.",
                "For “%(feature)s”, the answers %(answers)s mean “%(value)s”.",
                len(value),
                feature=name,
                answers=_listed(value),
                value=meaning,
            )
        case ("features", name, setting):
            return _of_feature(name, setting, value, inputs)
        case ("leave_out" | "correct",):
            return " ".join(_of_row(entry, inputs) for entry in value)
        case (kind, "different", _) if kind == NOTED:
            return gettext("%(people)s are different people.", people=all_of(value))
        case (kind, "guess", *guessed) if kind == NOTED:
            guess = in_words(tuple(guessed), value, inputs)
            return gettext("You declined this guess: %(guess)s", guess=guess)
    return ".".join(key)


def _of_feature(name: str, setting: str, value: Any, inputs: Inputs) -> str:
    match setting:
        case "on":
            return gettext("Ages are counted on %(day)s.", day=day(date.fromisoformat(str(value))))
        case "date_order":
            return gettext("Dates of birth are read so. %(order)s.", order=DATE_ORDERS[value])
        case "bands":
            bands = [own if own == ages else f"{own} ({ages})" for own, ages in value.items()]
            return gettext(
                "The bands of “%(feature)s” are %(bands)s.", feature=name, bands=all_of(bands)
            )
        case "lookup":
            return gettext(
                "“%(feature)s” is looked up in the table “%(table)s”.",
                feature=name,
                table=file_name(value, inputs),
            )
        case "lookup_columns":
            return gettext(
                "The table for “%(feature)s” is read from its columns %(columns)s.",
                feature=name,
                columns=_listed(value),
            )
        case "unknown" if value == "exclude":
            return gettext(
                "Whoever gave no readable answer for “%(feature)s” is left out, and has no chance.",
                feature=name,
            )
        case "unknown":
            return gettext(
                "Whoever gave no readable answer for “%(feature)s” counts as “%(value)s”.",
                feature=name,
                value=value,
            )
        case "unmatched" if value == "exclude":
            return gettext(
                "Whoever’s answer fits no value of “%(feature)s” is left out, and has no chance.",
                feature=name,
            )
        case "unmatched":
            return gettext(
                "Whoever’s answer fits no value of “%(feature)s” counts as “%(value)s”.",
                feature=name,
                value=value,
            )
    return f"{name}: {setting} = {value}"


def _of_row(entry: Mapping[str, Any], inputs: Inputs) -> str:
    person = row_label(entry.get("id", ""), entry.get("file", ""), entry.get("row"), inputs)
    if "column" not in entry:
        return gettext("%(person)s is left out: %(reason)s", person=person, reason=entry["reason"])
    return gettext(
        "%(person)s: “%(column)s” is corrected to “%(answer)s”.",
        person=person,
        column=entry["column"],
        answer=entry["answer"],
    )


def row_label(person: str, file: str, number: int | None, inputs: Inputs) -> str:
    """A row by its id, its place or both."""
    if number is None:
        return person
    place = gettext("Row %(row)s", row=str(number))
    if inputs.later or file not in ("", inputs.pool.file):
        place = gettext("Row %(row)s of %(file)s", row=str(number), file=file_name(file, inputs))
    return f"{place} ({person})" if person else place


def file_name(file: str, inputs: Inputs) -> str:
    """What the user calls bylot's copy of a file, with any sheet that follows its name."""
    for upload in inputs.uploads():
        if file.startswith(upload.file):
            return upload.name + file.removeprefix(upload.file)
    return file


def _listed(texts: Iterable[str]) -> str:
    return all_of([in_quotes(text) for text in texts])
