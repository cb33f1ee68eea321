"""The engine of each procedure. Nothing else differs between them."""

from bylot.core.canonical.coded import Coded
from bylot.core.progress import Run
from bylot.procedure.tree.plan import TreePlan
from bylot.procedure.tries.chunks import TryEngine
from bylot.procedure.tries.engine import Engine
from bylot.procedure.tries.plan import TriesPlan

EnginePlan = TriesPlan | TreePlan

PLAN_OF: dict[str, type[EnginePlan]] = {"bylot-1": TriesPlan, "bylot-2": TreePlan}
"""What a route's `tries` are under each procedure."""


def procedure_of(plan: EnginePlan | None) -> str:
    """The procedure whose plan this is. One with no tries is bylot-1."""
    return "bylot-2" if isinstance(plan, TreePlan) else "bylot-1"


def build_engine(coded: Coded, plan: EnginePlan, run: Run) -> TryEngine:
    """Rebuild everything from a plan. One that could not give its law raises ValueError."""
    if isinstance(plan, TriesPlan):
        return Engine.build(coded, plan, run)
    from bylot.procedure.tree.engine import TreeEngine  # Most draws need not wait for it.

    return TreeEngine(coded, plan, run)
