"""Foretell slow tries before a fair method's weights are fitted, since that is then slow too."""

from threadpoolctl import threadpool_limits

from bylot.core.arrays import FloatArray
from bylot.core.canonical.coded import Coded
from bylot.core.limits import LONG_WAIT
from bylot.core.messages import Message
from bylot.core.problem import Problem
from bylot.core.progress import Run
from bylot.planning.engines import EnginePlanner
from bylot.planning.forecast import hard_quotas, long_time
from bylot.planning.tries.planner import SMALL_POOL
from bylot.planning.weights.normal_model import normal_model
from bylot.planning.weights.target_marginals import TargetMarginals, whole_weights

_MODEL_ERROR = 8  # How many times too quick the table's model can be among few people.
_WEIGHT_BITS = 8


def warn_before_fitting(problem: Problem, face: Coded, targets: FloatArray, run: Run) -> None:
    """Note a long wait on a small, tight face, which must have a panel.

    The normal model's weights stand in for the fitted ones. No plan depends on this.
    """
    if face.size == 0 or face.people > SMALL_POOL:
        return
    with threadpool_limits(1):
        log_weights = normal_model(TargetMarginals(face, targets)).log_weights
    planner = EnginePlanner(face, whole_weights(log_weights, _WEIGHT_BITS), lambda _: None)
    if not planner.table.is_slow_and_plain(LONG_WAIT / _MODEL_ERROR):
        return
    seconds = planner.plan(1, run).panel_seconds
    if seconds > LONG_WAIT:
        advice = hard_quotas(problem, planner.costs, weighted=True)
        run.note(Message("forecast.after-fit", time=long_time(seconds), advice=advice))
