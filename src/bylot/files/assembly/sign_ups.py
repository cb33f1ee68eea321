"""From everyone's answers to the pool, by the organiser's choices about missing values."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from bylot.core.canonical.folding import fold_heading
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.core.problem import Problem
from bylot.core.quotas import Quota
from bylot.core.spelling import trim
from bylot.files.assembly import missing
from bylot.files.assembly.cells import Missing
from bylot.files.assembly.description import Assembly, Choice
from bylot.files.assembly.eligibility import LeftOut, Sifting
from bylot.files.assembly.exports import subset
from bylot.files.assembly.features import Answers
from bylot.files.assembly.groups import with_groups
from bylot.files.intake.options import Options
from bylot.files.intake.problem import assemble
from bylot.files.intake.reading import Reading
from bylot.files.table import Table, abridged

RAW = " (as answered)"
"""Ends the heading of a raw column whose name a derived one takes. Plans may hold it."""


@dataclass
class SignUps:
    """What an assembly's rules make of its files, even while some answers are refused."""

    assembly: Assembly
    reading: Reading
    quotas: Sequence[Quota]
    """Those of the quota file."""
    group_rows: Sequence[Quota]
    """Its rows for groups, which are not among `quotas`."""
    plain_quota_file: str | None
    """That file, unless it needs an option to be read or holds sign-ups too."""
    size: int | None
    eligible: Sifting
    address: Sequence[int]
    """The places of the household's columns."""
    answers: Sequence[Answers]
    rules: tuple[tuple[str, str], ...]
    people: list[int] = field(init=False)
    """The places of the eligible people who are not excluded for want of a value."""
    left_out: list[LeftOut] = field(init=False)
    values: list[list[str | None]] = field(init=False)
    """For each feature, every eligible person's value. None is for the excluded and refused."""

    def __post_init__(self) -> None:
        self.values = list(map(_chosen, self.answers))
        self.left_out = list(self.eligible.left_out)
        self.people = list(range(len(self.eligible.table.rows)))
        for answers, kind, people in self._without_value(Choice.EXCLUDE):
            self._exclude(answers, people)
            self.reading.notes += missing.decisions(answers, kind, self.eligible.table, people)
        for answers, kind, people in self._without_value(None):
            self.reading.notes += missing.decisions(answers, kind, self.eligible.table, people)
        for answers, kind, people in self._without_value(Choice.REFUSE):
            if answers.feature.has_table:
                self.reading.faults += missing.refusals(answers, kind, self.eligible.table, people)
        remaining = subset(self.eligible.table, self.people)
        for answers in self.answers:
            if not answers.feature.has_table:
                self.reading.faults += missing.tidy_refusals(answers, remaining, self.quotas)
        self.reading.notes += self._free_value_notes()
        if not self.people and self.left_out:
            reasons = [entry.reason for entry in self.left_out]
            message = Message("no-people.left", reasons=reasons)
            self.reading.faults.append(self.assembly.lines.fault(message))

    def quotas_in_force(self) -> list[Quota]:
        """The file's quotas, and after each feature's those of its values that have none there."""
        quotas = list(self.quotas)
        for answers, values in zip(self.answers, self.values, strict=True):
            held = {values[person] for person in self.people}
            for value in answers.feature.free_values:
                if value in held:
                    quotas = with_free_value(quotas, answers.feature.name, value, self.size or 0)
        return quotas

    def values_of(self, answers: Answers) -> list[str | None]:
        """One feature's entry in `values`."""
        return next(
            own for one, own in zip(self.answers, self.values, strict=True) if one is answers
        )

    def notes(self) -> tuple[Fault, ...]:
        """The notes so far, to which a problem adds those on doubles and households."""
        return abridged(self.reading.notes)

    def problem(self) -> Problem:
        """Raises `InputError` with every fault."""
        reading = self.reading
        table = self._table()
        if reading.faults:
            table.claim(table.numbers, "people")
            raise reading.refusal(reading.faults)
        id_place = self.eligible.id_place
        id_column = None if id_place is None else table.columns[id_place]
        options = Options(self.size, id_column, [table.columns[at] for at in self.address])
        try:
            problem = assemble(table, self.quotas_in_force(), options, (), reading.notes)
            about = self.assembly
            problem = replace(problem, name=about.name, organiser=about.organiser, date=about.date)
            problem = reading.closed(replace(problem, rules=self.rules))
            problem = with_groups(problem, self.assembly, self.group_rows)
        except InputError as error:
            raise reading.refusal(error.faults) from None
        return replace(problem, rules=tuple(sorted(problem.rules)))

    def _table(self) -> Table:
        """The pool, with the derived columns after the raw ones. Every row is a person."""
        table = subset(self.eligible.table, self.people)
        pairs = zip(self.answers, self.values, strict=True)
        derived = {one.feature.name: values for one, values in pairs if one.feature.has_table}
        taken = set(map(fold_heading, derived))
        raw = [trim(own) + RAW if fold_heading(own) in taken else own for own in table.columns]
        rows = [
            (*row, *(values[person] or "" for values in derived.values()))
            for person, row in zip(self.people, table.rows, strict=True)
        ]
        return replace(table, columns=(*raw, *derived), rows=rows, header_number=None)

    def _without_value(self, choice: Choice | None) -> Iterator[tuple[Answers, Missing, list[int]]]:
        """The remaining people who meet this fate, or else count as a value, and why they do."""
        for answers in self.answers:
            for kind in () if answers.failed else Missing:
                fate = answers.feature.choice(kind)
                if fate is choice or (choice is None and isinstance(fate, str)):
                    people = [person for person in self.people if answers.values[person] is kind]
                    yield from [(answers, kind, people)] if people else []

    def _exclude(self, answers: Answers, people: list[int]) -> None:
        counts = missing.tally(self.eligible.table, answers.place, people)
        reason = Message("why.no-value", feature=answers.feature.name, answers=counts)
        entry = self.eligible.entry("excluded", reason, people)
        self.eligible.table.claim(entry.rows, entry.use)
        self.left_out.append(entry)
        self.people = sorted(set(self.people).difference(people))

    def _free_value_notes(self) -> Iterator[Fault]:
        """A name that the quotas lack is always pointed out, since it may be a slip."""
        for answers in self.answers:
            feature = answers.feature
            reserved = sum(quota.min for quota in self.quotas if quota.feature == feature.name)
            for value in feature.free_values:
                free = max((self.size or 0) - reserved, 0)
                message = Message(
                    "no-quota" if free or self.size is None else "no-quota.no-seat",
                    value=value,
                    feature=feature.name,
                    values=feature.values,
                    reserved=reserved,
                )
                name = "unknown" if feature.rule.unknown == value else "unmatched"
                yield self.assembly.lines.fault(message, "features", feature.rule.name, name)


def with_free_value(quotas: Sequence[Quota], feature: str, value: str, size: int) -> list[Quota]:
    """The quotas, with one of 0 to `size` seats for this value after its feature's others."""
    end = 1 + max(place for place, quota in enumerate(quotas) if quota.feature == feature)
    return [*quotas[:end], Quota(feature, value, 0, size), *quotas[end:]]


def _chosen(answers: Answers) -> list[str | None]:
    feature = answers.feature
    fates: dict[str | Missing, str | None] = {}
    for kind in Missing:
        choice = feature.choice(kind)
        is_value = isinstance(choice, str) and not answers.failed
        fates[kind] = feature.spelt(str(choice)) if is_value else None
    return [value if isinstance(value, str) else fates[value] for value in answers.values]
