"""The method `diverse`: uniform among the most varied valid panels."""

from bylot.core.canonical.form import canonical_form
from bylot.core.messages import Message
from bylot.core.problem import Problem
from bylot.core.progress import Run
from bylot.planning.existence import no_panel
from bylot.planning.pooling import choose_pooling
from bylot.procedure.diverse.law import DiverseLaw
from bylot.solver.highs import UndecidedError
from bylot.solver.vector_count import highest_vector_count


def diverse_law(problem: Problem, slack: int, run: Run) -> DiverseLaw:
    """The law of the panels whose vector count is within `slack` of the highest."""
    coded = canonical_form(problem).coded
    try:
        highest = highest_vector_count(coded, run)
    except UndecidedError:
        raise UndecidedError(Message("undecided.vector-count")) from None
    if highest is None:
        raise no_panel(problem, run)
    least = max(highest - slack, 1)
    run.note(Message("vector-count", highest=highest, least=least, size=coded.size))
    return DiverseLaw.of(choose_pooling(coded, least, run), highest)
