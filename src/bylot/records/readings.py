"""Reading a pool and its quotas as the plan or record that was made from them read them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from bylot.core.canonical.fingerprint import Fingerprint
from bylot.core.errors import InputError
from bylot.core.limits import MOST_SEATS
from bylot.core.problem import Problem
from bylot.core.stored import require
from bylot.files.formats.source import StrPath
from bylot.files.readers import read_problem
from bylot.procedure.plan import StoredPlan
from bylot.records.record import Record


@dataclass(frozen=True, slots=True)
class Files:
    """A pool and its quotas, with the options that the user gave for reading them."""

    pool: StrPath
    quotas: StrPath
    size: int | None
    id_column: str | None
    household: str | Sequence[str]
    pool_sheet: str | None
    quota_sheet: str | None
    encoding: str | None

    def read(self) -> Problem:
        return read_problem(
            self.pool,
            self.quotas,
            self.size,
            id_column=self.id_column,
            household=self.household,
            pool_sheet=self.pool_sheet,
            quota_sheet=self.quota_sheet,
            encoding=self.encoding,
        )


def problem_for(
    document: StoredPlan | Record,
    files: Files,
    completed: Callable[[Problem], Problem] = lambda problem: problem,
) -> Problem:
    """The first reading that fits the document once it is `completed`, or else the first of all.

    Raises the first reading's `InputError` if none can be made.
    """
    require(1 <= document.problem.size <= MOST_SEATS, "Its number of seats is out of range.")
    problems = []
    errors = []
    for read in _readings(document, files):
        try:
            problem = read()
        except InputError as error:
            errors.append(error)
            continue
        if not document.problem.differences(Fingerprint.of(completed(problem))):
            return problem
        problems.append(problem)
    if not problems:
        raise errors[0]
    return problems[0]


def _readings(document: StoredPlan | Record, files: Files) -> Iterator[Callable[[], Problem]]:
    """Every way in which the files may have been read for this document, the likeliest first.

    A reading that only earlier releases made belongs here too, for the `document.format` that they
    wrote. The recorded options fill in for any that the user did not give.
    """
    recorded = document.problem
    usual = replace(
        files,
        size=recorded.size if files.size is None else files.size,
        id_column=files.id_column or recorded.id_column,
        household=files.household or recorded.household,
    )
    yield usual.read
    if files.id_column is None and recorded.id_column == "id":
        # A replacement's table adds the column "id" to a pool that has none.
        yield replace(usual, id_column=None).read
