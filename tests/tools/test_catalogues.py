"""Extracting the English, and the state of the catalogues in the package."""

import pytest
from made_up_catalogue import catalogues_in, write_catalogue

from bylot.core.messages import languages
from bylot.core.messages.language import Language
from bylot.core.messages.template import has_words
from bylot.core.messages.templating import environment
from bylot.core.messages.translation import forms_of, read_catalogue
from bylot.core.messages.translation_checks import label_flaws, template_flaws
from tools import catalogues

PAGE = """\
{{ _("Draw %(what)s", what=pgettext("noun", "Draw")) }}
{% trans count=2 %}
  {{ count }} seat,
  <b>5%</b>
{% pluralize %}
  {{ count }} seats
{% endtrans %}
"""
CODE = """\
from bylot.core.messages.labels import Label, gettext
STATE = Label("Con" "firmed")
gettext(STATE, other=gettext("Inner"))
"""


@pytest.fixture(scope="module")
def english():
    return catalogues.extract()


def test_what_is_extracted_is_what_a_page_looks_up(tmp_path):
    asked = set()

    class Listening(Language):
        def words(self, source, context=None):
            asked.add((context, source))
            return source

        def counted_words(self, one, many, count, context=None):
            asked.add((context, (one, many)))
            return many

    environment("bylot.report", Listening(), str).from_string(PAGE).render()
    (tmp_path / "templates").mkdir()
    (tmp_path / "templates" / "page.html").write_text(PAGE)
    (tmp_path / "code.py").write_text(CODE)
    found = {}
    for entry in catalogues.extract(tmp_path):
        for place, _ in entry.locations:
            found.setdefault(place, set()).add((entry.context, entry.id))
    assert len(asked) == 3
    assert found["templates/page.html"] == asked
    assert found["code.py"] == {(None, "Confirmed"), (None, "Inner")}


def test_an_update_keeps_translations_and_doubts_those_whose_english_changed(tmp_path):
    texts = {"place.row": "Z {row}", "Keep this": "K", "Draw the panel now": "D", "Gone": "G"}
    write_catalogue(tmp_path, "fr", texts)
    english = catalogues.Catalog()
    english.add("row {row}", context="place.row")
    english.add("Keep this")
    english.add("Draw the panel")
    catalogues.update(tmp_path / "fr.po", english)
    updated = read_catalogue(tmp_path / "fr.po")
    assert [(entry.string, entry.fuzzy) for entry in updated if entry.id] == [
        ("Z {row}", False),
        ("K", False),
        ("D", True),
    ]
    assert catalogues.untranslated(updated, english) == ["“Draw the panel”"]
    assert updated.plural_forms == "nplurals=2; plural=(n > 1);"


def test_the_check_fails_on_a_flaw_but_not_on_a_gap(tmp_path, capsys, monkeypatch, english):
    monkeypatch.setattr(catalogues, "extract", lambda: english)
    write_catalogue(tmp_path, "de", {"place.row": "Z {row}"})
    write_catalogue(tmp_path, "fr", {"place.row": "L {line}"})
    with catalogues_in(tmp_path):
        assert catalogues.main(["check", "de", "--list"]) == 0
        assert "de.po, untranslated: place.column\n" in capsys.readouterr().out
        assert catalogues.main(["check"]) == 1
        assert "place.row: It lacks {row}." in capsys.readouterr().out


def test_the_checker_would_accept_every_english_text_as_its_own_translation(english):
    for entry in filter(lambda entry: entry.id, english):
        if catalogues._is_message(entry):
            assert has_words(entry.id)
            assert template_flaws(entry.id, entry.id, 2) == [], entry.context
        else:
            assert label_flaws(forms_of(entry.id), forms_of(entry.id), 2) == [], entry.id


@pytest.mark.parametrize("code", sorted({"de", "es", "fr", *languages.available()} - {"en"}))
def test_a_catalogue_of_the_package_has_no_flaw(code, english):
    catalogue = read_catalogue(languages.FOLDER / f"{code}.po")
    assert list(catalogues.flaws(catalogue, english)) == []
    assert languages.available()[code] == catalogue.language_team
