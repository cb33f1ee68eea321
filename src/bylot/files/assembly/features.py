"""Each person's value of one feature, or why they have none."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby

from bylot.core.canonical.folding import fold
from bylot.core.messages import Fault, Message
from bylot.core.spelling import nearest, suggestion
from bylot.files.assembly.ages import derive_ages
from bylot.files.assembly.bands import are_bands, band_of
from bylot.files.assembly.cells import Column, Derived, Missing
from bylot.files.assembly.declining import declines
from bylot.files.assembly.description import Assembly, Choice, FeatureRule, Key
from bylot.files.assembly.eligibility import Sifting, not_given
from bylot.files.assembly.lookup import look_up
from bylot.files.assembly.lookup_keys import key_of
from bylot.files.assembly.lookup_table import LookupTable
from bylot.files.assembly.syntax import key_text
from bylot.files.table import RowNumber

_LIKE_A_SLIP = 0.8
_ORDERS = {
    **dict.fromkeys(("drop", "ignore", "leave out", "omit", "remove", "skip"), "exclude"),
    **dict.fromkeys(("error", "fail", "reject", "stop"), "refuse"),
}
"""Words that are meant as a choice, and would otherwise be taken for the name of a value."""


@dataclass(frozen=True, slots=True)
class Feature:
    """A feature of the quotas, and the rule that gives people its values."""

    name: str
    values: Sequence[str]
    rule: FeatureRule
    has_table: bool
    """Without one in the assembly's file, the pool's own column is the feature's."""

    @property
    def is_age(self) -> bool:
        """Whether answers are read as dates of birth, years of birth or ages."""
        rule = self.rule
        if rule.lookup or not self.has_table:
            return False
        is_said = rule.on or rule.bands or rule.date_order or rule.date_system
        return bool(is_said) or (are_bands(self.values) and not any(map(band_of, rule.values)))

    @property
    def is_listed(self) -> bool:
        """Whether the answers that give a value can be listed."""
        return not self.is_age and self.rule.lookup is None

    @property
    def free_values(self) -> list[str]:
        """The values that people may count as, and that the quotas do not have."""
        named = (one for one in (self.rule.unknown, self.rule.unmatched) if isinstance(one, str))
        known = set(map(fold, self.values))
        return list({fold(name): name for name in named if fold(name) not in known}.values())

    def spelt(self, value: str) -> str:
        """As the quotas spell it, if they have it."""
        values = (*self.values, *self.free_values)
        return next((own for own in values if fold(own) == fold(value)), value)

    def meanings(self) -> dict[str, str]:
        """The value of each answer, folded, that `values` lists."""
        listed = self.rule.values.items()
        return {fold(one): self.spelt(value) for value, answers in listed for one in answers}

    def choice(self, kind: Missing) -> Choice | str:
        """What becomes of people who have no value for this reason."""
        rule = self.rule
        if kind is not Missing.UNMATCHED:
            return rule.unknown
        if rule.unmatched is not None:
            return rule.unmatched
        # A child, or somebody from another county, is not a person who preferred not to say.
        return rule.unknown if self.is_listed or rule.unknown is Choice.EXCLUDE else Choice.REFUSE

    def mistakes(self, assembly: Assembly) -> Iterator[Fault]:
        """The values that the rule names in vain, and those that look misspelt."""
        path: Key = ("features", self.rule.name)
        known = set(map(fold, (*self.values, *self.free_values)))
        for value in self.rule.values:
            if fold(value) not in known:
                key = (*path, "values", value)
                hint = suggestion(value, self.values, "values")
                message = Message("unknown-key.value", key=key_text(key), suggestion=hint)
                yield assembly.lines.fault(message, *key)
        for name, choice in (("unknown", self.rule.unknown), ("unmatched", self.rule.unmatched)):
            if isinstance(choice, str) and (close := self._meant_by(choice)):
                key = (*path, name)
                message = Message("bad-key.slip", key=key_text(key), value=choice, nearest=close)
                yield assembly.lines.fault(message, *key)

    def _meant_by(self, name: str) -> str | None:
        """The choice or the value that a name which the quotas lack may be a slip for."""
        if self.spelt(name) in self.values:
            return None
        meant = (_ORDERS | self.meanings()).get(fold(name))
        if meant is not None and meant not in self.free_values:
            return meant
        return nearest(name, [*self.values, *(choice.value for choice in Choice)], _LIKE_A_SLIP)


@dataclass(slots=True)
class Answers:
    """What the rule made of one feature's column, before any choice about missing values."""

    feature: Feature
    place: int
    values: list[str | Missing]
    """For each person. Declining to answer counts as `BLANK`."""
    reasons: dict[Missing, list[Fault]] = field(default_factory=dict)
    """The notes of an age's or a look-up's rule on those who have no value."""
    failed: bool = False
    """Whether a fault keeps the rule from being applied at all."""

    def excludes(self, person: int) -> bool:
        """Whether the person at this place is left out for want of this feature's value."""
        value = self.values[person]
        is_missing = isinstance(value, Missing) and not self.failed
        return is_missing and self.feature.choice(Missing(value)) is Choice.EXCLUDE


def derive(
    feature: Feature,
    sifting: Sifting,
    assembly: Assembly,
    lookup: LookupTable | None,
    faults: list[Fault],
    notes: list[Fault],
) -> Answers:
    """Apply a feature's rule to everyone who is eligible."""
    rule = feature.rule
    table = sifting.table
    (place,) = table.places(rule.column)
    meanings = feature.meanings()
    found = _as_listed(feature, [row[place] for row in sifting.everyone.rows], lookup)
    answers = Answers(feature, place, [found[row[place]] for row in table.rows])
    given = set(map(fold, found)) | _values_in(lookup) if meanings else set()
    unlisted = [cell for cell in found if feature.is_listed and found[cell] is Missing.UNMATCHED]
    for value, listed in rule.values.items():
        key = ("features", rule.name, "values", value)
        notes += not_given(assembly, key, listed, given, unlisted)
    rest = [person for person, value in enumerate(answers.values) if value is Missing.UNMATCHED]
    if lookup is not None:
        derived = look_up(Column(table, place, rest), lookup, feature.values, meanings)
        _take(answers, rest, derived, faults, notes)
    elif feature.is_age:
        # One file's dates prove nothing about the order of another's.
        for _, run in groupby(rest, lambda person: _file_of(table.numbers[person])):
            people = list(run)
            derived = derive_ages(
                Column(table, place, people),
                feature.values,
                rule.on,
                date_order=rule.date_order or assembly.date_order,
                date_system=rule.date_system,
                bands=rule.bands,
            )
            _take(answers, people, derived, faults, notes)
    return answers


def _as_listed(
    feature: Feature, cells: Sequence[str], lookup: LookupTable | None
) -> dict[str, str | Missing]:
    """What each different cell means as it stands. `UNMATCHED` ones may yet be derived."""
    known: dict[str, str | Missing] = {"": Missing.BLANK}
    values = (*feature.values, *feature.free_values)
    meanings = feature.meanings()
    if lookup is None:
        known |= {fold(value): value for value in values} | meanings
    else:  # The key 2 may have the value 1, so the table is asked before its values are.
        known |= {fold(value): value for value in values if declines(value)}
        known |= {key: meanings[key] for key in meanings.keys() - _values_in(lookup)}
    found = {}
    for cell in dict.fromkeys(cells):
        key = fold(cell)
        is_blank = declines(key) and (lookup is None or key_of(key) not in lookup.entries)
        found[cell] = known.get(key, Missing.BLANK if is_blank else Missing.UNMATCHED)
    return found


def _values_in(lookup: LookupTable | None) -> set[str]:
    return set() if lookup is None else set(map(fold, lookup.entries.names))


def _take(
    answers: Answers,
    people: Sequence[int],
    derived: Derived,
    faults: list[Fault],
    notes: list[Fault],
) -> None:
    faults += derived.faults
    notes += derived.notes
    answers.failed |= bool(derived.faults)
    for person, value in zip(people, derived.values, strict=True):
        answers.values[person] = value
    for kind, reasons in derived.missing.items():
        answers.reasons.setdefault(kind, []).extend(reasons)


def _file_of(number: int) -> str | None:
    if isinstance(number, RowNumber) and number.origin.among_files:
        return number.origin.file
    return None
