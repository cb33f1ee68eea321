"""The rules of style that no linter knows."""

import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
SOURCE = sorted([*(ROOT / "src").rglob("*.py"), *(ROOT / "auditor").rglob("*.py")])


def packs_assignments(node):
    """Whether it is `a = b = x` or `a, b = x, y`, other than a swap."""
    if not isinstance(node, ast.Assign):
        return False
    if len(node.targets) > 1:
        return True
    if not isinstance(node.targets[0], ast.Tuple) or not isinstance(node.value, ast.Tuple):
        return False
    left = list(map(ast.unparse, node.targets[0].elts))
    right = list(map(ast.unparse, node.value.elts))
    return left != right[::-1]


def imports_a_private_name(node):
    if not isinstance(node, ast.ImportFrom):
        return False
    return any(name.name.startswith("_") and not name.name.endswith("__") for name in node.names)


@pytest.mark.parametrize("breaks", [packs_assignments, imports_a_private_name])
def test_the_source_keeps_the_rule(breaks):
    found = [
        f"{path.relative_to(ROOT)}:{node.lineno}"
        for path in SOURCE
        for node in ast.walk(ast.parse(path.read_bytes()))
        if breaks(node)
    ]
    assert found == []


@pytest.mark.parametrize(
    ("breaks", "bad", "good"),
    [
        (packs_assignments, "a, b = x, y", "a[i], a[j] = a[j], a[i]"),
        (packs_assignments, "a = b = 0", "a, b = divmod(x, y)"),
        (imports_a_private_name, "from a import _b", "from a import b, __version__"),
    ],
)
def test_a_rule_tells_bad_code_from_good(breaks, bad, good):
    assert breaks(ast.parse(bad).body[0])
    assert not breaks(ast.parse(good).body[0])
