import json

import pytest

COMMANDS = [["draw"], ["sample", "--panels", 5], ["chances", "--panels", 200]]


@pytest.mark.parametrize("command", COMMANDS)
def test_the_warning_comes_with_the_option_and_only_then(cli, village, command):
    command = [*command, *village.arguments, "--seed", 1]
    asked = cli(*command, "--approximate")
    plain = cli(*command)
    assert (asked.status, plain.status) == (0, 0)
    assert "Warning: this result is approximate" in asked.err
    assert "approximate" not in (plain.out + plain.err).lower()


def test_an_approximate_panel_is_valid_and_labelled_wherever_it_goes(cli, village, tmp_path):
    command = ["draw", *village.arguments, "--seed", 1, "--approximate"]
    result = json.loads(cli(*command, "--json", "--out", tmp_path / "result").out)
    assert tuple(result["members"]) in village.panels()
    assert result["exact"] is False
    assert "approximate" in (tmp_path / "result" / "APPROXIMATE.txt").read_text()
    printed = cli(*command).out
    assert printed.startswith("Approximate panel")
    assert "equally likely" not in printed


def test_an_approximate_plot_is_labelled(cli, village, tmp_path):
    plot = tmp_path / "chances.svg"
    cli("chances", *village.arguments, "--panels", 200, "--approximate", "--plot", plot)
    assert b"APPROXIMATE" in plot.read_bytes()


@pytest.mark.parametrize("command", COMMANDS[1:])
def test_approximate_panels_cannot_be_independent(cli, village, command):
    ran = cli(*command, *village.arguments, "--approximate", "--independent")
    assert (ran.status, ran.out) == (2, "")
