"""Checking a result against its record, its plan and the files that it was drawn from."""

import os
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import pairwise
from pathlib import Path

from bylot.core.canonical.fingerprint import Fingerprint
from bylot.core.canonical.folding import fold
from bylot.core.errors import InputError
from bylot.core.limits import MOST_SEATS
from bylot.core.messages import Fault
from bylot.core.messages.quoting import listed, quoted
from bylot.core.problem import Problem
from bylot.core.progress import Progress, Run
from bylot.core.results import Panel, Plan, Verification
from bylot.core.stored import DamagedError, require
from bylot.files.formats.source import StrPath
from bylot.files.readers import read_problem
from bylot.files.writers import panel_sheets
from bylot.methods.sampler import Sampler
from bylot.procedure.plan import StoredPlan
from bylot.records.chain import follows
from bylot.records.documents import PLAN, RECORD, damaged, find_document, read_document
from bylot.records.law_checks import remarks_on_law
from bylot.records.record import Record
from bylot.records.replay import Replayed, follow, replay
from bylot.records.sheets import lottery_sheets
from bylot.records.sitting import with_newcomers
from bylot.records.table_checks import check_tables

# With these faults the files were not read at all, which is no verdict on the record.
_UNREAD = {
    *("missing-file", "unreadable-file", "not-a-table", "empty-file", "swapped-files"),
    *("bad-encoding", "unknown-encoding", "which-sheet", "missing-sheet", "over-limit"),
    *("damaged-workbook", "locked-workbook"),
}


def verify(
    path: StrPath,
    pool: StrPath,
    quotas: StrPath,
    size: int | None = None,
    *,
    id_column: str | None = None,
    household: str | Sequence[str] = (),
    digest: str | None = None,
    pool_sheet: str | None = None,
    quota_sheet: str | None = None,
    encoding: str | None = None,
    threads: int | None = None,
    time_limit: float | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Verification:
    """Replay the result in a folder, and all that led up to it, from these files.

    `path` may also be a `record.json` alone, or a plan that has not been drawn from. Whatever
    differs is in the answer. `InputError` means that a file could not be read at all.

    The record knows its `size`, `id_column` and `household`; any that are given must lead to the
    same problem. `digest` is the published one, which the plan of the first record must have.
    """

    def read(made: Fingerprint) -> Problem:
        require(1 <= made.size <= MOST_SEATS, "Its number of seats is out of range.")

        def by(column: str | None) -> Problem:
            return read_problem(
                pool,
                quotas,
                made.size if size is None else size,
                id_column=column,
                household=household or made.household,
                pool_sheet=pool_sheet,
                quota_sheet=quota_sheet,
                encoding=encoding,
            )

        try:
            return by(id_column or made.id_column)
        except InputError as error:
            if id_column or made.id_column != "id" or error.faults[0].code in _UNREAD:
                raise
        return by(None)  # A replacement's table adds this column to a pool that has no ids.

    file = find_document(path, RECORD, PLAN)
    folder = Path(path) if file != Path(path) else None
    audit = _Audit(Run(threads, time_limit, progress), file, folder, digest)
    try:
        audit.check(read)
    except DamagedError as error:
        audit.faults.append(damaged(error, file))
    except InputError as error:
        if any(fault.code in _UNREAD or fault.code == "newer-format" for fault in error.faults):
            raise
        audit.faults += error.faults
    found = tuple(audit.faults), tuple(dict.fromkeys(audit.held)), tuple(dict.fromkeys(audit.open))
    return Verification(not audit.faults, *found, audit.kind, audit.plan, audit.seed)


@dataclass
class _Audit:
    run: Run
    file: Path
    folder: Path | None
    published: str | None
    faults: list[Fault] = field(default_factory=list)
    held: list[str] = field(default_factory=list)
    open: list[str] = field(default_factory=list)
    kind: str | None = None
    plan: Plan | None = None
    seed: str | None = None

    def check(self, read: Callable[[Fingerprint], Problem]) -> None:
        data = read_document(self.file)
        if self.file.name != RECORD and "kind" not in data:
            stored = StoredPlan.parse(data)
            self.kind = "plan"
            self.plan = stored.sealed()
            sampler = follow(read(stored.problem), self.plan, self.run)
            self.held.append("The plan is for this pool and these quotas.")
            self._remark(sampler)
            self._check_commitment(self.plan)
            return
        record = Record.parse(data)
        self.kind = record.kind
        self.plan = record.read_plan()
        self.seed = record.seed
        steps = [*map(Record.parse, record.earlier), replace(record, earlier=())]
        self._check_seals(steps)
        given = everyone = read(record.problem)
        if record.kind == "replacement" and len(given.ids) < record.problem.people:
            with suppress(InputError):
                everyone = with_newcomers(given, self.file.parent)
        if differences := record.problem.differences(Fingerprint.of(everyone)):
            advice = "Verify with the very files that it was made from."
            raise InputError(Fault("other-files", " ".join([*differences, advice])))
        self.held.append("The pool and the quotas are the ones that the record describes.")
        self._check_outsiders(steps, everyone, everyone.ids[len(given.ids) :])
        last = self._replay(steps, [everyone, given])
        self._check_folder(record, everyone, last)
        self._check_commitment(steps[0].read_plan())
        if record.kind == "replacement":
            self.open.append("A replacement's plan is not published before its seed.")

    def _check_outsiders(self, steps: list[Record], everyone: Problem, outsiders: Panel) -> None:
        """Those who are known only from the folder's tables may sit, but cannot have been drawn."""
        first = steps[0]
        # If they were in the first draw's pool, the pool given is just those who remained.
        pooled = first.new is None and not first.problem.differences(Fingerprint.of(everyone))
        drawn = {fold(one) for step in (steps[-1:] if pooled else steps) for one in step.new or ()}
        if added := [quoted(person) for person in outsiders if fold(person) in drawn]:
            self._fail(f"It draws {listed(added)}, who is not in the pool.")
        if outsiders:
            self.open.append(
                f"Warning: the pool lacks {listed(list(map(quoted, outsiders)))}. Their values "
                "were taken from the folder's own tables."
            )

    def _check_commitment(self, plan: Plan) -> None:
        if self.published is None and plan.committed:
            self.open.append(f"Compare the plan's digest, {plan.digest}, with the published one.")
        elif self.published is not None:
            if "".join(self.published.lower().split()) == plan.digest.replace(" ", ""):
                self.held.append("The plan has the published digest.")
            else:
                message = f"The plan's digest is {plan.digest}, which is not the one given."
                self.faults.append(Fault("other-plan", message))
        if not plan.committed:
            self.open.append("The plan was not committed before the seed existed.")
        self.open.append("No record can show that its seed was random, or that the pool is true.")

    def _check_seals(self, steps: list[Record]) -> None:
        """Each record agrees with itself and follows the one before it."""
        for step in steps:
            require(not step.earlier, "An earlier record may not have its own.")
            plan = step.read_plan()
            if plan.digest != step.plan_digest:  # Replaying a changed plan could take for ever.
                message = f"The {step.kind}'s plan was changed: its digest is now {plan.digest}."
                raise InputError(Fault("changed-record", message, str(self.file)))
            if step.sealed().digest != step.digest:
                self._fail(f"The {step.kind}'s record was changed after it was written.")
            if (step.method, step.exact) != (plan.method, plan.exact):
                self._fail(f"The {step.kind} claims another method or exactness than its plan.")
            own = StoredPlan.parse(step.plan).problem
            if step.kind != "replacement" and own.differences(step.problem):
                self._fail(f"The {step.kind} describes other files than its plan does.")
        require(steps[0].previous is None, "The record that it follows is missing.")
        require(steps[0].kind != "pick", "A pick must follow a lottery.")
        for before, step in pairwise(steps):
            require(step.previous == before.digest, "It does not follow the record before it.")
            if step.kind == "pick":
                same = (step.plan_digest, step.seed) == (before.plan_digest, before.seed)
                require(before.kind == "lottery" and same, "A pick must follow its lottery.")
                continue
            require(step.kind == "replacement", f"A {step.kind} cannot follow another record.")
            new = set(map(fold, step.new or ()))
            sitting = [person for person in step.members or () if fold(person) not in new]
            if not follows(before, sitting, step.withdrawn or ()):
                self._fail("A replacement does not start from the panel in the record before it.")
            once = {fold(person) for person in (*(before.members or ()), *(before.withdrawn or ()))}
            if barred := len(set(map(fold, step.withdrawn or ())) - once):
                self.open.append(f"Warning: it counts {barred:,} as withdrawn who had no seat.")
        if steps[0].kind == "replacement":
            self.open.append("The panel that the first replacement started from has no record.")

    def _replay(self, steps: list[Record], problems: list[Problem]) -> Replayed | None:
        """Replay each record that was made from one of these problems. The last one was."""
        known = [(Fingerprint.of(problem), problem) for problem in problems]
        done: Replayed | None = None
        for turn, step in enumerate(steps, 1):
            problem = next((p for found, p in known if not step.problem.differences(found)), None)
            if problem is None:
                why = " ".join(step.problem.differences(known[0][0]))
                message = (
                    f"Record {turn} of {len(steps)}, a {step.kind}, was made from other files and "
                    f"was not replayed. {why} Verify its own folder with its files."
                )
                if self.published is None:
                    self.open.append(f"Warning: {message}")
                else:  # Nothing then leads from the published plan to this panel.
                    self._fail(message)
                done = None
                continue
            done = replay(step, problem, done, self.run)
            self.held.append(done.sentence)
            if done.sampler is not None:
                self._remark(done.sampler)
                done = replace(done, sampler=None)  # Frees its table.
        return done

    def _remark(self, sampler: Sampler) -> None:
        if not self.faults:
            held, open_ = remarks_on_law(sampler, self.run)
            self.held += held
            self.open += open_

    def _check_folder(self, record: Record, problem: Problem, last: Replayed | None) -> None:
        if self.folder is None:
            self.open.append("No tables were checked, since only the record was named.")
            return
        if os.path.lexists(beside := self.folder / PLAN):
            try:
                same = StoredPlan.parse(read_document(beside)).sealed().digest == record.plan_digest
            except DamagedError:
                same = False
            if not same:
                self.faults.append(Fault("other-plan", "This is not its plan.", str(beside)))
        if last is not None and last.lottery is not None:
            sheets = lottery_sheets(problem, last.lottery)
            key = "id"
            workbook = "lottery.xlsx"
        else:
            spelt = {fold(person): person for person in problem.ids}
            groups = record.members or (), record.withdrawn or ()
            sheets = panel_sheets(problem, *([spelt[fold(one)] for one in ids] for ids in groups))
            key = problem.id_column or "id"
            workbook = "panel.xlsx"
        faults, compared, open_ = check_tables(self.folder, sheets, key, workbook)
        self.faults += faults
        self.open += open_
        if compared and not faults:
            self.held.append(f"The tables agree with the record: {listed(compared)}.")
        if (self.folder / "report.html").exists():
            self.open.append("report.html is an illustration, and was not checked.")

    def _fail(self, message: str) -> None:
        self.faults.append(Fault("changed-record", message, str(self.file)))
