"""The catalogue against the source, since a rare message may never be made in a test."""

import ast
import re
from collections import Counter
from pathlib import Path
from string import Formatter

import bylot
from bylot.core.messages.catalogue import AREAS, CATALOGUE, SECTIONS

NODES = [
    (path, node)
    for path in sorted(Path(bylot.__file__).parent.rglob("*.py"))
    if path.parent.name != "english"
    for node in ast.walk(ast.parse(path.read_bytes()))
]


def calls(*names):
    for path, node in NODES:
        if isinstance(node, ast.Call) and ast.unparse(node.func).split(".")[-1] in names:
            yield f"{path.name}:{node.lineno}", node


def literals(node):
    """The texts that an expression can be, as far as they are written out."""
    if isinstance(node, ast.IfExp):
        return literals(node.body) + literals(node.orelse)
    return [node.value] if isinstance(node, ast.Constant) and isinstance(node.value, str) else []


def fields_of(template):
    for _, name, style, _ in Formatter().parse(template):
        if name and not name.startswith("--"):
            yield name
            yield from fields_of(style)


def test_no_key_is_in_the_catalogue_twice():
    keys = Counter(key for area in AREAS for name in SECTIONS for key in getattr(area, name, {}))
    assert [key for key, times in keys.items() if times > 1] == []


def test_every_message_that_is_made_has_an_entry_and_all_its_fields():
    checked = 0
    for place, call in calls("Message"):
        given = {keyword.arg for keyword in call.keywords}
        for key in literals(call.args[0]):
            assert key in CATALOGUE, place
            assert None in given or given >= set(fields_of(CATALOGUE[key].template)), place
            checked += 1
    assert checked > 200


def test_every_task_that_is_reported_has_an_entry():
    tasks = [key for _, call in calls("report") for one in call.args[:1] for key in literals(one)]
    assert len(tasks) > 10
    assert set(tasks) <= set(CATALOGUE)


def test_every_entry_is_used():
    named = {text for _, node in NODES for text in literals(node)}
    # A key may be put together, as in f"duration.{unit}".
    prefixes = tuple(
        node.values[0].value
        for _, node in NODES
        if isinstance(node, ast.JoinedStr)
        and re.fullmatch(r"[a-z][a-z.-]+[.-]", "".join(literals(node.values[0])))
    )
    assert [key for key in CATALOGUE if key not in named and not key.startswith(prefixes)] == []


def test_no_template_spells_out_a_flag():
    literal_text = {
        key: "".join(text for text, *_ in Formatter().parse(entry.template))
        for key, entry in CATALOGUE.items()
    }
    assert [key for key, text in literal_text.items() if re.search(r"--[a-z]", text)] == []


def test_no_fault_or_time_limit_is_worded_outside_the_catalogue():
    worded = [
        place
        for place, call in calls("Fault", "TimeLimitError", "UndecidedError")
        if any(isinstance(one, ast.JoinedStr) or " " in "".join(literals(one)) for one in call.args)
    ]
    assert worded == []
