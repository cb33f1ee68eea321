"""What a plan or a record keeps of its problem: enough to know the files again, and no more."""

import hashlib
from dataclasses import dataclass

from bylot.core.arrays import IntArray
from bylot.core.canonical.digests import digest_of
from bylot.core.canonical.folding import fold
from bylot.core.canonical.form import canonical_form
from bylot.core.errors import InputError
from bylot.core.messages import Fault
from bylot.core.problem import Problem
from bylot.core.spelling import fold_heading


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
        coded = canonical_form(problem).coded
        quotas = [problem.quotas[place] for place in canonical_form(problem).quota_order]
        bounds = [
            [fold(quota.feature), fold(quota.value), min(quota.min, 2**53), min(quota.max, 2**53)]
            for quota in quotas
        ]
        return cls(
            coded.people,
            int(problem.size),
            problem.id_column and fold(problem.id_column),
            tuple(map(fold, problem.household_columns)),
            digest_of(sorted(map(fold, problem.ids))).hex(),
            _digest_of_numbers(coded.codes),
            digest_of(bounds).hex(),
            _digest_of_numbers(coded.households),
        )

    def require_of(self, problem: Problem, subject: str) -> "Fingerprint":
        """The problem's own fingerprint, or `InputError` if `subject` is for other files."""
        found = Fingerprint.of(problem)
        if differences := self.differences(found):
            advice = "Use the files and options that it was made with."
            said = " ".join([f"{subject} is for other files.", *differences, advice])
            raise InputError(Fault("other-files", said))
        return found

    def differences(self, found: "Fingerprint") -> list[str]:
        """A sentence for each way in which the files that were `found` are not these."""
        said = []
        if found.size != self.size:
            said.append(f"The number of seats is {found.size:,}, but was {self.size:,}.")
        if found.quotas != self.quotas:
            said.append("The quotas differ: a feature, a value, a minimum or a maximum.")
        if found.people != self.people:
            return [*said, f"The pool has {found.people:,} people, but had {self.people:,}."]
        if found.ids != self.ids:
            return [*said, "The pool's ids differ."]
        if found.values != self.values:
            order = "" if self.id_column else ", or its rows are in another order and have no ids"
            said.append(f"Someone in the pool has other values{order}.")
        if found.households != self.households:
            same = set(map(fold_heading, found.household)) == set(map(fold_heading, self.household))
            given = f"--household {','.join(self.household)}" if self.household else "no households"
            said.append("The households differ." if same else f"It was made with {given}.")
        return said


def _digest_of_numbers(numbers: IntArray) -> str:
    return hashlib.sha256(numbers.astype("<i8").tobytes()).hexdigest()
