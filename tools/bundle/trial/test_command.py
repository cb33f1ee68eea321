"""The bundle's command line, against the package that built it."""

import json
import subprocess
import sys

import pytest
from records.freeze import ROUND_1000
from unpacked import Visitor

FILES = ("demo/pool.csv", "demo/quotas.csv")
EXAMPLE = (*FILES, "--size", "40", "--household", "address")
SEED = 'Zoë & "friends" %PATH% $HOME'


@pytest.fixture(autouse=True)
def _example(organiser):
    organiser.run("example", "demo")


@pytest.mark.parametrize(
    "options",
    [
        "--reserves 10",
        "--procedure bylot-2",
        "--method leximin",
        "--method fair-leximin",
        "--method legacy",
    ],
)
def test_a_seed_gives_the_packages_panel_and_both_verify_it(organiser, options):
    def package(*arguments):
        command = [sys.executable, "-m", "bylot", *arguments]
        return subprocess.check_output(command, cwd=organiser.home)

    draw = ("draw", *EXAMPLE, *options.split(), "--seed", SEED, "--json")
    drawn = json.loads(organiser.run(*draw, "--out", "result").stdout)
    expected = json.loads(package(*draw))
    assert len(set(drawn["members"])) == 40
    assert drawn["members"] == expected["members"]
    assert drawn["seed"] == SEED
    organiser.run("verify", "result", *FILES)
    package("verify", "result", *FILES)


def test_it_checks_a_beacons_signature(organiser):
    organiser.run("commit", *EXAMPLE, "--beacon", "1000", "--out", "plan")
    draw = organiser.run("draw", *FILES, "--plan", "plan", "--seed", ROUND_1000, "--json")
    assert len(json.loads(draw.stdout)["members"]) == 40


def test_another_pythons_settings_and_packages_reach_neither_it_nor_its_workers(organiser):
    home = organiser.home
    version = "{}.{}".format(*sys.version_info)
    users_own = home / f".local/lib/python{version}/site-packages"
    for folder in (home, users_own):
        folder.mkdir(parents=True, exist_ok=True)
        for module in ("numpy", "usercustomize"):
            (folder / f"{module}.py").write_text("import os; os._exit(9)")
    organiser.environment |= {
        "PYTHONHOME": str(home),
        "PYTHONPATH": str(home),
        "NUMBA_CACHE_DIR": str(home),
        "MPLBACKEND": "absent",
    }
    methods = ("--methods", "maxent,legacy", "--panels", "100")
    organiser.run("compare", *EXAMPLE, *methods, "--out", "comparison")
    with organiser.launch() as (_, link):
        Visitor(link).draw_the_example()
