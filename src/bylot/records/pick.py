"""The panel on the line that the public has chosen."""

import operator
from pathlib import Path

from bylot.core.canonical.folding import fold
from bylot.core.errors import InputError
from bylot.core.messages import Fault
from bylot.core.messages.quoting import quoted
from bylot.core.problem import Problem
from bylot.core.results import Panel, Pick
from bylot.core.stored import DamagedError
from bylot.files.formats.source import StrPath
from bylot.files.readers import read_table
from bylot.records.documents import RECORD, damaged, find_document, read_document
from bylot.records.lotteries import lines_digest
from bylot.records.record import Record


def pick(folder: StrPath, number: int | str, problem: Problem | None = None) -> Pick:
    """One line of the lottery in this folder, once the list is seen to match its record.

    That does not show that the list is honest, which takes `verify`. With the lottery's `problem`,
    the members are spelt and ordered as in that pool.
    """
    file = find_document(folder, RECORD)
    try:
        record = Record.parse_intact(read_document(file))
        plan = record.read_plan()
    except DamagedError as error:
        raise InputError(damaged(error, file)) from None
    if record.kind != "lottery":
        message = f"This holds a {record.kind}, not a lottery. Name the folder that lottery saved."
        raise InputError(Fault("not-a-lottery", message, str(file.parent)))
    panels = _read_list(file.with_name("lottery.csv"), record)
    line = _line(number, len(panels))
    members = panels[line]
    if problem is not None:
        record.problem.require_of(problem, "The lottery")
        seated = set(map(fold, members))
        members = tuple(person for person in problem.ids if fold(person) in seated)
    facts = record.seed, record.method, record.exact, plan
    return Pick(members, line, len(panels), *facts, record.chain())


def _read_list(path: Path, record: Record) -> list[Panel]:
    rows = read_table(path, ["number", "member 1"]).rows
    numbered = {row[0].strip().lstrip("0") or "0": row[1:] for row in rows}
    panels = [numbered.get(str(line), ()) for line in range(len(rows))]
    if lines_digest(panels) != record.lines_digest:
        message = "This is not the list that its record describes. Use the list as it was saved."
        raise InputError(Fault("other-list", message, str(path)))
    return panels


def _line(number: int | str, lines: int) -> int:
    digits = len(str(lines - 1))
    span = f"from {0:0{digits}} to {lines - 1}"
    text = str(number) if isinstance(number, str | bool | float) else str(operator.index(number))
    text = "".join(text.split())
    if not text.isdecimal() or len(text) > 100:
        message = f"{quoted(text)} is not a line's number. Give digits alone, {span}."
        raise InputError(Fault("bad-number", message))
    if int(text) >= lines:
        message = f"There is no line {text}: they run {span}. If dice gave it, roll them all again."
        raise InputError(Fault("no-such-line", message))
    return int(text)
