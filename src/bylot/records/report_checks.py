"""Whether the facts that `report.html` shows are those of the record and the files.

Nothing here knows the page's wording, layout or language, so every release's report can be checked.
Specification: record-format.md, "The report".
"""

import json
from collections.abc import Iterator
from pathlib import Path

from bylot.core.limits import MOST_RECORD_MEGABYTES
from bylot.core.messages import Fault, Message
from bylot.core.problem import Problem
from bylot.core.report_page import checksum, visible
from bylot.core.results import Lottery
from bylot.files.table import abridged
from bylot.records.audit import Audit
from bylot.records.record import Record
from bylot.records.report_markup import Element, ForeignMarkupError, read_body
from bylot.records.report_tables import TABLES, spelling, table_differences, whole_number

_FIRST_FORMAT = 3
"""Reports have marked their facts since records and plans have had this format."""
_NEEDLESS = (None, 0, (), "")
"""A page need not show a fact that has such a value."""


def check_report(
    file: Path, record: Record, problem: Problem, lottery: Lottery | None, audit: Audit
) -> None:
    """Compare the page with a record that has been replayed, and for a lottery with its list."""
    page = _read(file)
    if page is None:
        audit.faults.append(Fault.of(Message("other-report.unread"), str(file)))
        return
    if "data-checksum=" not in page and "data-fact=" not in page:
        # `write_result` takes any page, so this cannot be a fault.
        is_old = max(record.format, record.plan["format"]) < _FIRST_FORMAT
        audit.unchecked.append(Message("unchecked.report" if is_old else "unchecked.other-page"))
        return
    try:
        body = read_body(page)
    except ForeignMarkupError as error:
        audit.faults.append(Fault.of(Message("other-report.markup", markup=str(error)), str(file)))
        return
    differences = list(dict.fromkeys(_differences(body, record, problem, lottery)))
    if not differences and checksum(page) != body.attributes["data-checksum"]:
        differences = [Message("other-report.edited")]
    audit.faults += abridged([Fault.of(message, str(file)) for message in differences])
    if not differences:
        audit.checked.append(Message("checked.report"))
        audit.unchecked.append(Message("unchecked.report-words"))


def _read(file: Path) -> str | None:
    try:
        if file.is_file() and file.stat().st_size <= MOST_RECORD_MEGABYTES << 20:
            return file.read_text("utf-8-sig")
    except (OSError, ValueError):
        pass
    return None


def _differences(
    body: Element, record: Record, problem: Problem, lottery: Lottery | None
) -> Iterator[Message]:
    marked: dict[str, list[Element]] = {}
    for element in body.within():
        if (name := element.attributes.get("data-fact")) is not None:
            marked.setdefault(name, []).append(element)
    rows = sum(len(list(table.within("tr"))) - 1 for table in marked.get("balance", ()))
    facts = _facts(record, problem) | {"quotas": rows}
    if lottery is not None:
        facts["unlisted"] = len(lottery.unlisted)
    for name in sorted(marked.keys() - facts.keys() - {"feature", *TABLES}):
        yield Message("other-report.markup", markup=f'data-fact="{name}"')
    for name, true in facts.items():
        elements = marked.get(name, [])
        fact = Message(f"report-fact.{name}")
        # Within a sentence, the text beside a fact could change how it reads.
        stands_alone = any(element.tag in ("dd", "ul") for element in elements)
        if not stands_alone and true not in _NEEDLESS and name != "unlisted":
            yield Message("other-report.missing", fact=fact)
        for element in elements:
            yield from _compare(element, true, fact)
    for members in marked.get("members", ()):
        items = members.within("li")
        new = [item.text for item in items if "new" in item.attributes.get("class", "").split()]
        yield from _compare_people(new, record.new or (), Message("report-fact.new"))
    yield from table_differences(marked, record, problem, lottery)


def _facts(record: Record, problem: Problem) -> dict[str, object]:
    """By the name that marks each: a text, a number, some people, or None if there is none."""
    plan = record.read_plan()
    members = record.members
    return {
        "kind": record.kind,
        "digest": plan.digest,
        "seed": record.seed,
        "method-name": record.method,
        "exact": json.dumps(record.exact),
        "committed": json.dumps(plan.committed),
        "procedure": plan.procedure,
        "source": plan.seed_source,
        "seed-digits": plan.seed_digits,
        "beacon-round": plan.beacon_round,
        "seats": problem.size,
        "people": len(problem.ids),
        "empty": 0 if members is None else problem.size - len(members),
        "reserves": len(record.reserves or ()),
        "withdrawn": len(record.withdrawn or ()),
        "new-members": len(record.new or ()),
        "lines": plan.panels if record.kind in ("lottery", "pick") else None,
        "line": None if record.number is None else _line(record.number, plan.panels),
        "members": members or (),
        "new": record.new or (),
    }


def _line(number: int, lines: int | None) -> str:
    return str(number).zfill(len(str((lines or 1) - 1)))


def _compare(element: Element, true: object, fact: Message) -> Iterator[Message]:
    shown = element.text
    if isinstance(true, tuple):
        items = [item.text for item in element.within("li")]
        beside = [part for part in element.children if getattr(part, "tag", "") != "li"]
        items += [part if isinstance(part, str) else part.text for part in beside]
        yield from _compare_people([item for item in items if item.strip()], true, fact)
    elif true is None:
        yield Message("other-report.extra", fact=fact, shown=shown)
    elif whole_number(shown) != true and shown != visible(str(true)):
        yield Message("other-report.fact", fact=fact, shown=shown, true=str(true))


def _compare_people(shown: list[str], true: tuple[str, ...], fact: Message) -> Iterator[Message]:
    unmatched = {spelling(person): person for person in true}
    if extra := [person for person in shown if unmatched.pop(spelling(person), None) is None]:
        yield Message("other-report.extra-people", fact=fact, people=extra)
    if unmatched:
        yield Message("other-report.missing-people", fact=fact, people=list(unmatched.values()))
