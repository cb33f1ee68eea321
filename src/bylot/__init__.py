"""Select citizens' assemblies by lot.

The public API is what `__all__` lists. Each name is imported on first use, so that `bylot --help`
never waits for NumPy or Numba.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bylot.cluster import connect
    from bylot.errors import BylotError, Fault, InputError, NoPanelError, TimeLimitError
    from bylot.findings import Comparison, Measure, Outcome, Study
    from bylot.methods.checking import check
    from bylot.methods.counting import count, count_steps
    from bylot.methods.feasible import check_feasible
    from bylot.methods.registry import prepare
    from bylot.methods.sampler import Sampler
    from bylot.problem import Problem, Quota
    from bylot.progress import Progress, Work
    from bylot.records.committing import commit, read_plan
    from bylot.records.lotteries import lottery
    from bylot.records.picking import pick
    from bylot.records.replacing import replace
    from bylot.records.saving import check_free, write_result
    from bylot.records.verifying import verify
    from bylot.report.comparing import render_comparison
    from bylot.report.descriptions import METHODS, MethodDescription, describe_method
    from bylot.report.document import render_report
    from bylot.report.strips import plot_chances
    from bylot.report.study import render_study
    from bylot.results import (
        Chances,
        Check,
        Conflict,
        Count,
        Draw,
        Lottery,
        Pick,
        Plan,
        Repair,
        Replacement,
        Sample,
        Verification,
    )
    from bylot.study.comparing import compare
    from bylot.study.running import run_study
    from bylot.tables import (
        publish_file,
        read_problem,
        read_targets,
        write_repair,
    )
    from bylot.tables.columns import read_columns
    from bylot.tables.percentages import read_percentages
    from bylot.tables.repaired import write_quotas
    from bylot.tables.settings import read_settings

__version__ = "0.1.0"

__all__ = [
    "METHODS",
    "BylotError",
    "Chances",
    "Check",
    "Comparison",
    "Conflict",
    "Count",
    "Draw",
    "Fault",
    "InputError",
    "Lottery",
    "Measure",
    "MethodDescription",
    "NoPanelError",
    "Outcome",
    "Pick",
    "Plan",
    "Problem",
    "Progress",
    "Quota",
    "Repair",
    "Replacement",
    "Sample",
    "Sampler",
    "Study",
    "TimeLimitError",
    "Verification",
    "Work",
    "check",
    "check_feasible",
    "check_free",
    "commit",
    "compare",
    "connect",
    "count",
    "count_steps",
    "describe_method",
    "lottery",
    "pick",
    "plot_chances",
    "prepare",
    "publish_file",
    "read_columns",
    "read_percentages",
    "read_plan",
    "read_problem",
    "read_settings",
    "read_targets",
    "render_comparison",
    "render_report",
    "render_study",
    "replace",
    "run_study",
    "verify",
    "write_quotas",
    "write_repair",
    "write_result",
]

_HOMES = {
    "cluster": ["connect"],
    "errors": ["BylotError", "Fault", "InputError", "NoPanelError", "TimeLimitError"],
    "findings": ["Comparison", "Measure", "Outcome", "Study"],
    "methods.checking": ["check"],
    "methods.counting": ["count", "count_steps"],
    "methods.feasible": ["check_feasible"],
    "methods.registry": ["prepare"],
    "methods.sampler": ["Sampler"],
    "problem": ["Problem", "Quota"],
    "progress": ["Progress", "Work"],
    "records.committing": ["commit", "read_plan"],
    "records.lotteries": ["lottery"],
    "records.picking": ["pick"],
    "records.saving": ["check_free", "write_result"],
    "records.verifying": ["verify"],
    "records.replacing": ["replace"],
    "report.comparing": ["render_comparison"],
    "report.descriptions": ["METHODS", "MethodDescription", "describe_method"],
    "report.document": ["render_report"],
    "report.strips": ["plot_chances"],
    "report.study": ["render_study"],
    "results": [
        "Chances",
        "Check",
        "Conflict",
        "Count",
        "Draw",
        "Lottery",
        "Pick",
        "Plan",
        "Repair",
        "Replacement",
        "Sample",
        "Verification",
    ],
    "study.comparing": ["compare"],
    "study.running": ["run_study"],
    "tables": [
        "publish_file",
        "read_problem",
        "read_targets",
        "write_repair",
    ],
    "tables.columns": ["read_columns"],
    "tables.percentages": ["read_percentages"],
    "tables.repaired": ["write_quotas"],
    "tables.settings": ["read_settings"],
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"bylot.{home}"), name)
        raise AttributeError(f"module 'bylot' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
