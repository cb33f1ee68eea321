"""`--language` changes what people read, and nothing that programs read."""

import re
import subprocess
import sys
import threading
import zipfile

import pytest
from made_up_catalogue import catalogues_in, write_catalogue
from pseudo_language import pseudo_language, unmarked

import bylot
from bylot.cli.app import COMMANDS
from bylot.cli.meter import Meter
from bylot.core.messages import Message
from bylot.core.messages.language import speaking
from bylot.core.messages.languages import language_of

TEXTS = {
    "too-few-volunteers": "FEW {quota} {minimum} {minimum:a|b} {people}",
    "bad-threads": "THREADS {threads} {most}",
    "compiling": "COMPILING",
    "This report was translated by a machine. The English is the original.": "MACHINE",
}


@pytest.fixture(autouse=True)
def made_up(tmp_path):
    write_catalogue(tmp_path, "de", TEXTS)
    with catalogues_in(tmp_path):
        yield


def test_every_command_takes_a_language(cli):
    assert [name for name in COMMANDS if "--language CODE" not in cli(name, "--help").out] == []


def test_a_fault_is_translated_for_that_command_alone(cli, village):
    command = ["draw", *village.arguments, "--threads", 0]
    german = cli(*command, "--language", "de")
    english = cli(*command)
    assert german.err.endswith("THREADS 0 1024\n")
    assert "Cannot use 0 threads" in english.err
    assert (german.status, english.status) == (2, 2)


def test_json_and_the_status_do_not_change(cli, village):
    village.edit(village.quotas, "young,2,2\nage,old,2,2", "young,4,4\nage,old,0,2")
    command = ["check", *village.arguments]
    english = cli(*command, "--json")
    german = cli(*command, "--json", "--language", "de")
    assert "too-few-volunteers" in english.out
    assert (german.out, german.status) == (english.out, english.status)
    assert "FEW age young 4 b 3" in cli(*command, "--language", "de").out


def test_the_sentences_of_a_draw_and_its_verification_are_all_marked(cli, village, tmp_path):
    out = tmp_path / "panel"
    with pseudo_language():
        runs = [
            cli("check", *village.arguments, "--language", "qq"),
            cli("draw", *village.arguments, "--seed", 1, "--out", out, "--language", "qq"),
            cli("verify", out, *village.arguments, "--language", "qq"),
        ]
    assert [ran.status for ran in runs] == [0, 0, 0]
    cells = re.split(r"[,\n]", (village.pool.read_text() + village.quotas.read_text()).strip())
    text = "".join(ran.out + ran.err for ran in runs).replace(str(tmp_path), "")
    assert unmarked(text, [*cells, "maxent", "panel"]) == []


def test_the_saved_report_follows_the_language_and_no_other_file_does(cli, village, tmp_path):
    saved = {}
    for code in ("de", "en"):
        cli("draw", *village.arguments, "--seed", 1, "--out", tmp_path / code, "--language", code)
        saved[code] = {path.name: path.read_bytes() for path in (tmp_path / code).iterdir()}
        with zipfile.ZipFile(tmp_path / code / "panel.xlsx") as book:  # But for its time of saving.
            parts = [name for name in book.namelist() if name != "docProps/core.xml"]
            saved[code]["panel.xlsx"] = list(map(book.read, parts))
        report = saved[code].pop("report.html").decode()
        assert f'<html lang="{code}"' in report
        assert ("MACHINE" in report) == (code == "de")
    assert "record.json" in saved["de"]
    assert saved["de"] == saved["en"]


def test_python_chooses_a_reports_language_by_its_code(village):
    problem = bylot.read_problem(village.pool, village.quotas, size=4)
    draw = bylot.prepare(problem).draw(seed="1")
    assert "MACHINE" in bylot.render_report(problem, draw, language="de")
    assert "MACHINE" not in bylot.render_report(problem, draw)
    with pytest.raises(bylot.InputError, match='no language "xx"'):
        bylot.render_report(problem, draw, language="xx")


def test_an_unknown_language_is_refused_with_those_there_are(cli, village):
    ran = cli("draw", *village.arguments, "--language", "xx")
    assert (ran.status, ran.err) == (2, 'There is no language "xx". Choose one of en, de.\n')


def test_progress_from_another_thread_is_translated(capsys):
    with speaking(language_of("de")):
        meter = Meter()
    progress = bylot.Progress("compiling", note=Message("compiling"))
    thread = threading.Thread(target=meter, args=(progress,))
    thread.start()
    thread.join()
    assert capsys.readouterr().err == "COMPILING\n"


def test_english_does_not_import_babel():
    code = (
        "import sys; from bylot.cli.app import run; "
        "status = run(['verify', '--language', 'en', 'no-such-folder', 'a.csv', 'b.csv']); "
        "print(status, 'babel' in sys.modules)"
    )
    ran = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert ran.stdout == "2 False\n"
    assert "Usage" not in ran.stderr
