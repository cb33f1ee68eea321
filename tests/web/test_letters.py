"""Letters: their templates, the page to print and the file for mail merge."""

import html
import re

import pytest
from web.pools import ZOE, rows_of, village
from web.rosters import cells, drawn, having, note, replaced, roster

from bylot.web.letter_templates import Template, mistakes, split_at_subject


@pytest.fixture(scope="module")
def home(server):
    header, *people = village()
    people[3][1] = "=1+1"
    rows = [[*header, "Date"], *([*row, "{name}"] for row in people)]
    home, _ = drawn(server, rows, reserves=3)
    server.post(f"{home}/details", {"name": "Town <b>talks</b>", "meets": "2031-05-04"})
    return home


def write(server, home, audience, text, **fields):
    path = f"{home}/letters/{audience}"
    return server.post(path, server.get(path).fields | {"text": text} | fields)


def merged(server, home, audience):
    return rows_of(server.get(f"{home}/letters/{audience}/letters.csv").content)


def test_a_template_has_placeholders_and_doubled_braces_but_no_code():
    values = {"name": "{id}", "first name": "%s"}
    assert Template("{{{Name}}} { first  NAME }.").filled(values) == "{{id}} %s."
    for text in ("{name.__class__}", "{name!r}", "{0}", "{}", "{name", "name}", "{na\nme}"):
        assert list(mistakes(text, values))


def test_everyone_gets_the_letter_of_one_group_but_those_who_left(server, home):
    people = roster(server, home)
    leaves = having(people, status="invited", age="old")[0]
    note(server, home, {leaves: "declined"})
    ids = {
        audience: [row["id"] for row in merged(server, home, audience)]
        for audience in ("members", "new", "reserves", "rest")
    }
    assert ids["members"] == [each for each in having(people, status="invited") if each != leaves]
    assert ids["reserves"] == having(people, status="reserve")
    assert not ids["new"]
    assert len(set(ids["rest"]) - set(people)) == len(ids["rest"]) == 20 - 6 - 3
    first = merged(server, home, "reserves")[0]
    assert f"Dear {first['name']}," in first["letter"]
    assert "first meets on 4 May 2031" in first["letter"]
    assert first["subject"] == "You are a reserve for Town <b>talks</b>"


def test_a_sheet_has_the_subject_between_the_address_and_the_greeting(server, home):
    first = merged(server, home, "reserves")[0]
    text = server.get(f"{home}/letters/reserves/print").text
    parts = (first["address"], first["subject"], f"Dear {first['name']},")
    places = [text.index(part) for part in parts]
    assert places == sorted(places)
    assert split_at_subject("Hello\n\nBye\n\n{today}") == ("", "Hello\n\nBye\n\n{today}")


def test_names_stay_text_on_the_page_and_in_both_files(server, home):
    page = write(server, home, "members", "{name} of {address}\r\n<i>{date 2}", then="print")
    assert "<b>" not in page.html
    assert "<i>" not in page.html
    rows = merged(server, home, "members")
    assert page.html.count('<article class="letter"') == len(rows)
    (zoe,) = (row for row in rows if row["name"] == ZOE)
    assert zoe["letter"] == f"{ZOE} of {zoe['address']}\n<i>{{name}}"
    assert f"{ZOE} of {zoe['address']}" in page.text
    assert not any(cell.startswith("=") for row in rows for cell in row.values())
    content = server.get(f"{home}/letters/members/letters.xlsx").content
    assert sum(cell.startswith("=1+1") for cell in cells(content)) == 2


def test_the_form_stays_usable_after_a_download_and_the_standard_letter_is_not_frozen(server, home):
    page = server.get(f"{home}/letters/new")
    standard = html.unescape(re.search("<textarea[^>]*>([^<]*)", page.html)[1])
    assert "Discard my wording" not in write(server, home, "new", standard).text
    for text in ("One", "Two"):
        assert server.post(page.path, page.fields | {"text": text, "then": "csv"}).status == 200
    assert "Two</textarea>" in server.get(page.path).html


def test_a_mistake_is_named_and_nothing_typed_or_saved_is_lost(server, home):
    other_tab = server.get(f"{home}/letters/rest")
    assert "nothing to put for {organiser}" in write(server, home, "rest", "By {organiser}").text
    refused = write(server, home, "rest", "Hello\nDear {nmae}")
    assert refused.status == 422
    assert 'Line 2 has "{nmae}", which bylot cannot fill in. Did you mean "{name}"?' in refused.text
    assert "Dear {nmae}</textarea>" in refused.html

    late = server.post(other_tab.path, other_tab.fields | {"text": "Mine"})
    assert late.status == 409
    assert "Mine</textarea>" in late.html
    assert {row["letter"] for row in merged(server, home, "rest")} == {"By "}
    write(server, home, "rest", "", then="reset")
    assert "not drawn this time" in merged(server, home, "rest")[0]["letter"]


def test_letters_have_names_and_addresses_that_a_form_asked_for_in_its_own_words(server):
    header, *people = village()
    asked = {"name": "Your full name", "address": "First line of your address"}
    for number, (letter, person) in enumerate(zip("ABCDEFGHIJKLMNOPQRST", people, strict=True), 1):
        person[1:3] = f"Sam {letter}wood", f"{number} Mill Road"
    home, _ = drawn(server, [[asked.get(heading, heading) for heading in header], *people])
    shown = server.get(f"{home}/members").text
    for row in merged(server, home, "members"):
        name, street = (row[heading] for heading in asked.values())
        assert row["letter"].splitlines()[:2] == [name, street]
        assert name in shown


@pytest.mark.slow
def test_an_earlier_rounds_new_member_gets_the_letter_until_they_answer(server):
    home, _ = drawn(server, reserves=8)
    first = having(roster(server, home), status="invited")
    for person in having(roster(server, home), status="invited", age="old")[:2]:
        note(server, home, {person: "declined"})
        replaced(server, home)
    people = roster(server, home)
    added = set(having(people, status="invited")) - set(first)
    assert len(added) == 2
    assert {row["id"] for row in merged(server, home, "new")} == added
    (earlier,) = having(people, since="Replacement 1")
    note(server, home, {earlier: "confirmed"})
    assert {row["id"] for row in merged(server, home, "new")} == added - {earlier}
