"""Select citizens' assemblies by lot.

The public API is what `__all__` lists. Each name is imported on first use, so that `bylot --help`
never waits for NumPy or Numba.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bylot.errors import BylotError, Fault, InputError, NoPanelError, TimeLimitError
    from bylot.methods.counting import count, count_steps
    from bylot.methods.registry import prepare
    from bylot.methods.sampler import Sampler
    from bylot.problem import Problem
    from bylot.progress import Progress
    from bylot.report import plot_chances
    from bylot.results import Chances, Count, Draw, Sample
    from bylot.tables import check_free, publish_file, read_problem, read_targets, write_result

__version__ = "0.1.0"

__all__ = [
    "BylotError",
    "Chances",
    "Count",
    "Draw",
    "Fault",
    "InputError",
    "NoPanelError",
    "Problem",
    "Progress",
    "Sample",
    "Sampler",
    "TimeLimitError",
    "check_free",
    "count",
    "count_steps",
    "plot_chances",
    "prepare",
    "publish_file",
    "read_problem",
    "read_targets",
    "write_result",
]

_HOMES = {
    "errors": ["BylotError", "Fault", "InputError", "NoPanelError", "TimeLimitError"],
    "methods.counting": ["count", "count_steps"],
    "methods.registry": ["prepare"],
    "methods.sampler": ["Sampler"],
    "problem": ["Problem"],
    "progress": ["Progress"],
    "report": ["plot_chances"],
    "results": ["Chances", "Count", "Draw", "Sample"],
    "tables": ["check_free", "publish_file", "read_problem", "read_targets", "write_result"],
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"bylot.{home}"), name)
        raise AttributeError(f"module 'bylot' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
