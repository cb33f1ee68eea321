"""Messages and labels in other languages, from catalogues that are made up here."""

import json
import pickle
from datetime import date

import pytest
from made_up_catalogue import catalogues_in, write_catalogue

from bylot.core.messages import Fault, Message, Severity, formats
from bylot.core.messages.catalogue import CATALOGUE, Entry
from bylot.core.messages.durations import duration
from bylot.core.messages.labels import Label, gettext, ngettext, translated
from bylot.core.messages.language import ENGLISH, speaking
from bylot.core.messages.languages import available, language_of
from bylot.core.messages.storing import restored, stored
from bylot.core.messages.translation_checks import label_flaws, template_flaws
from bylot.files.table import Origin, RowNumber

TEMPLATES = {
    "t.rows": "{count:1 row|{count:,} rows} of {file:quoted}",
    "t.names": "{share:.1%} are {names:quoted-list}. Use {--size}.",
    "t.outer": "Because {inner}",
}
SEATS = ("%(num)s seat", "%(num)s seats")


@pytest.fixture
def language(tmp_path, monkeypatch):
    for key, template in TEMPLATES.items():
        monkeypatch.setitem(CATALOGUE, key, Entry(template, Severity.ERROR))

    def make(code, texts, fuzzy=()):
        write_catalogue(tmp_path, code, texts, fuzzy)
        return speaking(language_of(code))

    with catalogues_in(tmp_path):
        yield make


def rows(count):
    return Message("t.rows", count=count, file="a")


def test_figures_lists_quotations_and_options_follow_the_language(language):
    texts = {
        "t.names": "{--size}: {names:quoted-list} = {share:.1%}",
        "“%(text)s”": "„%(text)s“",
        "%(count)s more": "+%(count)s",
    }
    with language("de", texts):
        few = Message("t.names", share=0.125, names=["1,5 and", "{b}", "%(text)s"])
        assert few.render(str.upper) == "--SIZE: „1,5 and“, „{b}“ und „%(text)s“ = 12,5\xa0%"
        assert "„x“ und +2.000 =" in translated(Message("t.names", share=1, names=["x"] * 2010))
        assert formats.figure(1234567.891, ",.2f") == "1.234.567,89"
        assert formats.day(date(2025, 5, 3)) == "3. Mai 2025"


def test_as_a_string_a_message_or_fault_stays_english(language):
    texts = {"t.rows": "{count:X|XX {count:,}} {file:quoted}", "t.outer": "W {inner}"}
    with language("de", texts | {"place.row": "Z {row}"}):
        fault = Fault.of(Message("t.outer", inner=Fault.of(rows(2000), "f.csv", 1234)))
        assert translated(fault) == "W f.csv, Z 1234: XX 2.000 “a”"
        english = 'Because f.csv, row 1234: 2,000 rows of "a"'
        assert str(fault) == english
        assert json.loads(json.dumps(fault.message)) == english
        assert pickle.loads(pickle.dumps(fault.message)) == english


@pytest.mark.parametrize(
    ("code", "forms", "words"),
    [
        ("de", ["#A", "#B"], ["0B", "1A", "2B", "5B"]),
        ("fr", ["#A", "#B"], ["0A", "1A", "2B", "5B"]),
        ("fr", ["1A", "#B"], ["0B", "1A", "2B", "5B"]),  # Never "1A" for 0.
        ("pl", ["#A", "#B", "#C"], ["0C", "1A", "2B", "5C"]),
    ],
)
def test_plurals_follow_the_catalogues_rule(language, code, forms, words):
    label = ("One seat", "%(num)s seats")
    choice = "|".join(forms).replace("#", "{count:,}")
    texts = {
        "t.rows": f"{{count:{choice}}}{{file:quoted}}",
        label: [form.replace("#", "%(num)s") for form in forms],
    }
    with language(code, texts):
        assert [translated(rows(count))[:2] for count in (0, 1, 2, 5)] == words
        assert [ngettext(*label, count) for count in (0, 1, 2, 5)] == words


@pytest.mark.parametrize(
    ("text", "fuzzy"),
    [("", ()), ("{count:a|{count:,}} {file:quoted}", ["t.rows"]), ("{count", ()), ("{other}", ())],
)
def test_a_missing_fuzzy_or_faulty_message_is_said_in_english(language, text, fuzzy):
    with language("fr", {"t.rows": text, "t.outer": "Car {inner}"}, fuzzy):
        assert translated(Message("t.outer", inner=rows(0))) == 'Car 0 rows of "a"'


def test_a_missing_fuzzy_or_faulty_label_is_said_in_english(language):
    texts = {"Good": "G", "Fuzzy": "F", "Hi %(a)s": "H %(b)s", SEATS: ["%(num)s S", ""]}
    with language("fr", texts, ["Fuzzy"]):
        labels = [translated(Label(text)) for text in ("Good", "Fuzzy", "New")]
        assert labels == ["G", "Fuzzy", "New"]
        assert gettext("Hi %(a)s", a="%(a)s") == "Hi %(a)s"
        assert ngettext(*SEATS, 0) == "0 seats"


def test_a_row_that_names_its_file_is_translated_also_after_a_journey(language):
    row = RowNumber(7, Origin(**dict.fromkeys(Origin._fields) | {"file": "b", "among_files": True}))
    message = Message("t.outer", inner=row)
    with language("de", {"place.row-of-file": "{file}#{row}"}):
        for each in (message, pickle.loads(pickle.dumps(message)), restored(stored(message))):
            assert translated(each) == "Because b#7"


def test_a_duration_is_translated(language):
    with language("de", {"duration.years": "{number:,.0f} J"}):
        assert translated(duration(2000 * 31_557_600)) == "2.000 J"


@pytest.mark.parametrize(
    "content",
    [
        b"\xff\xfe\x00",
        b"not a catalogue",
        b'msgid ""\nmsgstr "Plural-Forms: nplurals=2; plural=(n +);\\n"\n',
        b'msgid ""\nmsgstr "Content-Type: text/plain; charset=none\\n"\n\nmsgid "a"\nmsgstr "b"\n',
        b'msgid "a"\nmsgstr[3] "b"\n',
    ],
)
def test_an_unreadable_catalogue_gives_english_and_prints_nothing(tmp_path, capsys, content):
    (tmp_path / "de.po").write_bytes(content)
    with catalogues_in(tmp_path), speaking(language_of("de")):
        assert gettext("Draw") == "Draw"
    assert capsys.readouterr() == ("", "")


def test_a_new_file_is_a_new_language(tmp_path):
    write_catalogue(tmp_path, "pl", {"Draw": "L"})
    with catalogues_in(tmp_path):
        assert available() == {"en": "English", "pl": "PL"}
        assert language_of("PL-pl").words("Draw") == "L"
        assert language_of("../pl") is ENGLISH


def test_a_stored_message_is_said_alike_and_keeps_no_more_than_it_shows(language):
    names = [f"name-{number}-{'x' * 60}-end" for number in range(30)]
    inner = Message("t.names", share=0.5, names=names, unused="secret")
    message = Message("t.outer", inner=Fault.of(inner, "f.csv", 3, "c"))
    text = json.dumps(stored(message))
    assert restored(json.loads(text)) == message
    assert "name-9-" in text
    assert [word for word in ("name-10-", "-end", "secret") if word in text] == []


@pytest.mark.parametrize(
    ("text", "flaw"),
    [
        ("{--size} {n:a|{n:,} b} {x:quoted}", None),
        ("{--size} {n:{n:,} a|{n:,} b} {x:quoted} {n:c|d}", None),
        ("{--seed} {n:a|{n:,} b} {x:quoted}", "It lacks {--size}."),
        ("{--size} {n:a|{n:,} b} {x}", "It lacks {x:quoted}."),
        ("{--size} {n:a|{n:,} b} {x:quoted} {x.__class__}", "It has {x.__class__}"),
        ("{--size} {n:a|b} {x:quoted}", "It lacks {n:,}."),
        ("{--size} {n:a|b|{n:,} c} {x:quoted}", "needs 2 forms"),
        ("{--size} {n:,} {x:quoted}", "It lacks the forms"),
        ("{--size} {n:a|{n:,} b} {x:quoted} {y:a|b}", "It chooses by y"),
        ("{--size} {n:a|{n:,} b {x:quoted}", "braces"),
        (" {--size} {n:a|{n:,} b} {x:quoted}", "space"),
    ],
)
def test_the_checker_refuses_a_message_that_differs_from_its_source(text, flaw):
    found = template_flaws("{x:quoted} has {n:1 row|{n:,} rows}. Use {--size}", text, 2)
    assert flaw in " ".join(found) if flaw else found == []


@pytest.mark.parametrize(
    ("texts", "flaw"),
    [
        (['--id 5 % <a href="%(to)s">„%(x)s“</a>'], None),
        (['--id <a href="%(to)s">x</a>'], "It lacks %(x)s."),
        (['--id <a href="%(to)s">%(x)s %(y)s</a>'], "It has %(y)s"),
        (['--ID <a href="%(to)s">%(x)s</a>'], "It lacks --id."),
        (['--id <a href="/%(to)s">%(x)s</a>'], "tags must be"),
        (['--id <a href="%(to)s">%(x)s</a><i>'], "tags must be"),
        (['--id </a>%(x)s<a href="%(to)s">'], "close in order"),
        (['--id <a href="%(to)s">"%(x)s"</a>'], 'It has "'),
        (['--id <a href="%(to)s">%(x)s</a> <i'], "It has <"),
        (["a", "b"], "needs 1 forms"),
    ],
)
def test_the_checker_refuses_a_sentence_that_differs_from_its_source(texts, flaw):
    found = label_flaws(['See <a href="%(to)s">%(x)s</a> or --id'], texts, 2)
    assert flaw in " ".join(found) if flaw else found == []
