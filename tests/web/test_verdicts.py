"""Checking the app's own results, and what anyone uploads."""

import io
import json
import zipfile

import pytest
from web import rosters
from web.pools import SIZE, quota_table, table, village
from web.test_closing import DETAILS, committed_draw, numbered
from web.test_sign_ups import people, settled_guesses

import bylot
from bylot.web.tasks.unpack import unpack


def zipped(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


def verdict(server, files, **typed):
    sent = {box: (f"my {box}", content) for box, content in files.items()}
    return server.settled(server.post("/verify", typed, sent)).text


@pytest.fixture(scope="module")
def home(server):
    home = server.upload(table(numbered(village(), 1)), quota_table(), SIZE)
    server.post(f"{home}/details", DETAILS)
    committed_draw(server, home, "rehearse")
    committed_draw(server, home, "draw")
    server.post(f"{home}/sign-ups/add", {}, {"more": ("late.csv", table(numbered(village(), 21)))})
    rosters.note(server, home, {"R-1": "withdrew"})
    rosters.replaced(server, home)
    return home


@pytest.fixture(scope="module")
def runs(server, home):
    """The addresses of a rehearsal, a draw and a replacement from a longer pool."""
    found = {}
    for file in server.folder.glob("draws/*/draw.json"):
        run = json.loads(file.read_bytes())
        if home.endswith(f"/{run['assembly']}"):
            found[run["kind"]] = f"/draws/{run['number']}"
    return found


@pytest.mark.slow
def test_the_apps_own_chain_holds_across_late_volunteers_with_its_report(server, runs):
    text = server.settled(server.post(f"{runs['replacement']}/verify")).text
    assert text.index("The record holds") < text.index("What was found to be true")
    assert "So did every earlier step" in text
    report = server.get(f"{runs['replacement']}/files/report.html")
    assert "The parish" in report.text
    assert "6 May 2031" in report.text
    assert (
        report.content
        == (server.folder / runs["replacement"][1:] / "result/report.html").read_bytes()
    )


@pytest.mark.slow
def test_a_rehearsal_gets_no_verdict(server, runs):
    assert server.post(f"{runs['rehearsal']}/verify").status == 404


@pytest.mark.slow
def test_an_export_holds_until_a_table_of_an_earlier_step_is_changed(server, home):
    content = server.get(f"{home}/export.zip").content
    text = verdict(server, {"export": content})
    assert "The record holds" in text
    assert "So did every earlier step" in text
    archive = zipfile.ZipFile(io.BytesIO(content))
    files = {name: archive.read(name) for name in archive.namelist()}
    first = min(name for name in files if name.endswith("result/selected.csv"))
    files[first] = b"".join(files[first].splitlines(keepends=True)[:-1])
    text = verdict(server, {"export": zipped(files)})
    assert "The record does not hold" in text
    assert "result/selected.csv" in text
    assert str(server.folder) not in text


def test_an_upload_is_checked_with_its_report_its_seeds_and_its_earlier_files(server, tmp_path):
    wider = quota_table().replace(b"sex,f,", b"sex,f,0,9\r\nsex,f,", 1).splitlines(keepends=True)
    del wider[next(place for place, line in enumerate(wider) if b"f,0,9" in line) + 1]
    tables = {"pool": table(village()), "earlier-1": quota_table(), "quotas": b"".join(wider)}
    for name, content in tables.items():
        (tmp_path / name).write_bytes(content)
    problem = bylot.read_problem(tmp_path / "pool", tmp_path / "earlier-1", SIZE)
    draw = bylot.prepare(problem).draw("11")
    bylot.write_result(problem, draw, tmp_path / "first")
    problem = bylot.read_problem(tmp_path / "pool", tmp_path / "quotas", SIZE)
    mended = bylot.replace(problem, tmp_path / "first", withdrew=draw.members[-1:], seed="4172")
    bylot.write_result(problem, mended, tmp_path / "second")
    report = bylot.render_report(problem, mended).encode()
    files = tables | {"record": (tmp_path / "second/record.json").read_bytes(), "report": report}
    text = verdict(server, files, seed="11\r\n4172", digest=draw.plan.digest)
    assert "So did every earlier step" in text
    assert "report.html shows the recorded" in text
    assert "digest" not in text
    assert "What the organiser decided Record 2 was made from other files" in text
    assert draw.plan.digest in report.decode()
    text = verdict(server, files | {"report": report.replace(b">4172<", b">4173<")})
    assert "The record does not hold" in text
    assert 'my report The report shows "4173" as the seed' in text
    del files["earlier-1"]
    assert "Some earlier steps could not be repeated" in verdict(server, files)


RECORD = {"a/draw-1/result/record.json": "{}"}


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"id,name", "not a zip file"),
        (zipped({"a/../draw-1/result/record.json": "{}", "../x/y": ""}), "holds no result"),
        (zipped(RECORD), "lacks the files"),
        (
            zipped(RECORD | {"a/draw-1/assembly.toml": 'pool = "../../p.csv"\nquotas = "result"'}),
            "names files outside it",
        ),
        (zipped({f"a/draw-1/{number}": "" for number in range(5001)}), "too many files"),
    ],
    ids=["table", "parent", "no tables", "outside", "many"],
)
def test_a_zip_that_is_no_export_is_refused_and_writes_only_in_its_folder(tmp_path, content, words):
    folder = tmp_path / "scratch"
    folder.mkdir()
    (folder / "export.zip").write_bytes(content)
    with pytest.raises(bylot.InputError, match=words):
        unpack(folder / "export.zip", folder)
    assert list(tmp_path.iterdir()) == [folder]


def test_a_pool_without_a_features_column_is_no_proof_against_a_record(server):
    header, *rows = village()
    _, path = rosters.drawn(server, [header, *rows])
    files = {"record": server.get(f"{path}/files/record.json").content, "quotas": quota_table()}
    raw = verdict(server, files | {"pool": table([[*header[:-1], "Born"], *rows])})
    assert "could not be checked" in raw
    assert "ask the organiser for the exported assembly" in raw
    assert "does not hold" in verdict(server, files | {"pool": table([header, *rows[:-1]])})


@pytest.mark.slow
def test_what_the_organiser_settled_is_listed_and_is_no_warning(server):
    rows = people()
    rows[2][3] = "31/02/1960"
    user = settled_guesses(server, rows)
    user.follow("cannot be read for “age”")
    user.send("/answers", choice=json.dumps("exclude"))
    assert "Worth a look" not in user.go("/quotas")
    path = server.post(f"{user.home}/method", server.method_form(user.home)).path
    rosters.finish(server, path)
    page = server.settled(server.post(f"{path}/verify"))
    assert "verdict good" in page.html
    assert "31/02/1960" in page.text.partition("What the organiser decided")[2]
    assert "ask for the exported assembly" in server.get(f"{path}/files/report.html").text
