"""What is left to decide about the sign-ups."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

from bylot.application.overview.results import Feature, Overview, Setting
from bylot.core.canonical.folding import fold, fold_heading
from bylot.core.messages import Fault, as_message
from bylot.core.messages.labels import Label, translated
from bylot.web.schema.inputs import NOTED, Decision, Inputs
from bylot.web.sign_ups.decisions import ON_ROWS, different_people

_ON_THE_AGENDA = {
    *("bad-band", "band-gap", "band-overlap", "date-order", "date-value", "no-age-day"),
    *("blank-id", "repeated-id", "signed-up-twice", "unknown-id", "unknown-row"),
    *("blank-value", "no-value", "unknown-value", "no-quota", "missing-column", "unknown-key"),
    *("answer-corrected", "answer-not-given", "files-joined", "not-in-pool"),
}
"""The codes of the faults and notes that these pages show in ways of their own."""

_MADE_UP = {
    "age": Label("age"),
    "region": Label("region"),
    "gender": Label("gender"),
    "education": Label("education"),
    "ethnicity": Label("ethnicity"),
    "housing": Label("housing"),
    "disability": Label("disability"),
}
"""The names that guesses give to features."""


class Item(NamedTuple):
    """One kind of thing to settle."""

    kind: str
    """A feature's need or gap, or "columns", "same-id", "no-id", "doubles" or "no-quotas"."""
    name: str = ""
    """Of the feature or the file."""
    size: int = 0
    """How many people or cases there are."""


class Agenda:
    def __init__(self, overview: Overview, inputs: Inputs, meets: date | None = None) -> None:
        self.overview = overview
        self.inputs = inputs
        self._meets = meets
        self._keys = {decision.key for decision in inputs.decisions}

    @property
    def decisions(self) -> list[Decision]:
        """Those of this step. Combined quotas belong to the next."""
        return [decision for decision in self.inputs.decisions if decision.key[0] != "groups"]

    @cached_property
    def fates(self) -> Counter[str]:
        return Counter(row.fate for row in self.overview.rows)

    @cached_property
    def guesses(self) -> list[Sequence[Setting]]:
        """Those that have not been declined."""
        return [guess for guess in self.all_guesses if not self._is_declined(guess[0])]

    @cached_property
    def all_guesses(self) -> list[Sequence[Setting]]:
        return [
            [self._named(self._on_first_day(setting), guess[0]) for setting in guess]
            for guess in self.overview.guesses
        ]

    def _is_declined(self, guess: Setting) -> bool:
        """A new feature is known by its question too, since its name depends on the language."""
        is_new = guess.key[0] == "features" and self.feature(guess.key[1]) is None
        return (NOTED, "guess", *guess.key) in self._keys or (
            is_new
            and any(
                decision.key[:3] == (NOTED, "guess", "features") and decision.value == guess.value
                for decision in self.inputs.decisions
            )
        )

    def _named(self, setting: Setting, first: Setting) -> Setting:
        """A name that bylot made up is in the reader's language, unless that one is in use."""
        match setting.key:
            case ("features", name, *rest) if name in _MADE_UP and self.feature(name) is None:
                own = translated(_MADE_UP[name])
                others = {fold_heading(guess[0].key[-1]) for guess in self.overview.guesses}
                is_used = self.feature(own) or fold_heading(own) in others - {name}
                if not is_used and first.value != {"column": name}:
                    return setting._replace(key=("features", own, *rest))
        return setting

    def _on_first_day(self, setting: Setting) -> Setting:
        """Ages are counted on the day of the first meeting, which the sign-ups cannot know."""
        match setting.key:
            case ("features", _, "on") if self._meets:
                return Setting(setting.key, self._meets.isoformat())
        return setting

    @cached_property
    def doubles(self) -> list[Sequence[int]]:
        """Those that have not been found to be different people."""
        rows = self.overview.rows
        return [
            group
            for group in self.overview.doubles
            if different_people([rows[place] for place in group]) not in self._keys
        ]

    @cached_property
    def items(self) -> list[Item]:
        """In the order in which they are best settled."""
        return list(self._items())

    def _items(self) -> Iterator[Item]:
        features = self.overview.features
        guessed = {guess[0].key for guess in self.guesses}
        used = {feature.column for feature in features} | {self.overview.id_column}
        used |= {*self.inputs.household, *self.inputs.settings().get("eligible", ())}
        for upload in (self.inputs.pool, *self.inputs.later):
            if lacking := sum(heading in used and not own for heading, own in upload.columns):
                yield Item("columns", upload.name, lacking)
        unguessed = [one for one in features if ("features", one.name) not in guessed]
        yield from (Item(feature.needs, feature.name) for feature in unguessed if feature.needs)
        if self.overview.same_ids:
            yield Item("same-id", size=len(self.overview.same_ids))
        if self.fates["no-id"]:
            yield Item("no-id", size=self.fates["no-id"])
        for gap in ("unlisted", "unreadable", "outside", "blank"):
            for feature in unguessed:
                if gap in feature.unsettled:
                    yield Item(gap, feature.name, len(feature.gaps[gap]))
        if self.doubles:
            yield Item("doubles", size=len(self.doubles))
        if any(feature.has_quotas for feature in features):
            yield from (Item("no-quotas", one.name) for one in features if not one.has_quotas)

    @cached_property
    def misfits(self) -> list[Decision]:
        """The decisions that name what is gone, or an id that several people now have."""
        return [decision for decision in self.inputs.decisions if not self._fits(decision)]

    def _fits(self, decision: Decision) -> bool:
        if decision.key in ON_ROWS:
            return all(map(self._finds_row, decision.value))
        match decision.key:
            case ("eligible", heading):
                return fold_heading(heading) in self._headings
            case ("features", name, "values", value):
                return self._has_values(name, [value])
            case ("features", name, "bands"):
                return self._has_values(name, list(decision.value))
        return True

    def _finds_row(self, entry: Mapping[str, Any]) -> bool:
        if "column" in entry and fold_heading(entry["column"]) not in self._headings:
            return False
        if "row" not in entry:
            return len(self._rows_by_id.get(fold(entry["id"]), ())) == 1
        person = self._id_at.get((entry.get("file", ""), entry["row"]))
        return person is not None and fold(entry.get("id", person)) == fold(person)

    def _has_values(self, name: str, values: Sequence[str]) -> bool:
        feature = self.feature(name)
        if feature is None or not feature.has_quotas:
            return True
        return set(map(fold, values)) <= set(map(fold, [*feature.values, *feature.counts]))

    def feature(self, name: str) -> Feature | None:
        features = self.overview.features
        return next((one for one in features if fold_heading(one.name) == fold_heading(name)), None)

    def unused(self) -> list[str]:
        """The headings of the questions that could be features, and play no part."""
        used = {feature.column for feature in self.overview.features}
        used |= {*self.inputs.settings().get("eligible", ())}
        questions = self.overview.questions
        return [
            one.heading for one in questions if one.style != "other" and one.heading not in used
        ]

    def without_chance(self, file: str) -> int:
        """How many people of one file the earlier decisions or the quotas give no chance."""
        rows = (row for row in self.overview.rows if row.file.startswith(file))
        return sum(row.fate in ("ineligible", "excluded", "no-seat") for row in rows)

    def not_meeting(self, heading: str, answers: Sequence[str]) -> int:
        """How many rows have none of these answers to a question."""
        allowed = set(map(fold, answers))
        questions = (one for one in self.overview.questions if fold(one.heading) == fold(heading))
        given = (answer for question in questions for answer in question.answers)
        return sum(answer.people for answer in given if fold(answer.text) not in allowed)

    def besides(self, faults: Sequence[Fault]) -> list[Fault]:
        """Those of the faults or notes that the agenda does not stand for."""
        return [fault for fault in faults if as_message(fault.message).code not in _ON_THE_AGENDA]

    @cached_property
    def _headings(self) -> set[str]:
        return set(map(fold_heading, self.overview.headings))

    @cached_property
    def _rows_by_id(self) -> dict[str, set[tuple[str, ...]]]:
        """The different rows that have each id."""
        rows: dict[str, set[tuple[str, ...]]] = {}
        for row in self.overview.rows:
            rows.setdefault(fold(row.id), set()).add(row.cells)
        return rows

    @cached_property
    def _id_at(self) -> dict[tuple[str, int], str]:
        return {(row.file, row.number): row.id for row in self.overview.rows}
