"""The manual's commands, typed as its reader would."""

import csv
import re
import shlex
from pathlib import Path

import pytest

DOCS = Path(__file__).parents[2] / "docs"


def rows(file):
    return list(csv.DictReader(Path(file).read_text("utf-8-sig").splitlines()))


def edit(path, change):
    """Put the lines marked + in place of each run of those marked -, or else at the end."""
    old, new = ("".join(f"{line[1:]}\n" for line in change if line[0] == sign) for sign in "-+")
    text = path.read_text("utf-8")
    assert f"\n{old}" in text
    path.write_text(text.replace(f"\n{old}", f"\n{new}") if old else text + new, "utf-8")


@pytest.fixture
def follow(cli, tmp_path, monkeypatch):
    """Run a page's commands, and give their exit statuses."""
    monkeypatch.chdir(tmp_path)

    def run(page):
        text = (DOCS / page).read_text("utf-8")
        statuses = []
        for kind, block in re.findall(r"```(sh|diff)\n(.*?)```", text, re.S):
            if kind == "diff":
                edit(Path("assembly.toml"), block.splitlines())
                continue
            for line in block.strip().splitlines():
                program, *arguments = shlex.split(line)
                if program == "cd":
                    monkeypatch.chdir(*arguments)
                else:
                    statuses.append(cli(*arguments).status)
        return statuses

    return run


def test_the_tutorial_runs_and_fails_only_before_the_decisions_and_the_repair(follow):
    assert follow("tutorial/first-assembly.md") == [0, 0, 0, 2, *[0] * 8, 3, 0]
    assert [row["Response ID"] for row in rows("third/withdrawn.csv")] == [
        "R1006",
        "R1044",
        "R1045",
        "R1063",
    ]
    features = ["gender", "age", "district", "education", "climate concern"]
    derived, tidy = (
        [[row[name] for name in features] for row in rows(file)]
        for file in ("tidy.csv", "pool.csv")
    )
    assert derived == tidy


def test_the_guide_to_replacing_runs(cli, follow):
    cli("example", ".")
    cli("quotas", "percentages.csv", "--size", "40", "--out", "our-quotas.csv")
    options = ("--size", "40", "--household", "address", "--seed", "4172 9035 8810")
    cli("draw", "pool.csv", "our-quotas.csv", *options, "--out", "draw")
    header, *rows = Path("draw/remaining.csv").read_bytes().splitlines(keepends=True)
    Path("stand-ins.csv").write_bytes(header + b"".join(rows[-12:]))
    Path("members.csv").write_bytes(Path("draw/selected.csv").read_bytes())
    assert follow("how-to/replace.md") == [0] * 4


def test_the_guides_to_quotas_run(cli, follow):
    cli("example", ".")
    assert follow("how-to/prepare-files.md") == [0, 0]
    assert follow("how-to/repair-quotas.md") == [0, 3, 0]


def test_the_guides_to_a_public_draw_run(cli, follow):
    cli("example", ".")
    assert follow("how-to/draw-in-public.md") == [0] * 4
    assert follow("how-to/verify.md") == [0]
    assert follow("how-to/lottery.md") == [0] * 5
