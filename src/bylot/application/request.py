"""A user's request, and the reading of its files."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

import bylot
from bylot.application.shell import Shell
from bylot.core.messages import Fault, Message
from bylot.core.spelling import suggestion

if TYPE_CHECKING:
    from bylot import Plan, Problem
    from bylot.files.assembly.description import Assembly
    from bylot.files.inputs import Files

_DEFAULT_METHOD = "maxent"
_SHARED_METHODS = ("legacy", "maximin", "leximin", "nash")
"""Those that the Sortition Foundation's settings know by the same name."""


@dataclass(frozen=True, kw_only=True)
class Request:
    """The files and options as the user gave them.

    Options that are left out come from a plan, or else from a settings file, and then from an
    assembly's file.
    """

    pool: str | Path
    quotas: str | Path | None = None
    """Without it, `pool` is an assembly's file."""
    size: int | None = None
    id_column: str | None = None
    household: Sequence[str] = ()
    pool_sheet: str | None = None
    quota_sheet: str | None = None
    encoding: str | None = None
    settings: str | None = None
    plan_file: str | None = None
    panel: str | Path | None = None
    """A saved result that this request follows. The files are read as they were for it."""
    method: str | None = None
    targets: str | Path | None = None
    targets_sheet: str | None = None
    gap: float | None = None
    slack: int | None = None
    approximate: bool = False
    procedure: str | None = None
    reserves: int | None = None
    seed: str | None = None
    out: str | None = None
    """The folder for the result. If it is taken, the request is refused before any work."""
    takes_method: bool = True
    takes_seed: bool = True
    """An action that has no use for a method or a seed does not take one from the settings."""


@dataclass(frozen=True, kw_only=True)
class Setup:
    """A request whose files have been read, and whose options are all decided."""

    problem: Problem
    method: str = _DEFAULT_METHOD
    targets: dict[str, float] | None = None
    gap: float | None = None
    slack: int | None = None
    approximate: bool = False
    procedure: str | None = None
    reserves: int | None = None
    plan: Plan | None = None
    seed: str | None = None


def read(request: Request, shell: Shell) -> Setup:
    """Read every file that the request names. Raises `InputError`."""
    plan = None if request.plan_file is None else bylot.read_plan(request.plan_file)
    if plan is None:
        request, files = settled(request, shell)
    else:
        request = _with_plan(request, plan)
        files = files_of(request)
    problem = _read_problem(files, plan or request.panel)
    for note in problem.notes:
        shell.note(note)
    targets = _read_targets(request, problem)
    if request.out is not None:
        bylot.check_free(request.out, plan)
    return Setup(
        problem=problem,
        method=_DEFAULT_METHOD if request.method is None else request.method,
        targets=targets,
        gap=request.gap,
        slack=request.slack,
        approximate=request.approximate,
        procedure=request.procedure,
        reserves=request.reserves,
        plan=plan,
        seed=request.seed,
    )


def settled(request: Request, shell: Shell) -> tuple[Request, Files]:
    """The request with all that its settings and its assembly's file add, and its files."""
    if request.settings is not None:
        request = _with_settings(request, request.settings, shell)
    files = files_of(request)
    return request if files.assembly is None else _with_assembly(request, files.assembly), files


def files_of(request: Request) -> Files:
    """The request's files, unread but for an assembly's own. Raises `InputError`."""
    from bylot.files.inputs import Files

    return Files.of(
        request.pool,
        request.quotas,
        request.size,
        request.id_column,
        request.household,
        request.pool_sheet,
        request.quota_sheet,
        request.encoding,
    )


def _read_problem(files: Files, earlier: bylot.Plan | str | Path | None) -> bylot.Problem:
    if earlier is None:
        return files.read()
    from bylot.records.readings import problem_after

    return problem_after(earlier, files)


def _with_assembly(request: Request, assembly: Assembly) -> Request:
    """The options that concern the lot. Those that concern the reading go with the files."""
    if assembly.method is not None and assembly.method not in bylot.METHODS:
        hint = suggestion(assembly.method, list(bylot.METHODS), "methods")
        message = Message("unknown-method.in-assembly", method=assembly.method, suggestion=hint)
        raise bylot.InputError(assembly.lines.fault(message, "method"))
    return replace(
        request,
        method=request.method or assembly.method,
        reserves=assembly.reserves if request.reserves is None else request.reserves,
    )


def _with_plan(request: Request, plan: bylot.Plan) -> Request:
    if request.seed is None:
        if plan.seed_source:
            raise bylot.InputError(Fault.of(Message("no-seed.sourced", source=plan.seed_source)))
        raise bylot.InputError(Fault.of(Message("no-seed.unsourced")))
    return replace(
        request,
        size=plan.size if request.size is None else request.size,
        id_column=request.id_column or plan.id_column,
        household=request.household or plan.household,
        method=request.method or plan.method,
    )


def _with_settings(request: Request, path: str, shell: Shell) -> Request:
    settings = bylot.read_settings(path)
    for note in settings.notes:
        shell.note(note)
    taken = []
    if request.id_column is None and settings.id_column is not None:
        request = replace(request, id_column=settings.id_column)
        taken.append(Message("settings-used.id", column=settings.id_column))
    if not request.household and settings.household:
        request = replace(request, household=settings.household)
        taken.append(Message("settings-used.household", columns=",".join(settings.household)))
    if request.takes_method and request.method is None and settings.method is not None:
        if settings.method == "diversimax":
            raise bylot.InputError(Fault.of(Message("unknown-method.diversimax"), path))
        if settings.method not in _SHARED_METHODS:
            message = Message(
                "unknown-method.in-settings", method=settings.method, methods=_SHARED_METHODS
            )
            raise bylot.InputError(Fault.of(message, path))
        request = replace(request, method=settings.method)
        taken.append(Message("settings-used.method", method=settings.method))
    if request.takes_seed and request.seed is None and settings.seed is not None:
        request = replace(request, seed=settings.seed)
        taken.append(Message("settings-used.seed", seed=settings.seed))
    if taken:
        shell.note(Fault.of(Message("settings-used", options=taken), path))
    return request


def _read_targets(request: Request, problem: bylot.Problem) -> dict[str, float] | None:
    if request.targets is not None:
        return bylot.read_targets(
            request.targets, problem, sheet=request.targets_sheet, encoding=request.encoding
        )
    if request.targets_sheet is not None:
        raise bylot.InputError(Fault.of(Message("no-targets.for-sheet")))
    return None
