"""What a plan or a record keeps of its problem (record-format.md, "Fingerprint").

It is enough to know the files again, and no more. It decides no panel.
"""

from dataclasses import dataclass

from bylot.core.canonical.digests import digest_of, digest_of_integers
from bylot.core.canonical.folding import fold, fold_heading
from bylot.core.canonical.form import canonical_form
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.core.problem import Problem

_LARGEST_BOUND = 2**53  # A digest takes numbers as doubles, which skip whole numbers above this.


@dataclass(frozen=True, slots=True)
class Fingerprint:
    """How to read the files, and a digest of each part, which no spelling or row order changes."""

    people: int
    size: int
    id_column: str | None
    household: tuple[str, ...]
    ids: str
    values: str
    quotas: str
    households: str

    @classmethod
    def of(cls, problem: Problem) -> "Fingerprint":
        form = canonical_form(problem)
        quotas = [problem.quotas[place] for place in form.quota_order]
        quota_rows = [
            [
                fold(quota.feature),
                fold(quota.value),
                min(quota.min, _LARGEST_BOUND),
                min(quota.max, _LARGEST_BOUND),
            ]
            for quota in quotas
        ]
        return cls(
            people=form.coded.people,
            size=int(problem.size),
            id_column=problem.id_column and fold(problem.id_column),
            household=tuple(map(fold, problem.household_columns)),
            ids=digest_of(sorted(map(fold, problem.ids))).hex(),
            values=digest_of_integers(form.coded.codes).hex(),
            quotas=digest_of(quota_rows).hex(),
            households=digest_of_integers(form.coded.households).hex(),
        )

    def require_of(self, problem: Problem, subject: Message) -> "Fingerprint":
        """The problem's own fingerprint, or `InputError` if `subject` is for other files."""
        found = Fingerprint.of(problem)
        if differences := self.differences(found):
            message = Message("other-files.fingerprint", subject=subject, differences=differences)
            raise InputError(Fault.of(message))
        return found

    def differences(self, found: "Fingerprint") -> list[Message]:
        """How the files that were `found` differ from these. They *fit* if the list is empty."""
        said = []
        if found.size != self.size:
            said.append(Message("difference.seats", found=found.size, stored=self.size))
        if found.quotas != self.quotas:
            said.append(Message("difference.quotas"))
        # With other people, the values and households differ as a matter of course.
        if found.people != self.people:
            return [*said, Message("difference.people", found=found.people, stored=self.people)]
        if found.ids != self.ids:
            return [*said, Message("difference.ids")]
        if found.values != self.values:
            said.append(Message("difference.values" if self.id_column else "difference.rows"))
        if found.households != self.households:
            said.append(self._household_difference(found))
        return said

    def _household_difference(self, found: "Fingerprint") -> Message:
        if set(map(fold_heading, found.household)) == set(map(fold_heading, self.household)):
            return Message("difference.households")
        if self.household:
            return Message("difference.household-columns", columns=",".join(self.household))
        return Message("difference.no-households")
