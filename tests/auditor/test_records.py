"""The second verifier on whole results, and its independence."""

import ast
import io
import json
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import bylot
from auditor import bits, problems
from auditor.__main__ import main
from auditor.plans import follow, plan_digest
from auditor.rules import Refused
from auditor.verifier import verify
from bylot.core.canonical.folding import fold

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
DOCS = ROOT / "docs" / "reference"
SMALL = [HERE.parent / "records" / name for name in ("frozen", "frozen-apart", "frozen-bylot-2")]
FROZEN = sorted({path.parent for folder in SMALL for path in folder.glob("*/*/*.json")})
QUOTAS = """feature,value,min,max
Town,West,1,2
Town,East,1,2
Town,Ærø,0,9
Town,Far,1,1
Age,18 – 39,2,3
Age,40+,2,3
"""


def test_there_are_frozen_results():
    assert len(FROZEN) > 30


@pytest.fixture(scope="module")
def follow_once():
    """Many chains begin with the same draw."""
    known = {}

    def remembering(pool, plan, seed):
        key = repr((pool, plan, seed))
        known[key] = known.get(key) or follow(pool, plan, seed)
        return known[key]

    return remembering


@pytest.mark.parametrize("folder", FROZEN, ids=lambda folder: "/".join(folder.parts[-3:]))
def test_a_frozen_result_verifies(folder, follow_once, monkeypatch):
    monkeypatch.setattr("auditor.verifier.follow", follow_once)
    verify(folder, folder.parent / "pool.csv", folder.parent / "quotas.csv")


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    """Ids that sort otherwise as text, housemates, and someone whom every panel needs."""
    folder = tmp_path_factory.mktemp("files")
    rows = ["ID,town,age,home", "=Zoë,far,40+,"]
    for n in range(12):
        town = ["west", "EAST", "ærø", "West", "east"][n % 5]
        age = ["18-39", "40+"][n % 3 == 0]
        rows.append(f"P{n + 3},{town},{age},{f'{n // 2} Mill  Lane' * (n < 6)}")
    (folder / "pool.csv").write_text("\n".join(rows), "utf-8")
    (folder / "quotas.csv").write_text(QUOTAS, "utf-8")
    return folder / "pool.csv", folder / "quotas.csv"


@pytest.fixture(scope="module")
def problem(files):
    return bylot.read_problem(*files, 5, household="home")


def with_short_chunks(problem, sampler, folder, panels=None):
    """A sampler whose plan is quick to follow in plain Python."""
    bylot.commit(sampler, folder, seed_source="dice ⚂", panels=panels)
    plan = json.loads((folder / "plan.json").read_text())
    if plan["route"]:
        plan["route"]["tries"]["chunk"] = 50
    (folder / "plan.json").write_text(json.dumps(plan))
    return bylot.prepare(problem, plan=bylot.read_plan(folder))


@pytest.mark.parametrize("method", ["maxent", "fair", "leximin", "legacy"])
def test_draws_and_lotteries_verify(files, problem, tmp_path, method):
    targets = dict.fromkeys(problem.ids, 1 / 3) | {"=Zoë": 1} if method == "fair" else None
    sampler = bylot.prepare(problem, method, targets=targets)
    draw = with_short_chunks(problem, sampler, tmp_path / "draw").draw(" 4 é")
    bylot.write_result(problem, draw, tmp_path / "draw")
    verify(tmp_path / "draw", *files, draw.plan.digest)
    listed = bylot.lottery(with_short_chunks(problem, sampler, tmp_path / "list", 30), 30, "5")
    bylot.write_result(problem, listed, tmp_path / "list")
    verify(tmp_path / "list", *files, listed.plan.digest)


@pytest.fixture(scope="module")
def chain(problem, tmp_path_factory):
    """A lottery, a pick from it, and two replacements."""
    folder = tmp_path_factory.mktemp("chain")
    lottery = bylot.lottery(bylot.prepare(problem, "maximin"), 20, "1")
    bylot.write_result(problem, lottery, folder / "lottery")
    result = bylot.pick(folder / "lottery", "07", problem)
    last = folder / "pick"
    for method in ("legacy", "goldilocks"):
        bylot.write_result(problem, result, last)
        result = bylot.replace(problem, last, result.members[-2:], method=method, seed="2")
        last = folder / method
    bylot.write_result(problem, result, last)
    return folder


@pytest.mark.parametrize("name", ["lottery", "pick", "legacy", "goldilocks"])
def test_each_record_of_a_chain_verifies(files, chain, name):
    verify(chain / name, *files)


def test_an_outsider_may_sit_but_not_be_drawn(files, problem, chain, tmp_path):
    (tmp_path / "panel.csv").write_text("ID,town,age,home\nguest,West,40+,\n=Zoë,,,\n", "utf-8")
    result = bylot.replace(problem, tmp_path / "panel.csv", method="legacy", seed="1")
    bylot.write_result(problem, result, tmp_path / "sits")
    verify(tmp_path / "sits", *files)

    (tmp_path / "more.csv").write_text(files[0].read_text("utf-8") + "\nguest,far,40+,", "utf-8")
    larger = bylot.read_problem(tmp_path / "more.csv", files[1], 5, household="home")
    result = bylot.replace(larger, chain / "pick", ["=Zoë"], method="legacy", seed="1")
    bylot.write_result(larger, result, tmp_path / "drawn")
    with pytest.raises(Refused, match="not in the pool"):
        verify(tmp_path / "drawn", *files)


def resealed(record):
    previous = None
    for one in [*record["earlier"], record]:
        one |= {"plan_digest": plan_digest(one["plan"]), "previous": previous}
        own = {key: one[key] for key in one if key not in ("digest", "earlier")}
        previous = one["digest"] = bits.digest(own).hex()
    return record


@pytest.mark.parametrize(
    ("name", "path", "value", "reason"),
    [
        ("lottery", ["seed"], "2", "the list differs"),
        ("lottery", ["plan", "law", "shares", 0], 0.999, "do not sum to 1"),
        ("lottery", ["plan", "law", "columns", 0], [0, 0, 0, 0], "not a valid panel"),
        ("lottery", ["problem", "size"], 4, "other files"),
        ("pick", ["number"], 20, "no such line"),
        ("pick", ["members", 0], "nobody", "the roster lists other people"),
        ("legacy", ["plan", "law", "precedence", 0], 99, "precedence"),
        ("legacy", ["withdrawn"], [], "the roster lists other people"),
        ("pick", ["earlier", 0, "lines_digest"], "0", "the list differs"),
        ("goldilocks", ["earlier", 0, "lines_digest"], "0", "the plan is for another panel"),
    ],
)
def test_both_refuse_a_resealed_forgery(files, chain, tmp_path, name, path, value, reason):
    record = part = json.loads((chain / name / "record.json").read_text())
    for key in path[:-1]:
        part = part[key]
    part[path[-1]] = value
    (tmp_path / "record.json").write_text(json.dumps(resealed(record)))
    with pytest.raises(Refused, match=reason):
        verify(tmp_path, *files)
    assert not bylot.verify(tmp_path, *files).verified


@pytest.mark.parametrize("table", ["pick/selected", "lottery/lottery", "lottery/numbers"])
def test_a_changed_table_is_refused(files, chain, tmp_path, table):
    path = shutil.copytree(chain, tmp_path / "copy") / f"{table}.csv"
    path.write_bytes(path.read_bytes().replace("Zoë".encode(), b"Zed", 1))
    with pytest.raises(Refused, match=path.name):
        verify(path.parent, *files)


def test_the_command_runs_with_no_installed_package(files, chain):
    command = [sys.executable, "-S", "-B", "-m", "auditor", chain / "goldilocks", *files]
    assert subprocess.run(command, cwd=ROOT).returncode == 0
    assert subprocess.run([*command, "0" * 40], cwd=ROOT).returncode == 5


@pytest.mark.parametrize(
    ("name", "content", "status", "words"),
    [
        ("pool.csv", None, 2, "pool.csv: No such file or directory."),
        ("pool.csv", b"", 2, "pool.csv is empty."),
        ("pool.csv", "id\nZoë".encode("cp1252"), 2, "pool.csv is not a CSV file in UTF-8."),
        ("pool.csv", b"id,town\n1\n", 2, "pool.csv has a row with more or fewer cells"),
        ("quotas.csv", b"feature;value;min;max\na;b;1;2\n", 2, "quotas.csv needs rows"),
        ("pick/record.json", None, 2, "pick is not a folder with a record.json"),
        ("pick/record.json", b"{", 5, "Not verified: record.json is not JSON."),
        ("pick/selected.csv", b"", 5, "Not verified: selected.csv differs."),
    ],
)
def test_a_file_that_cannot_be_read_is_named(
    files, chain, tmp_path, monkeypatch, capsys, name, content, status, words
):
    shutil.copytree(chain / "pick", tmp_path / "pick")
    for path in files:
        shutil.copy(path, tmp_path)
    monkeypatch.chdir(tmp_path)
    Path(name).unlink()
    if content is not None:
        Path(name).write_bytes(content)
    monkeypatch.setattr(sys, "argv", ["auditor", "pick", "pool.csv", "quotas.csv"])
    assert main() == status
    assert words in "".join(capsys.readouterr())


def test_a_verdict_is_printed_in_a_code_page_that_lacks_its_letters(monkeypatch):
    monkeypatch.setattr("auditor.__main__.verify", lambda *_: ["Not checked: 'Płeć'."])
    monkeypatch.setattr(sys, "argv", ["auditor", "pick", "pool.csv", "quotas.csv"])
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True))
    assert main() == 0
    assert rb"'P\u0142e\u0107'" in sys.stdout.buffer.getvalue()


def test_the_readmes_commands_end_as_it_says():
    page = (ROOT / "auditor" / "README.md").read_text("utf-8")
    examples = re.findall(r"^\$ python3 (.+)\n((?:[^$`].+\n)+)", page.replace("\\\n", ""), re.M)
    assert len(examples) == 3
    for arguments, printed in examples:
        command = [sys.executable, "-B", *shlex.split(arguments)]
        assert subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout == printed


def test_it_imports_the_standard_library_alone_but_for_the_beacons_signature():
    imported = set()
    for path in (ROOT / "auditor").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                imported.update(name.name for name in node.names)
            elif isinstance(node, ast.ImportFrom):
                imported.add(node.module)
    packages = {name.split(".")[0] for name in imported}
    assert packages - sys.stdlib_module_names == {"auditor", "py_ecc"}


def test_text_folds_alike():
    signs = map(chr, [*range(0x700), *range(0x1E00, 0x2300), *range(0xFE00, 0x10000)])
    texts = [f"A{sign} {sign}\u0307b" for sign in signs]
    texts += ["3.0", "3,50", "1,000", "2.0000", "-0.0", "٣.0", "3.٠", "- 1.0", "a - - b", "1.", ""]
    assert list(map(problems.fold, texts)) == list(map(fold, texts))


def test_the_documented_vectors_are_true():
    text = "".join(path.read_text("utf-8") for path in DOCS.glob("*.md"))
    stream = bits.Stream(bytes(32), "try", "1", 0)
    made = [f"{stream.word():016x}", stream.ticket(), stream.below(1000), stream.coin(0.5)]
    made.append(stream.choose([1, 2, 3], 6))
    assert re.findall(r"^\| \d\. [^|]+ \| `(\w+)` \|$", text, re.M) == [
        str(x).lower() for x in made
    ]
    assert bits.digest({"b": [1, 0.5, None], "a": "é", "c": True}).hex() in text


def test_a_frozen_chain_over_three_pools_verifies_given_its_earlier_folders(monkeypatch, capsys):
    monkeypatch.chdir(HERE.parent / "records" / "frozen-renumbered" / "format-2")
    command = ["auditor", "replacement", "pool.csv", "quotas.csv", "--earlier", "earlier/0"]
    monkeypatch.setattr(sys, "argv", command)
    assert main() == 5
    monkeypatch.setattr(sys, "argv", [*command, "--earlier", "earlier/1"])
    assert main() == 0
