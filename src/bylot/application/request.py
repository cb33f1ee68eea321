"""A user's request, and the reading of its files."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeVar

import bylot
from bylot.application.shell import Shell
from bylot.core.messages import Fault, Message

_Result = TypeVar("_Result")

_DEFAULT_METHOD = "maxent"
_SHARED_METHODS = ("legacy", "maximin", "leximin", "nash")
"""Those that the Sortition Foundation's settings know by the same name."""


@dataclass(frozen=True, kw_only=True)
class Request:
    """The files and options as the user gave them.

    A plan, or else a settings file, fills in the options that are left out.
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

    problem: bylot.Problem
    method: str = _DEFAULT_METHOD
    targets: dict[str, float] | None = None
    gap: float | None = None
    approximate: bool = False
    procedure: str | None = None
    reserves: int | None = None
    plan: bylot.Plan | None = None
    seed: str | None = None


def read(request: Request, shell: Shell) -> Setup:
    """Read every file that the request names. Raises `InputError`."""
    plan = None if request.plan_file is None else bylot.read_plan(request.plan_file)
    if plan is not None:
        request = _with_plan(request, plan)
    elif request.settings is not None:
        request = _with_settings(request, request.settings, shell)
    problem = _read_problem(request, plan or request.panel)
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
        approximate=request.approximate,
        procedure=request.procedure,
        reserves=request.reserves,
        plan=plan,
        seed=request.seed,
    )


def _read_problem(request: Request, earlier: bylot.Plan | str | Path | None) -> bylot.Problem:
    if earlier is None:
        return _with_files(request, bylot.read_problem)
    from bylot.records.readings import Files, problem_after

    return problem_after(earlier, _with_files(request, Files.of))


def _with_files(request: Request, function: Callable[..., _Result]) -> _Result:
    """Call a function that takes the arguments of `read_problem`."""
    return function(
        request.pool,
        request.quotas,
        request.size,
        id_column=request.id_column,
        household=request.household,
        pool_sheet=request.pool_sheet,
        quota_sheet=request.quota_sheet,
        encoding=request.encoding,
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
