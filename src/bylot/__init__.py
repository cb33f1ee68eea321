"""Select citizens' assemblies by lot.

The public API is what `__all__` lists. Each name is imported on first use, so that `bylot --help`
never waits for NumPy or Numba.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bylot.errors import BylotError, Fault, InputError, NoPanelError, TimeLimitError
    from bylot.methods.checking import check
    from bylot.methods.counting import count, count_steps
    from bylot.methods.registry import prepare
    from bylot.methods.sampler import Sampler
    from bylot.problem import Problem
    from bylot.progress import Progress
    from bylot.records.replacing import replace
    from bylot.report.descriptions import METHODS, MethodDescription, describe_method
    from bylot.report.document import render_report
    from bylot.report.strips import plot_chances
    from bylot.results import Chances, Check, Conflict, Count, Draw, Repair, Replacement, Sample
    from bylot.tables import (
        check_free,
        publish_file,
        read_problem,
        read_targets,
        write_repair,
        write_result,
    )
    from bylot.tables.percentages import read_percentages
    from bylot.tables.repaired import write_quotas
    from bylot.tables.settings import read_settings

__version__ = "0.1.0"

__all__ = [
    "METHODS",
    "BylotError",
    "Chances",
    "Check",
    "Conflict",
    "Count",
    "Draw",
    "Fault",
    "InputError",
    "MethodDescription",
    "NoPanelError",
    "Problem",
    "Progress",
    "Repair",
    "Replacement",
    "Sample",
    "Sampler",
    "TimeLimitError",
    "check",
    "check_free",
    "count",
    "count_steps",
    "describe_method",
    "plot_chances",
    "prepare",
    "publish_file",
    "read_percentages",
    "read_problem",
    "read_settings",
    "read_targets",
    "render_report",
    "replace",
    "write_quotas",
    "write_repair",
    "write_result",
]

_HOMES = {
    "errors": ["BylotError", "Fault", "InputError", "NoPanelError", "TimeLimitError"],
    "methods.checking": ["check"],
    "methods.counting": ["count", "count_steps"],
    "methods.registry": ["prepare"],
    "methods.sampler": ["Sampler"],
    "problem": ["Problem"],
    "progress": ["Progress"],
    "records.replacing": ["replace"],
    "report.descriptions": ["METHODS", "MethodDescription", "describe_method"],
    "report.document": ["render_report"],
    "report.strips": ["plot_chances"],
    "results": ["Chances", "Check", "Conflict", "Count", "Draw", "Repair", "Replacement", "Sample"],
    "tables": [
        "check_free",
        "publish_file",
        "read_problem",
        "read_targets",
        "write_repair",
        "write_result",
    ],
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
