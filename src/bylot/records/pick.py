"""The panel on the line that the public has chosen."""

import operator
from pathlib import Path

from bylot.core.canonical.folding import fold
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.core.problem import Problem
from bylot.core.results import Panel, Pick
from bylot.core.stored import DamagedError
from bylot.files.formats.source import StrPath
from bylot.files.readers import read_table
from bylot.procedure.plan import StoredPlan
from bylot.records.documents import RECORD, damaged, find_document, read_document
from bylot.records.lotteries import lines_digest
from bylot.records.record import Record
from bylot.records.row_order import require_order


def pick(folder: StrPath, number: int | str, problem: Problem | None = None) -> Pick:
    """Take the panel on one line of a saved lottery.

    The list must have the digest that its record states. That does not show that the list is
    honest, which takes `verify`.

    Parameters
    ----------
    folder : path
        Where `write_result` saved the lottery.
    number : int or str
        The line, counted from 0. Text may have spaces and leading zeros, as dice are read out.
    problem : Problem, optional
        The lottery's problem. With it, the members are spelt and ordered as in that pool.

    Returns
    -------
    Pick
        The panel. `write_result` saves it as it does a draw, ready for `replace`.

    Raises
    ------
    InputError
        If there is no such line, the folder holds no lottery, the list or its record was changed,
        or `problem` is another one, or has its rows under other ids.

    Examples
    --------
    >>> lottery = bylot.lottery(bylot.prepare(problem), 10, seed="1")
    >>> bylot.write_result(problem, lottery, "list")
    >>> picked = bylot.pick("list", 7, problem)
    >>> picked.members == lottery.panels[7]
    True
    """
    file = find_document(folder, RECORD)
    try:
        record = Record.parse_intact(read_document(file))
        plan = record.read_plan()
    except DamagedError as error:
        raise InputError(damaged(error, file)) from None
    if record.kind != "lottery":
        raise InputError(
            Fault.of(Message("not-a-lottery", kind=record.kind_in_words), str(file.parent))
        )
    panels = _read_list(file.with_name("lottery.csv"), record)
    line = _line(number, len(panels))
    members = panels[line]
    if problem is not None:
        StoredPlan.parse(record.plan).fitted(problem, Message("result-name.lottery"))
        require_order(record.order, problem)
        seated = set(map(fold, members))
        members = tuple(person for person in problem.ids if fold(person) in seated)
    return Pick(
        members=members,
        number=line,
        lines=len(panels),
        seed=record.seed,
        method=record.method,
        exact=record.exact,
        plan=plan,
        _earlier=record.chain(),
    )


def _read_list(path: Path, record: Record) -> list[Panel]:
    rows = read_table(path, ["number", "member 1"]).rows
    numbered = {row[0].strip().lstrip("0") or "0": row[1:] for row in rows}
    panels = [numbered.get(str(line), ()) for line in range(len(rows))]
    if lines_digest(panels) != record.lines_digest:
        raise InputError(Fault.of(Message("other-list"), str(path)))
    return panels


def _line(number: int | str, lines: int) -> int:
    """The line that `number` names. Spaces in it do not count."""
    last = str(lines - 1)
    first = "0" * len(last)
    text = str(number) if isinstance(number, str | bool | float) else str(operator.index(number))
    text = "".join(text.split())
    if not text.isdecimal() or len(text) > 100:
        raise InputError(Fault.of(Message("bad-number", text=text, first=first, last=last)))
    if int(text) >= lines:
        raise InputError(Fault.of(Message("no-such-line", text=text, first=first, last=last)))
    return int(text)
