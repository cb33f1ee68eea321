"""A result's folder appears whole or not at all."""

import os
import subprocess
import sys

import pytest
from records.town import Town, read_csv, said, write_csv

import bylot

# The process dies, with no chance to tidy up, at each call in turn that touches the disk.
KILLED = """
import os, sys
from pathlib import Path
import bylot

home = Path(sys.argv[1])
problem = bylot.read_problem(home / "pool.csv", home / "quotas.csv", 7, household="address")
draw = bylot.prepare(problem, threads=1).draw("1")
import bylot.records.result_folder, xlsxwriter

def mortal(call, calls):
    def called(*arguments):
        calls.pop() if calls else os._exit(9)
        return call(*arguments)
    return called

for turn in range(50):
    out = home / "runs" / str(turn) / "out"
    (out if sys.argv[2] == "True" else out.parent).mkdir(parents=True)
    if (child := os.fork()) == 0:
        calls = [None] * turn
        os.fsync, os.link = mortal(os.fsync, calls), mortal(os.link, calls)
        bylot.write_result(problem, draw, out, report="<p>")
        os._exit(0)
    if os.waitpid(child, 0)[1] == 0:
        break
"""


@pytest.mark.skipif(os.name != "posix", reason="needs fork")
@pytest.mark.parametrize("exists", [False, True], ids=["new folder", "empty folder"])
def test_a_run_killed_while_it_writes_leaves_no_result(town, exists):
    subprocess.run([sys.executable, "-c", KILLED, town.folder, str(exists)], check=True)
    *killed, whole = sorted((town.folder / "runs").iterdir(), key=lambda run: int(run.name))
    assert len(killed) >= 5
    assert town.verify(whole / "out").verified
    for run in killed:
        assert not list(run.rglob("record.json"))
        assert not list(run.rglob("*.csv")) or (exists and run in killed[-2:])
        with pytest.raises(bylot.InputError):
            town.verify(run / "out")


def test_a_result_is_not_saved_with_another_problem(town, samplers):
    write_csv(town.pool, read_csv(town.pool)[:-1])
    with pytest.raises(bylot.InputError, match="29 people"):
        town.save(samplers("maxent").draw("1"))
    assert not (town.folder / "out").exists()


def test_awkward_ids_and_names_stay_text_and_verify(town):
    header, *rows = read_csv(town.pool)
    for row, text in zip(
        rows, ["=1+1", "007", "<b>Zoë</b>", 'a,"b"', "@x", "-3", "ü"], strict=False
    ):
        row[0] = row[1] = text
    write_csv(town.pool, [header, *rows])
    sampler = town.sampler()
    made = bylot.lottery(sampler, 30, "=seed")
    out = town.save(made, "list")
    assert [bylot.pick(out, line).members for line in range(30)] == list(made.panels)
    assert ["'=1+1"] in [row[:1] for row in read_csv(out / "numbers.csv")]
    assert town.verify(out).verified
    assert town.verify(town.save(sampler.draw("1"))).verified


@pytest.mark.parametrize(
    "cell",
    ["x" * 40_000, "😀" * 20_000, "_x0041_x0042_", "_x0041\x01", "_x0041_xD800_"],
    ids=["long", "long emoji", "overlapping escapes", "control", "surrogate"],
)
def test_a_cell_that_the_workbook_cannot_hold_does_not_fail_the_folder(tmp_path, cell):
    town = Town.make(tmp_path).with_addresses(p20=cell)
    out = town.save(town.sampler().draw("1"))
    assert said(town.verify(out)) == ""
    other = town.with_addresses(p20=f"y{cell}").save(town.sampler().draw("1"), "other")
    (other / "panel.xlsx").replace(out / "panel.xlsx")
    assert "panel.xlsx" in said(town.with_addresses(p20=cell).verify(out))
