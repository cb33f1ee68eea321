"""The manual's commands, typed as its reader would."""

import re
import shlex
from pathlib import Path

import pytest

DOCS = Path(__file__).parents[2] / "docs"


@pytest.fixture
def follow(cli, tmp_path, monkeypatch):
    """Run a page's commands, and give their exit statuses."""
    monkeypatch.chdir(tmp_path)

    def run(page):
        text = (DOCS / page).read_text("utf-8")
        statuses = []
        for block in re.findall(r"```sh\n(.*?)```", text, re.S):
            for line in block.strip().splitlines():
                program, *arguments = shlex.split(line)
                if program == "cd":
                    monkeypatch.chdir(*arguments)
                else:
                    statuses.append(cli(*arguments).status)
        return statuses

    return run


def test_the_tutorial_runs_and_only_the_seat_that_cannot_be_filled_fails(follow):
    assert follow("tutorial/first-assembly.md") == [0] * 7 + [3, 0]
    rows = Path("third/withdrawn.csv").read_text("utf-8-sig").splitlines()[1:]
    assert [row.split(",")[0] for row in rows] == ["V013", "V027", "V034", "V095"]
    assert follow("how-to/replace.md") == [0]


def test_the_guides_to_quotas_run(cli, follow):
    cli("example", ".")
    assert follow("how-to/prepare-files.md") == [0, 0]
    assert follow("how-to/repair-quotas.md") == [0, 3, 0]


def test_the_guides_to_a_public_draw_run(cli, follow):
    cli("example", ".")
    assert follow("how-to/draw-in-public.md") == [0] * 4
    assert follow("how-to/verify.md") == [0]
    assert follow("how-to/lottery.md") == [0] * 5
