"""A folder of the first release goes on with its pool as that release read it."""

import json
import shutil
from pathlib import Path

import pytest
from web.serving import Server

from bylot.web.schema.run import Run
from bylot.web.store import load
from bylot.web.tasks.draw import draw
from bylot.web.tasks.verify import Claim, verify

HERE = Path(__file__).parent


def old_folder(root, case):
    """The frozen folder's first run, with other files and what that release drew from them."""
    made = HERE.parent / "records/misread" / case
    shutil.copytree(HERE / "format-1", root, ignore=shutil.ignore_patterns("draws"))
    pool = next(made.glob("pool.*"))
    members = json.loads((made / "draw/record.json").read_text())["members"]
    for number in "12":
        folder = root / "draws" / number
        folder.mkdir(parents=True)
        shutil.copy(pool, folder)
        shutil.copy(made / "quotas.csv", folder)
        run = json.loads((HERE / "format-1/draws" / number / "draw.json").read_text())
        run["inputs"] |= {"size": 4, "pool": {"file": pool.name, "name": pool.name, "sheet": None}}
        run["withdrew"] = members[:1] if run["parent"] else []
        (folder / "draw.json").write_text(json.dumps(run))
    shutil.copytree(made / "draw", root / "draws/1/result")
    shutil.copy(HERE / "format-1/draws/1/outcome.json", root / "draws/1")
    return members


@pytest.mark.parametrize("case", ["formatted-ids", "formatted-phones", "placeholders"])
def test_its_draw_verifies_and_takes_a_replacement(tmp_path, case):
    members = old_folder(tmp_path / "data", case)
    first, second = (tmp_path / "data/draws" / number for number in "12")
    run = load(Run, second / "draw.json")
    told = {}
    draw(told.update, second, run)
    record = json.loads((second / "result/record.json").read_text())
    assert set(members[1:]) < set(record["members"])
    for folder in (first, second):
        digest = record["earlier"][0]["plan_digest"]
        verify(told.update, Claim(folder / "result", run.inputs.request(folder), digests=[digest]))
        assert told["verification"].faults == ()


def test_it_opens(tmp_path):
    old_folder(tmp_path / "data", "formatted-ids")
    with Server(tmp_path / "data") as server:
        assert "Your panel of" in server.get("/draws/1").text
        assert "damaged" not in server.get("/").text
