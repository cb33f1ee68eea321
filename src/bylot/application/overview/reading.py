"""Putting the overview together."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import cast

from bylot.application.overview import results
from bylot.application.overview.features import apply_rule, tally, with_counts
from bylot.application.overview.guesses import guesses
from bylot.application.overview.results import Fate, Overview, Row
from bylot.application.overview.tables import Tables, row_name
from bylot.core.canonical.folding import fold
from bylot.core.messages import Fault
from bylot.core.spelling import trim
from bylot.files.assembly.description import Assembly
from bylot.files.assembly.eligibility import Sifting, sifted
from bylot.files.assembly.guess.questions import Kind, Question, last_day, questions_of
from bylot.files.assembly.parsing import parse_assembly
from bylot.files.assembly.sign_ups import SignUps as SignUps
from bylot.files.intake.doubts import find_doubts
from bylot.files.intake.problem import fixed_size
from bylot.files.table import Table, abridged

_Name = tuple[str, int]


def overview(text: str, file: str, has_quotas: bool) -> tuple[Overview, SignUps | None]:
    """The overview for the text of an assembly's file, which need not be saved as `file`.

    With it come the sign-ups, if every feature has quotas and can be derived. Raises `InputError`
    if there is no table of people.
    """
    tables = Tables(parse_assembly(text, file), has_quotas)
    features = tables.features()
    table = tables.people(features)
    assembly = _fitted(tables.assembly, table)
    sifting = sifted(table, assembly, assembly.id, [], [])
    questions = questions_of(sifting.everyone, ())
    shown = dict(_questions(sifting.everyone, questions))
    applied = [apply_rule(feature, sifting, assembly, shown) for feature in features]
    quotas = tables.quotas
    size = assembly.seats or (fixed_size(quotas, []) if quotas else None)
    notes = [*tables.reading.notes, *table.notes]
    sign_ups = SignUps(
        assembly=assembly,
        reading=tables.reading,
        quotas=quotas,
        group_rows=tables.group_rows,
        plain_quota_file=None,
        size=size,
        eligible=sifting,
        address=[table.places(heading)[0] for heading in assembly.household],
        answers=[answers for _, answers in applied if answers],
        rules=(),
    )
    place_of = {row_name(table, number): place for place, number in enumerate(table.numbers)}
    row_of = [place_of[row_name(table, number)] for number in sifting.table.numbers]
    counted = [
        with_counts(
            feature,
            answers,
            sign_ups.values_of(answers),
            {person: row_of[person] for person in _concerned(sign_ups, answers.feature.name)},
            sign_ups.people,
            quotas,
            size,
        )
        if answers
        else feature
        for feature, answers in applied
    ]
    rows = _rows(table, sign_ups, counted, row_of, place_of)
    same_ids = _same_ids(rows, sifting.id_place)
    for place in (place for group in same_ids for place in group):
        rows[place] = rows[place]._replace(fate="same-id", because="")
    stamps = (last_day(question) for question in questions if question.kind is Kind.TIMESTAMP)
    latest = max(filter(None, stamps), default=None)
    day = None if latest is None else latest.isoformat()
    has_ids = sifting.id_place is not None
    found = Overview(
        seats=size,
        headings=tuple(str(trim(heading)) for heading in table.columns),
        id_column=None if sifting.id_place is None else str(trim(table.columns[sifting.id_place])),
        rows=rows,
        questions=list(shown.values()),
        features=counted,
        same_ids=same_ids,
        doubles=[[place_of[name] for name in group] for group in _doubles(sign_ups)],
        guesses=list(guesses(assembly, questions, counted, has_ids, day)),
        last_day=day,
        notes=abridged(notes),
    )
    is_whole = all(feature.has_quotas and feature.needs is None for feature in counted)
    return found, sign_ups if is_whole and counted else None


def _fitted(assembly: Assembly, table: Table) -> Assembly:
    """The assembly without the rules that name a column which is not there."""

    def exists(heading: str | None) -> bool:
        return len(table.places(heading or "")) == 1

    return replace(
        assembly,
        id=assembly.id if exists(assembly.id) else None,
        household=tuple(filter(exists, assembly.household)),
        eligible={heading: own for heading, own in assembly.eligible.items() if exists(heading)},
        correct=tuple(entry for entry in assembly.correct if exists(entry.column)),
    )


def _questions(
    table: Table, questions: Sequence[Question]
) -> Iterator[tuple[int, results.Question]]:
    for question in questions:
        (place,) = table.places(question.heading)
        shown = results.Question(str(trim(table.columns[place])), "other", tally(question.cells[0]))
        if question.kind in (Kind.BIRTH, Kind.AGE):
            shown = replace(shown, style="ages")
        elif question.kind is Kind.POSTCODE:
            shown = replace(shown, style="places")
        elif question.kind is Kind.CHOICE:
            shown = replace(shown, style="answers")
        yield place, shown


def _concerned(sign_ups: SignUps, feature: str) -> list[int]:
    """The eligible people whom no other feature leaves out."""
    others = [answers for answers in sign_ups.answers if answers.feature.name != feature]
    staying = set(sign_ups.people)
    return [
        person
        for person in range(len(sign_ups.eligible.table.rows))
        if person in staying or not any(other.excludes(person) for other in others)
    ]


def _rows(
    table: Table,
    sign_ups: SignUps,
    features: Sequence[results.Feature],
    row_of: Sequence[int],
    place_of: dict[_Name, int],
) -> list[Row]:
    sifting = sign_ups.eligible
    derived = {answers.feature.name: sign_ups.values_of(answers) for answers in sign_ups.answers}
    absent = [None] * len(row_of)
    columns = [derived.get(feature.name, absent) for feature in features]
    values = {row: tuple(own[person] for own in columns) for person, row in enumerate(row_of)}
    fates = {row_of[person]: _fate(features, values[row_of[person]]) for person in sign_ups.people}
    for person in set(sifting.with_id(False)).intersection(sign_ups.people):
        fates[row_of[person]] = ("no-id", "")
    for entry in sign_ups.left_out:
        fields = entry.reason.fields
        because = str(fields.get("heading") or fields.get("feature") or fields.get("reason") or "")
        for number in entry.rows:
            fates[place_of[row_name(table, number)]] = (cast(Fate, entry.use), because)
    rows = []
    for name, place in place_of.items():
        cells = tuple(map(str, table.rows[place]))
        mended = sifting.everyone.rows[place]
        corrected = cells if mended == cells else tuple(map(str, mended))
        own_id = "" if sifting.id_place is None else trim(cells[sifting.id_place])
        own = values.get(place, (None,) * len(features))
        rows.append(Row(*name, own_id, cells, corrected, own, *fates[place]))
    return rows


def _fate(features: Sequence[results.Feature], values: Sequence[str | None]) -> tuple[Fate, str]:
    if None in values:
        return "unsettled", features[values.index(None)].name
    for feature, value in zip(features, values, strict=True):
        if value in feature.no_seat:
            return "no-seat", feature.name
    return "pool", ""


def _same_ids(rows: Sequence[Row], id_place: int | None) -> list[list[int]]:
    groups: dict[str, list[int]] = {}
    for place, row in enumerate(rows):
        if id_place is not None and row.fate != "listed":
            groups.setdefault(fold(row.corrected[id_place]), []).append(place)
    return [
        group
        for person, group in groups.items()
        if person and len(group) > 1
        if len({tuple(map(fold, rows[place].corrected)) for place in group}) > 1
    ]


def _doubles(sign_ups: SignUps) -> Iterator[list[_Name]]:
    sifting: Sifting = sign_ups.eligible
    table = sifting.table
    listed = [answers.place for answers in sign_ups.answers if answers.feature.is_listed]
    notes: list[Fault] = []
    if sign_ups.people:
        notes = find_doubts(table, sign_ups.people, sifting.id_place, sign_ups.address, listed)
    for note in notes:
        if note.code == "signed-up-twice":
            for group in cast(list[list[int]], note.fields["groups"]):
                yield [row_name(table, number) for number in group]
