"""The rules of style that no linter knows."""

import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
SOURCE = sorted([*(ROOT / "src").rglob("*.py"), *(ROOT / "auditor").rglob("*.py")])
NOT_EVERYWHERE = {
    *("sys.platform", "os.name", "os.uname", "platform", "sys.executable"),
    *("ctypes", "fcntl", "msvcrt", "resource", "shlex", "winreg", "os.kill", "os.link"),
}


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


def asks_for_the_system(node):
    """Whether it tests which system this is, or uses what `core.system` offers for them all."""
    if isinstance(node, ast.Import):
        return any(name.name in NOT_EVERYWHERE for name in node.names)
    if isinstance(node, ast.ImportFrom):
        names = (node.module, *(f"{node.module}.{name.name}" for name in node.names))
        return not NOT_EVERYWHERE.isdisjoint(names)
    if isinstance(node, ast.Call) and ast.unparse(node.func) in ("hasattr", "getattr"):
        return ast.unparse(node.args[0]) in ("os", "signal", "socket", "subprocess", "sys")
    return isinstance(node, ast.Attribute) and ast.unparse(node) in NOT_EVERYWHERE


def leaves_the_encoding_open(node):
    """Whether it takes text in the system's own encoding, which on Windows is not UTF-8."""
    if not isinstance(node, ast.Call) or any(word.arg == "encoding" for word in node.keywords):
        return False
    name = ast.unparse(node.func)
    modes = [word.value for word in node.args if isinstance(word, ast.Constant)]
    is_opening = name == "open" or (name.endswith(".open") and len(modes) == len(node.args))
    return bool(
        (is_opening and not any("b" in str(mode) for mode in modes))
        or (name.endswith(".read_text") and not node.args)
        or (name.endswith(".write_text") and len(node.args) < 2)
        or (name.startswith("subprocess.") and any(word.arg == "text" for word in node.keywords))
    )


RULES = [packs_assignments, imports_a_private_name, asks_for_the_system, leaves_the_encoding_open]


@pytest.fixture(scope="module")
def nodes():
    trees = {path.relative_to(ROOT).as_posix(): ast.parse(path.read_bytes()) for path in SOURCE}
    return [(file, node) for file, tree in trees.items() for node in ast.walk(tree)]


@pytest.mark.parametrize("breaks", RULES)
def test_the_source_keeps_the_rule(nodes, breaks):
    found = [
        f"{file}:{node.lineno}"
        for file, node in nodes
        if breaks(node) and (breaks, file) != (asks_for_the_system, "src/bylot/core/system.py")
    ]
    assert found == []


@pytest.mark.parametrize(
    ("breaks", "bad", "good"),
    [
        (packs_assignments, "a, b = x, y", "a[i], a[j] = a[j], a[i]"),
        (packs_assignments, "a = b = 0", "a, b = divmod(x, y)"),
        (imports_a_private_name, "from a import _b", "from a import b, __version__"),
        (asks_for_the_system, "if os.name == 'nt': pass", "if path.name == 'nt': pass"),
        (asks_for_the_system, "from sys import platform", "from sys import argv"),
        (asks_for_the_system, "import resource", "import importlib.resources"),
        (asks_for_the_system, "hasattr(os, 'nice')", "hasattr(value, 'render')"),
        (leaves_the_encoding_open, "path.read_text()", "path.read_text('utf-8')"),
        (leaves_the_encoding_open, "path.write_text(a)", "path.write_text(a, encoding='utf-8')"),
        (leaves_the_encoding_open, "(a / b).open('w')", "(a / b).open('wb')"),
        (leaves_the_encoding_open, "subprocess.run(a, text=True)", "subprocess.run(a)"),
    ],
)
def test_a_rule_tells_bad_code_from_good(breaks, bad, good):
    assert any(map(breaks, ast.walk(ast.parse(bad))))
    assert not any(map(breaks, ast.walk(ast.parse(good))))
