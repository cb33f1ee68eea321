"""Setting up an assembly: its files, its quotas, and what is known about them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime
from typing import Any

import bylot
from bylot.core.messages.language import spoken
from bylot.web.jobs import Busy, Job, Jobs, Task
from bylot.web.messages import retold
from bylot.web.private_files import save
from bylot.web.schema.assembly import Assembly
from bylot.web.schema.inputs import Inputs
from bylot.web.store import Store
from bylot.web.tasks.compare import compare
from bylot.web.tasks.inputs import outlook, read

OWN_FILES = ("members.json", "letters.json")
"""What an assembly's folder holds beside its entry and its tables."""


class Outdated(Exception):
    """The assembly has changed since the form was shown, as in another tab."""


class Assemblies:
    """The caller holds `AppState.lock`."""

    def __init__(self, store: Store, jobs: Jobs) -> None:
        self._store = store
        self._jobs = jobs

    def create(
        self, ticket: str, inputs: Inputs, files: Mapping[str, bytes], **details: Any
    ) -> Assembly:
        """A new assembly, with further fields such as `name`, unless this form has made one."""
        for assembly in self._store.assemblies():
            if assembly.ticket == ticket:
                return assembly
        assembly = Assembly(
            self._store.next_assembly(), datetime.now(UTC), ticket, inputs, **details
        )
        self._store.add(assembly, {**files, **inputs.derived_files()})
        return assembly

    def change(self, assembly: Assembly, files: Mapping[str, bytes]) -> Assembly:
        """Save the assembly with these further files, and delete those that it no longer uses."""
        folder = self._store.home(assembly)
        inputs = assembly.inputs
        before = self._store.assembly(assembly.number)
        assembly = replace(assembly, version=before.version + 1)
        if inputs != before.inputs:
            self._jobs.forget(folder, "compare")
        elif (job := self._jobs.find("read", folder)) and job.state == "failed":
            self._jobs.forget(folder, "read")
        derived = inputs.derived_files()
        for name, content in {**files, **derived}.items():
            save(folder / name, content)
        self._store.update(assembly)
        tables = (upload.file for upload in (*inputs.uploads(), assembly.unedited) if upload)
        self._store.prune(assembly, *tables, *derived, *OWN_FILES)
        return assembly

    def as_shown(self, number: int, version: str) -> Assembly:
        """The assembly, if a form was made from its present state. Raises `Outdated`."""
        assembly = self._store.assembly(number)
        if version not in ("", str(assembly.version)):
            raise Outdated
        return assembly

    def reading(self, assembly: Assembly) -> Job:
        return self._job("read", read, assembly)

    def outlook(self, assembly: Assembly) -> Job | None:
        with suppress(Busy):
            return self._job("outlook", outlook, assembly)
        return None

    def check(self, assembly: Assembly) -> bylot.Check | None:
        """The most that is known so far about whether a panel exists."""
        folder = self._store.home(assembly)
        for queue in ("outlook", "read"):
            job = self._jobs.find(queue, folder)
            if job and job.arguments == (folder, assembly.inputs) and "check" in job.news:
                check: bylot.Check = job.news["check"]
                return check
        return None

    def impossible(self, assembly: Assembly) -> bool:
        check = self.check(assembly)
        return check is not None and not check.feasible

    def compare(self, assembly: Assembly) -> None:
        if (job := self.comparison(assembly)) and not job.active:
            self._jobs.forget(self._store.home(assembly), "compare")
        self._job("compare", compare, assembly, spoken().code)

    def comparison(self, assembly: Assembly) -> Job | None:
        return self._jobs.find("compare", self._store.home(assembly))

    def faults(self, assembly: Assembly, faults: Sequence[bylot.Fault]) -> tuple[bylot.Fault, ...]:
        inputs = assembly.inputs
        return retold(faults, self._store.home(assembly), *inputs.uploads())

    def _job(self, queue: str, task: Task, assembly: Assembly, *further: str) -> Job:
        """The job on the assembly as it now is, which is started if need be."""
        folder = self._store.home(assembly)
        arguments = (folder, assembly.inputs, *further)
        job = self._jobs.find(queue, folder)
        if job is None or job.arguments != arguments:
            return self._jobs.start(queue, folder, Job(task, arguments))
        return job
