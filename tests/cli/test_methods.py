import csv
import re

import pytest

from bylot.cli.draw import _LAWS
from bylot.methods.registry import _METHODS

COMMANDS = [["draw"], ["sample", "--panels", 2], ["chances"]]


def test_every_method_is_in_the_help_and_has_a_description(cli):
    words = re.findall(r"[\w-]+", re.sub(r"-\n\s*", "-", cli("draw", "--help").out))
    assert set(_METHODS) <= set(words) & set(_LAWS)


def test_only_maxent_is_said_to_make_panels_equally_likely(cli, village):
    ran = cli("draw", *village.arguments, "--method", "legacy")
    assert ran.status == 0
    assert "Method: legacy (exact: seats were filled one at a time" in ran.out
    assert [method for method, law in _LAWS.items() if "equally" in law] == ["maxent"]


@pytest.mark.parametrize("command", COMMANDS)
def test_an_option_of_another_method_is_refused(cli, village, tmp_path, command):
    targets = tmp_path / "targets.csv"
    targets.write_text(cli("chances", *village.arguments, "--method", "legacy").out)
    ran = cli(*command, *village.arguments, "--gap", 0.1, "--targets", targets)
    assert (ran.status, ran.out) == (2, "")
    assert "not take --gap" in ran.err
    assert "not take --targets" in ran.err


@pytest.mark.parametrize("command", COMMANDS)
def test_a_bad_target_is_reported_at_its_cell(cli, village, tmp_path, command):
    targets = tmp_path / "targets.csv"
    targets.write_text("id,chance\np1,1.5\n")
    ran = cli(*command, *village.arguments, "--method", "fair", "--targets", targets)
    assert (ran.status, ran.out) == (2, "")
    assert 'targets.csv, row 2, column "chance": "1.5" is not between 0 and 1' in ran.err


def test_the_output_of_chances_serves_as_targets(cli, village, tmp_path):
    targets = tmp_path / "targets.csv"
    targets.write_text(cli("chances", *village.arguments, "--method", "nash").out)
    ran = cli("chances", *village.arguments, "--method", "fair", "--targets", targets)
    given, used = (
        list(csv.DictReader(text.splitlines())) for text in (targets.read_text(), ran.out)
    )
    assert [float(row["target"]) for row in used] == pytest.approx(
        [float(row["chance"]) for row in given], abs=1e-6
    )
