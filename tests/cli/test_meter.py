import sys

import pytest

from bylot import Progress
from bylot.cli.meter import Meter, outlook


@pytest.fixture
def terminal(capsys, monkeypatch):
    def attach():
        monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
        monkeypatch.setenv("TERM", "xterm")
        monkeypatch.setenv("COLUMNS", "100")

    return attach


def feed(seconds):
    meter = Meter(iter(seconds).__next__)
    for _ in seconds:
        meter(Progress("[b]drawing", 1, 4, 180))
    meter.close()


def test_a_note_is_printed_at_once_without_a_terminal(capsys):
    Meter()(Progress("compiling", note="First run only."))
    assert capsys.readouterr() == ("", "First run only.\n")


def test_a_log_gets_ever_rarer_plain_lines(capsys):
    feed(range(100))
    assert capsys.readouterr().err == "[b]drawing: 25%, about 3 minutes to go\n" * 4


def test_a_terminal_shows_nothing_for_quick_work(capsys, terminal):
    terminal()
    feed([0, 0.2, 0.4])
    assert capsys.readouterr() == ("", "")


def test_a_terminal_shows_a_forecast_for_slow_work(capsys, terminal):
    terminal()
    feed([0, 0.6])
    out, err = capsys.readouterr()
    assert out == ""
    assert "[b]drawing" in err
    assert "about 3 minutes to go" in err


@pytest.mark.parametrize(
    ("progress", "words"),
    [
        (Progress("drawing"), ""),
        (Progress("drawing", 0, 0), ""),
        (Progress("drawing", 9, 4, 3.2), "longer than average, about 3 s to go"),
        (Progress("drawing", 9, float("inf"), float("inf")), "0%"),
        (Progress("drawing", seconds_left=1e30), "about 3e+22 years to go"),
    ],
)
def test_a_forecast_is_never_nonsense(progress, words):
    assert outlook(progress) == words
