"""A report is edited as a forger would, who also renews its checksum, and then verified."""

import csv
import re
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from pseudo_language import pseudo_language

import bylot
from bylot.core.report_page import checksum
from bylot.records.report_markup import HEADS, head_digest

ROWS = [("id", "age", "town")]
ROWS += [(f"p{n}", ("young", "old")[n % 2], ("east", "west", "<b>")[n % 3]) for n in range(1200)]
QUOTAS = [("feature", "value", "min", "max"), ("age", "young", 3, 3), ("age", "old", 3, 3)]
QUOTAS += [("town", town, 1, 3) for town in ("east", "west", "<b>")]


def write(path, rows):
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)


class Saved:
    def __init__(self, folder):
        self.folder = folder
        self.files = folder / "pool.csv", folder / "quotas.csv"
        write(self.files[0], ROWS)
        write(self.files[1], QUOTAS)
        self.problem = bylot.read_problem(*self.files)
        draw = bylot.prepare(self.problem).draw(seed="4172 9035 <i>\u202e", reserves=4)
        self.results = {}
        self.add("draw", draw)
        self.add("lottery", bylot.lottery(bylot.prepare(self.problem), 12, seed="7"))
        self.add("pick", bylot.pick(folder / "lottery", 3))
        mended = bylot.replace(self.problem, folder / "draw", withdrew=draw.members[:1], seed="8")
        self.add("replacement", mended)

    def add(self, kind, result):
        self.results[kind] = result
        bylot.write_result(self.problem, result, self.folder / kind)

    def page(self, kind="draw", **options):
        return bylot.render_report(self.problem, self.results[kind], **options)

    def verify(self, page, kind="draw", files=None):
        (self.folder / kind / "report.html").write_bytes(page.encode())
        return bylot.verify(self.folder / kind, *(files or self.files))

    def forged(self, pattern, new, kind="draw"):
        """What `verify` holds against the page once its first match is replaced."""
        page, changes = re.subn(pattern, new, self.page(kind), count=1)
        assert changes == 1
        found = self.verify(re.sub('(?<=checksum=")[0-9a-f]+', checksum(page), page), kind)
        assert {fault.code for fault in found.faults} == {"other-report"}
        return " ".join(fault.message for fault in found.faults)


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    return Saved(tmp_path_factory.mktemp("reports"))


def test_todays_style_is_one_that_verify_knows(saved):
    """After a change of style, add its digest to `HEADS`, and keep those of earlier releases."""
    assert head_digest(saved.page()) in HEADS
    rough = replace(saved.results["draw"], exact=False)
    assert head_digest(bylot.render_report(saved.problem, rough, language="fr")) in HEADS


@pytest.mark.parametrize("kind", ["draw", "lottery", "pick", "replacement"])
def test_a_true_report_passes_and_verify_says_what_it_left_unchecked(saved, kind):
    found = saved.verify(saved.page(kind), kind)
    assert found.faults == ()
    assert any(text.startswith("report.html shows the recorded") for text in found.checked)
    assert any(text.startswith("Not checked in report.html") for text in found.unchecked)


@pytest.mark.parametrize("language", ["de", "fr", "es", "qq"])
def test_a_report_passes_in_any_language_and_with_other_line_ends(saved, language):
    with pseudo_language():
        page = saved.page(language=language)
    assert saved.verify("\ufeff" + page.replace("\n", "\r\n")).faults == ()


def test_a_report_passes_beside_files_in_another_order_and_case(saved, tmp_path):
    files = tmp_path / "pool.csv", tmp_path / "quotas.csv"
    for path, (header, *rows) in zip(files, (ROWS, QUOTAS), strict=True):
        write(path, [header, *([str(cell).upper() for cell in row] for row in reversed(rows))])
    assert saved.verify(saved.page(), files=files).faults == ()


@pytest.mark.parametrize(
    ("kind", "pattern", "new", "named"),
    [
        ("draw", "4172 9035", "4172 9036", "the seed"),
        ("draw", r'(id="digest"[^>]*>)....', r"\1zzzz", "the plan's digest"),
        ("draw", ">maxent<", ">leximin<", "the method"),
        ("draw", ">true<", ">false<", "is exact"),
        ("draw", ">false<", ">true<", "was committed"),
        ("draw", ">1,200</span>", ">1,201</span>", "people in the pool"),
        ("draw", '"reserves">4</dd>', '"reserves">5</dd>', "number of reserves"),
        ("draw", r"<li><bdi>p\d+", "<li><bdi>p9999", '"p9999" among the members'),
        ("draw", r"(<li><bdi>p\d+</bdi></li>)", r"\1\1", "among the members"),
        ("draw", r"(<li><bdi>p\d+</bdi></li>)", r"\1 Ann", "among the members"),
        ("draw", r"<li><bdi>p\d+</bdi></li>", "", "out of the members"),
        ("draw", ">1–3<", ">1–4<", '"town east"'),
        ("draw", ">600 <", ">601 <", '"age young"'),
        ("draw", ">50%<", ">51%<", '"age young"'),
        ("draw", "<b>3</b> ", "<b>2</b> ", '"age young"'),
        ("draw", r"<b>\d</b></td></tr>", "<b>9</b></td></tr>", "table of reserves"),
        ("draw", r'(?s)<tr><th scope="row">.*?</tr>', "", '"age young" out of'),
        ("draw", ' data-fact="seed"', "", "does not show the seed"),
        ("replacement", r'(id="members"(?s:.*?)<li) class="new"', r"\1", "the new members"),
        ("pick", '"line">03', '"line">04', "the line picked"),
        ("lottery", '"lines">12</dd>', '"lines">13</dd>', "number of lines"),
    ],
)
def test_a_changed_fact_fails_and_is_named(saved, kind, pattern, new, named):
    assert named in saved.forged(pattern, new, kind)


@pytest.mark.parametrize(
    ("pattern", "new"),
    [
        ('<dd data-fact="seed"', '<dd>1</dd><dd hidden="" data-fact="seed"'),
        ('<dd data-fact="seed"', '<dd style="display: none" data-fact="seed"'),
        ('<dd data-fact="seed"', '<dd data-fact="other" data-fact="seed"'),
        ('(<dd data-fact="seed".*)', r"<!--\1-->"),
        ('(<dd data-fact="seed".*)', r"<template>\1</template>"),
        ('(<dd data-fact="seed".*)', r"<svg>\1</svg>"),
        ('(<dd data-fact="seed".*)', r'<i class="population">\1</i>'),
        ('(<dd data-fact="seed".*)', r"<small><small>\1</small></small>"),
        ("</style>", "#seed { display: none; }</style>"),
        ('content: ""', 'content: ""; } } #seed { display: none; } @page { @top { content: ""'),
        ("</main>", "</main><script>1</script>"),
        ("<main>", "<main>&#x202e;"),
        ("</html>", "</html><p>More</p>"),
        (r"<body [^>]*>", "<body>"),
    ],
)
def test_markup_that_could_hide_a_fact_fails(saved, pattern, new):
    assert "what a reader sees cannot be checked" in saved.forged(pattern, new)


def test_a_report_with_an_empty_seat_and_shares_of_the_population_is_checked(saved, tmp_path):
    header, *rows = QUOTAS
    shares = ["40%", "60%", "30%", "30%", "40%"]
    rows = [(*row, share) for row, share in zip(rows, shares, strict=True)]
    write(tmp_path / "quotas.csv", [(*header, "population %"), *rows])
    files = saved.files[0], tmp_path / "quotas.csv"
    problem = bylot.read_problem(*files)
    gone = saved.results["draw"].members[:1]
    short = bylot.replace(problem, saved.folder / "draw", withdrew=gone, leave_empty=1)
    saved.add("short", short)
    page = bylot.render_report(problem, short)
    assert saved.verify(page, "short", files).faults == ()
    (fault,) = saved.verify(page.replace(">60%<", ">50%<"), "short", files).faults
    assert '"age old"' in fault.message


def test_an_edited_sentence_fails_by_the_checksum(saved):
    (fault,) = saved.verify(saved.page().replace("was not committed", "was committed")).faults
    assert "words were changed" in fault.message


def test_a_page_without_marks_passes_only_with_a_warning(saved):
    found = saved.verify(re.sub(' data-[a-z]+="[^"]*"', "", saved.page()))
    assert found.verified
    assert not any("report.html" in text for text in found.checked)
    (said,) = (text for text in found.unchecked if "report.html" in text)
    assert (said.severity, "NOT CHECKED" in said) == ("warning", True)


def test_a_rehearsals_report_or_another_results_never_passes(saved):
    assert not saved.verify(saved.page(rehearsal=True)).verified
    assert not saved.verify(saved.page("replacement")).verified


def test_the_report_of_an_old_record_is_said_to_be_unchecked(tmp_path):
    old = shutil.copytree(Path(__file__).parent / "frozen/format-1", tmp_path / "old")
    folder = next(path.parent for path in sorted(old.rglob("record.json")))
    (folder / "report.html").write_text("<!DOCTYPE html><html><body><p>A panel</p></body></html>")
    found = bylot.verify(folder, old / "pool.csv", old / "quotas.csv")
    assert found.verified
    assert any(text.startswith("report.html was not checked") for text in found.unchecked)
