"""The task that tries several methods on one pool."""

from dataclasses import replace
from pathlib import Path

import bylot
from bylot.core.messages import Message
from bylot.core.messages.language import speaking
from bylot.core.messages.languages import language_of
from bylot.web.schema.inputs import Inputs
from bylot.web.tasks import Tell

_COMPARED = ("maxent", "leximin", "goldilocks", "legacy", "fair-leximin", "fair-goldilocks")
_EACH_METHOD = 300.0  # Seconds.


def compare(tell: Tell, folder: Path, inputs: Inputs, language: str) -> None:
    """After each method, tell the "comparison" so far, its "plot" and its whole "page"."""
    problem = inputs.read(folder)
    outcomes: list[bylot.Outcome] = []
    for done, method in enumerate(_COMPARED):
        tell(
            progress=bylot.Progress(Message("trying-a-method", method=method), done, len(_COMPARED))
        )
        latest = bylot.compare(problem, [method], seed="compare", time_limit=_EACH_METHOD)
        outcomes += latest.outcomes
        outcomes.sort(key=lambda outcome: bylot.METHODS.index(outcome.method))
        methods = tuple(outcome.method for outcome in outcomes)
        whole = replace(latest, methods=methods, outcomes=tuple(outcomes))
        strips = {each.method: each.chances for each in outcomes if each.chances is not None}
        with speaking(language_of(language)):
            plot = bylot.plot_chances(strips, "png") if strips else None
        tell(
            comparison=[(each.method, dict(each.measures), each.notes) for each in outcomes],
            never=max((len(chances.never) for chances in strips.values()), default=0),
            plot=plot,
            page=bylot.render_comparison(problem, whole).encode(errors="replace"),
        )
