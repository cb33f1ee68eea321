"""Using the lot: each run is noted before it starts, and its note outlives it."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import cast

from bylot.core.atomic import delete
from bylot.core.messages.language import spoken
from bylot.web.jobs import Busy, Job, Jobs, State
from bylot.web.messages import notice, retold
from bylot.web.minhash import alike
from bylot.web.schema.inputs import Upload
from bylot.web.schema.outcome import Outcome
from bylot.web.schema.run import Ending, Heading, Run
from bylot.web.store import Missing, Store, load
from bylot.web.tasks import draw, figures
from bylot.web.tasks.commitment import COMMITMENT


class Draws:
    """The caller holds `AppState.lock` to change anything."""

    def __init__(self, store: Store, jobs: Jobs) -> None:
        self._store = store
        self._jobs = jobs

    def with_ticket(self, ticket: str) -> Run | None:
        """The run that this form has started already."""
        return next((run for run in self._store.runs() if run.ticket == ticket), None)

    def sequel(self, run: Run, ticket: str) -> Run:
        """A new run on the same files, which is not yet noted, and is not committed."""
        fresh = replace(run, number=self._store.next_run(), started=datetime.now(UTC))
        return replace(fresh, ticket=ticket, line=None, ending=None, messages=(), terms=None)

    def start(self, run: Run, *sources: Path) -> Run:
        """Note the run with copies of its tables, which are in these folders, and begin it.

        A run that has terms and no seed commits its plan, and then waits for `take_seed`.
        """
        assert run.inputs is not None
        self._jobs.check_room(_queue(run))
        files = {}

        def copied(role: str, upload: Upload) -> Upload:
            name = role + Path(upload.file).suffix
            paths = [folder / upload.file for folder in sources]
            files[name] = next(filter(Path.exists, paths), paths[0]).read_bytes()
            return replace(upload, file=name)

        # A decision about a row may name its file.
        pool_stem = Path(run.inputs.pool.file).stem if run.inputs.decisions else "pool"
        inputs = replace(
            run.inputs,
            pool=copied(pool_stem, run.inputs.pool),
            quotas=run.inputs.quotas and copied("quotas", run.inputs.quotas),
        )
        for upload in (*inputs.later, *inputs.lookups):
            copied(Path(upload.file).stem, upload)
        files |= inputs.derived_files()
        run = replace(run, inputs=inputs, targets=run.targets and copied("targets", run.targets))
        run = replace(run, serial=self._next_serial(run), heading=self._heading(run))
        self._store.add(run, files)
        self._begin(run)
        return run

    def take_seed(self, number: int, seed: str) -> Run:
        """Note the seed and draw, if the run still waits for one. The first seed stands."""
        run = self._store.run(number)
        if self.state(run) == "waiting":
            self._jobs.check_room(_queue(run))
            run = replace(run, seed=seed, ending=None, messages=(), heading=self._heading(run))
            self._store.update(run)
            self._begin(run)
        return run

    def abandon(self, run: Run) -> None:
        """Give up a commitment that has no seed yet. It stays listed."""
        if self.state(run) == "waiting":
            self._store.update(replace(run, ending="abandoned"))

    def resume(self, run: Run) -> None:
        """Run it again with its own seed, which gives the result that it would have given."""
        if self.state(run) in ("cancelled", "failed", "interrupted"):
            self._jobs.check_room(_queue(run))
            run = replace(run, ending=None, messages=())
            self._store.update(run)
            self._begin(run)

    def job(self, run: Run) -> Job | None:
        return self._jobs.find(_queue(run), self._store.home(run))

    def state(self, run: Run) -> str:
        """An `Ending`, "running", or "waiting" for its seed. A deleted run keeps its ending."""
        if run.deleted:
            return run.ending or "done"
        job = self.job(run)
        running = job is not None and job.active  # Asked first, since the job may end meanwhile.
        folder = self._store.home(run)
        if (folder / "result").is_dir():
            return "done"
        if running:
            return "running"
        run = self._store.run(run.number)
        if run.seed is None and run.ending != "abandoned" and (folder / COMMITMENT).exists():
            return "waiting"
        return run.ending or "interrupted"

    def commitment(self, run: Run) -> Outcome | None:
        """What was committed, with the digest to publish, once the plan is saved."""
        return load(Outcome, self._store.home(run) / COMMITMENT)

    def outcome(self, run: Run) -> Outcome | None:
        if run.deleted or self.state(run) != "done":
            return None
        return load(Outcome, self._store.home(run) / "outcome.json")

    def of_people(self, sketch: str, assembly: int) -> list[Run]:
        """Every real run for a whole new panel, of this assembly or of much the same people."""
        runs = (run for run in self._store.runs() if run.kind not in ("replacement", "rehearsal"))
        return [run for run in runs if run.assembly == assembly or alike(run.people, sketch)]

    def rivals(self, run: Run) -> list[Run]:
        """The other runs that could have given what this one is for. A rehearsal has none."""
        if run.rehearsal:
            return []
        if run.kind == "replacement":
            family = self.following(run.parent)
        else:
            family = self.of_people(run.people, run.assembly)
        own = (run.number, run.parent)
        return [each for each in family if each.number not in own and each.parent != run.number]

    def of_assembly(self, assembly: int) -> list[Run]:
        """Its runs of every kind, rehearsals too."""
        return [run for run in self._store.runs() if run.assembly == assembly]

    def following(self, parent: int | None) -> list[Run]:
        """The picks from a lottery, or the replacements on a panel."""
        return [run for run in self._store.runs() if run.parent == parent]

    def measure(self, run: Run) -> None:
        """Begin whatever is still missing of the count, the chances and the report."""
        folder = self._store.home(run)
        outcome = self.outcome(run)
        wanted = {}
        if run.kind in ("draw", "lottery", "rehearsal") and not (folder / "steps.json").exists():
            wanted["count"] = Job(figures.steps, (folder, run), after=self._warm_up())
        if run.kind in ("draw", "rehearsal") and outcome and not (folder / "chances.json").exists():
            wanted["chances"] = Job(figures.chances, (folder, run, outcome))
        elif outcome and not (folder / "report.html").exists():
            wanted["chances"] = Job(draw.report, (folder, run, outcome))
        for queue, job in wanted.items():
            if not ((old := self._jobs.find(queue, folder)) and old.active):
                with suppress(Busy):  # The page offers to try again.
                    self._jobs.start(queue, folder, job)

    def warming_up(self) -> bool:
        job = self._warm_up()
        return job is not None and job.active

    def running(self) -> list[Run]:
        return [run for run in self._store.runs() if self.state(run) == "running"]

    def cancel(self, run: Run) -> None:
        """Stop the run. A result that exists already stays, and is shown."""
        folder = self._store.home(run)
        if self.state(run) == "running":
            self._jobs.cancel(folder, _queue(run))
            if self.state(run) != "done":
                self._jobs.cancel(folder)

    def delete(self, run: Run) -> None:
        """Delete the result and everything about people. That the run took place stays known."""
        if run.deleted:
            return
        self._jobs.forget(self._store.home(run))
        now = self.state(run)
        ending = cast(Ending, "abandoned" if now == "waiting" else now)
        stub = replace(run, ending=ending, deleted=datetime.now(UTC))
        stub = replace(stub, inputs=None, seed=None, targets=None, withdrew=(), messages=())
        self._store.update(stub)
        self._store.prune(stub)

    def _warm_up(self) -> Job | None:
        return self._jobs.find("draw", self._store.folder)

    def _next_serial(self, run: Run) -> int:
        same = (each for each in self.of_assembly(run.assembly) if each.kind == run.kind)
        return max((each.shown_number for each in same), default=0) + 1

    def _heading(self, run: Run) -> Heading:
        try:
            assembly = self._store.assembly(run.assembly)
        except Missing:
            return run.heading
        return Heading(assembly.name, assembly.organiser, assembly.meets, spoken().code)

    def _begin(self, run: Run) -> None:
        folder = self._store.home(run)
        job = Job(draw.draw, (folder, run), partial(self._ended, run))
        self._jobs.start(_queue(run), folder, job)
        self.measure(run)

    def _ended(self, run: Run, job: Job, state: State) -> None:
        assert run.inputs is not None
        folder = self._store.home(run)
        if (folder / "result").is_dir():
            self.measure(run)
            return
        if state == "done":  # The plan is committed, and its seed is still to come.
            return
        delete(folder / "outcome.json")
        rules = (Upload(name, "assembly.toml") for name in run.inputs.derived_files())
        faults = retold(job.faults, folder, *run.inputs.uploads(), *rules, run.targets)
        messages = tuple(map(notice, faults))
        self._store.update(replace(run, ending=cast(Ending, state), messages=messages))


def _queue(run: Run) -> str:
    """A pick is quick and has an audience, so it never waits behind a draw."""
    return "read" if run.kind == "pick" else "draw"
