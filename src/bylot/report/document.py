"""The report of a draw, a replacement, a lottery or a pick."""

import numpy as np

from bylot import __version__
from bylot.core import beacon
from bylot.core.cover import Cover
from bylot.core.errors import InputError
from bylot.core.language_choice import chosen_language
from bylot.core.messages import Fault, Message
from bylot.core.messages.language import speaking
from bylot.core.problem import Problem
from bylot.core.report_page import checksum
from bylot.core.results import Chances, Count, Draw, Lottery, Pick, Replacement, earlier_data
from bylot.core.system import command_line
from bylot.report import figures
from bylot.report.balance import balances, mismatch
from bylot.report.descriptions import describe_method
from bylot.report.page import render
from bylot.report.reserves import reserve_tables
from bylot.report.spread import spread, ticks

_KINDS = {Replacement: "replacement", Draw: "draw", Lottery: "lottery", Pick: "pick"}


def render_report(
    problem: Problem,
    result: Draw | Replacement | Lottery | Pick,
    *,
    count: Count | None = None,
    chances: Chances | None = None,
    cover: Cover | None = None,
    language: str | None = None,
    rehearsal: bool = False,
) -> str:
    """One self-contained HTML page that explains a result to the public.

    It has the members' ids, but none of their other cells, and names nobody else. The same
    arguments give the same text. `verify` checks its facts.

    Parameters
    ----------
    problem : Problem
        What the result was drawn from. Its `name`, `organiser` and `date` head the page.
    result : Draw, Replacement, Lottery or Pick
        What to explain.
    count : Count, optional
        Adds a section on how many panels meet the quotas.
    chances : Chances, optional
        Adds a section on people's chances. Take them from the sampler that made the result. The
        report of a replacement has neither section.
    cover : Cover, optional
        Adds how well the reserves cover, if there are any.
    language : str, optional
        A code such as "de", "fr" or "es". By default the page is in English.
    rehearsal : bool, default False
        Marks the page as no result, and leaves out its members, its seed and its digest.

    Returns
    -------
    str
        The page, which `write_result` can save beside the result.

    Raises
    ------
    InputError
        If the result or the chances are from another problem, or the chances from another method,
        or if there is no such language.

    Examples
    --------
    >>> draw = bylot.prepare(problem).draw(seed="1")
    >>> page = bylot.render_report(problem, draw)
    >>> draw.plan.digest in page
    True
    >>> bylot.write_result(problem, draw, "panel", report=page)
    """
    with speaking(chosen_language(language)):
        page = _page(problem, result, count, chances, cover, rehearsal)
    return page.replace("<body>", f'<body data-checksum="{checksum(page)}">', 1)


def _page(
    problem: Problem,
    result: Draw | Replacement | Lottery | Pick,
    count: Count | None,
    chances: Chances | None,
    cover: Cover | None,
    rehearsal: bool,
) -> str:
    assembly = problem
    kind = _kind(result)
    newcomers = 0
    empty = 0
    first_record = None
    if isinstance(result, Replacement):
        newcomers = len(set(result.problem.ids).difference(problem.ids))
        problem = result.problem
        empty = result.empty
        if result.first_draw_recorded:
            first_record = next(iter(earlier_data(result)), None)
        count = None
        chances = None
    if chances is not None:
        _check_chances(problem, result.method, chances)
    panels = result.panels if isinstance(result, Lottery) else [result.members]
    tables = balances(problem, panels, empty)
    by_method = None if chances is None else spread(chances)
    in_list = spread(_list_chances(problem, result)) if isinstance(result, Lottery) else None
    spreads = [each for each in (in_list, by_method) if each is not None]
    beacon_round = result.plan.beacon_round
    return render(
        "report.html",
        kind=kind,
        rehearsal=rehearsal,
        assembly=assembly,
        result=result,
        problem=problem,
        people=len(problem.ids),
        newcomers=newcomers,
        empty=empty,
        households=len(set(problem.households.tolist())) < len(problem.ids),
        method=describe_method(result.method),
        balances=tables,
        reserve_rows=reserve_tables(problem, result) if isinstance(result, Draw) else {},
        cover=cover,
        barred=_barred(problem),
        first_record=first_record,
        beacon_time=beacon.shown_time,
        beacon_address=beacon_round and beacon.address_of(beacon_round),
        count=count,
        magnitude=None if count is None else figures.magnitude(count),
        chances=chances,
        by_method=by_method,
        in_list=in_list,
        ticks=ticks(*spreads) if spreads else None,
        arguments=_arguments(problem),
        version=__version__,
        percent=figures.percent,
        share=figures.share,
        chance=figures.chance,
        points=figures.points,
    )


def _barred(problem: Problem) -> int:
    """How many people have a value that may have no seat."""
    closed = np.array([quota.max == 0 for quota in problem.quotas])
    return int(closed[problem.codes].any(axis=1).sum())


def _kind(result: object) -> str:
    for kind, name in _KINDS.items():
        if isinstance(result, kind):
            return name
    raise InputError(Fault.of(Message("bad-result", type=type(result).__name__)))


def _check_chances(problem: Problem, method: str, chances: Chances) -> None:
    if chances.method != method:
        message = Message("other-chances.method", found=chances.method, method=method)
    elif not _same_people(problem, chances.ids):
        message = Message("other-chances.pool")
    elif round(float(chances.estimate.sum())) != problem.size:
        message = Message("other-chances.seats")
    else:
        return
    raise InputError(Fault.of(message))


def _same_people(problem: Problem, ids: tuple[str, ...]) -> bool:
    return ids == problem.ids or set(ids) == set(problem.ids)


def _list_chances(problem: Problem, lottery: Lottery) -> Chances:
    """The chances in the list, which have no margin of error."""
    if not _same_people(problem, lottery.ids):
        raise mismatch(Message("mismatch.people"))
    return Chances(
        ids=lottery.ids,
        estimate=lottery.chances,
        low=lottery.chances,
        high=lottery.chances,
        target=None,
        never=(),
        always=(),
        method=lottery.method,
        exact=True,
        seed=None,
        panels=0,
        effective_size=0,
    )


def _arguments(problem: Problem) -> str:
    """What makes a command read the same problem."""
    words = ["POOL", "QUOTAS", "--size", str(problem.size)]
    if problem.id_column is not None:
        words += ["--id", problem.id_column]
    if problem.household_columns:
        words += ["--household", ",".join(problem.household_columns)]
    return command_line(words)
