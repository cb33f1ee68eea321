"""Which language a page speaks, and that stored messages speak it too."""

import asyncio
import json
import re
from html import unescape
from pathlib import Path
from unittest import mock

import pytest
from made_up_catalogue import catalogues_in, write_catalogue
from pseudo_language import pseudo_language, unmarked
from pydantic import TypeAdapter
from starlette.datastructures import Headers

from bylot.core.messages import Fault, Message
from bylot.core.messages.labels import Label
from bylot.core.messages.language import speaking, spoken
from bylot.core.messages.languages import language_of
from bylot.web.access import Access
from bylot.web.app import make_app
from bylot.web.languages import InReadersLanguage, preferred, switches
from bylot.web.messages import notice, retold
from bylot.web.pages.answers import _templates
from bylot.web.schema.inputs import Upload
from bylot.web.schema.notice import Notice

TEXTS = {
    "no-seed.sourced": "S {--seed} {source}",
    "the list “Column of ids”": "L",
    "the seed": "O",
    "the command line’s %(option)s": "O %(option)s",
    "Hello <b>%(name)s</b>": "<b>%(name)s</b> H",
    "Yes": "J",
    "This page was translated by a machine. The English is the original.": "MACHINE",
}


@pytest.fixture(autouse=True)
def made_up(tmp_path):
    write_catalogue(tmp_path, "de", TEXTS)
    write_catalogue(tmp_path, "fr", {})
    with catalogues_in(tmp_path):
        yield


def ask(app, address, method="GET", **headers):
    """The status, headers and text of an app's answer, with no server between."""
    path, _, query = address.partition("?")
    pairs = [(name.replace("_", "-").encode(), text.encode()) for name, text in headers.items()]
    scope = {
        "type": "http",
        "method": method,
        "path": path,
        "query_string": query.encode(),
        "headers": [(b"host", b"localhost"), *pairs],
    }
    sent = []

    async def send(message):
        sent.append(message)

    asyncio.run(app(scope, None, send))
    return sent[0]["status"], Headers(raw=sent[0]["headers"]), sent[1]["body"].decode()


async def tell_language(scope, receive, send):
    await send({"type": "http.response.start", "status": 200, "headers": []})
    await send({"body": json.dumps([spoken().code, switches()]).encode()})


def shown(template, code, **context):
    with speaking(language := language_of(code)):
        return _templates(language).from_string(template).render(context)


@pytest.mark.parametrize(
    ("header", "code"),
    [
        ("de-AT,de;q=0.9,en;q=0.8", "de"),
        ("en-GB,de;q=0.9", "en"),
        ("it, de;q=0.4, FR ; q=0.5", "fr"),
        ("de;q=0", "en"),
        ("de;q=high,;;,fr;q=0.1", "fr"),
        ("*", "en"),
        ("", "en"),
    ],
)
def test_the_browsers_best_liked_language_is_taken(header, code):
    assert preferred(header) == code


def test_the_switch_overrides_the_servers_language_which_overrides_the_browsers():
    def code(default, **headers):
        app = InReadersLanguage(tell_language, default)
        return json.loads(ask(app, "/", accept_language="de", **headers)[2])[0]

    assert code(None) == "de"
    assert code("fr") == "fr"
    assert code("fr", cookie="bylot-language=en") == "en"
    assert code("fr", cookie="bylot-language=gone") == "fr"


def test_the_switch_leads_back_to_the_page_and_never_to_another_site():
    app = InReadersLanguage(tell_language)

    def switch(*request, **headers):
        addresses = {code: to for code, _, to in json.loads(ask(app, *request, **headers)[2])[1]}
        return ask(app, addresses["de"])[1]

    answer = switch("/draws/2?find=a%26b&page=3")
    assert answer["location"] == "/draws/2?find=a%26b&page=3"
    assert answer["set-cookie"].startswith("bylot-language=de;")
    assert switch("/a/save", "POST", referer="http://localhost/a")["location"] == "/a"
    for back in ("//example.invalid", "/%5Cexample.invalid", "http://example.invalid", "/%09/a"):
        assert ask(app, f"/language/de?back={back}")[1]["location"] == "/"


def test_the_app_answers_in_the_readers_language_and_owns_up_to_the_machine():
    app = make_app(mock.Mock(), Access())
    for code in ("de", "en"):
        status, _, page = ask(app, "/nothing", accept_language=code)
        assert status == 404
        assert re.search('<html lang="(.*?)"', page)[1] == code
        assert ("MACHINE" in page) == (code == "de")
        assert "/language/fr?back=%2Fnothing" in page


def test_a_sentences_fields_stay_text_and_are_translated_if_they_are_marked():
    template = "{% trans %}Hello <b>{{ name }}</b>{% endtrans %}"
    names = {"<i>\u202e": "&lt;i&gt;\\u202e", 2000: "2.000"}
    for name, text in [*names.items(), ("Yes", "Yes"), (Label("Yes"), "J")]:
        assert shown(template, "de", name=name) == f"<b>{text}</b> H"
    assert shown("{{ 2000 }} {{ 0.5 }}{{ 1 if no }}", "de", no=False) == "2000 0.5"


def test_a_stored_notice_is_shown_in_each_readers_language():
    copy = Path("data", "pool.csv")
    inner = Message("settings-used.id", column=str(copy))
    fault = Fault.of(Message("no-seed.sourced", source=inner))
    with speaking(language_of("de")):
        (told,) = retold([fault], Path("data"), Upload("pool.csv", "Ours.csv"))
        content = TypeAdapter(Notice).dump_json(notice(told))
    assert b"pool.csv" not in content
    loaded = TypeAdapter(Notice).validate_json(content)
    for template in ("{{ it.message }}", "{{ it.message | plain }}"):
        assert shown(template, "de", it=loaded) == "S O L Ours.csv"
        assert unescape(shown(template, "en", it=loaded)) == json.loads(content)["message"]
    assert loaded.message.endswith("the list “Column of ids” Ours.csv")


@pytest.mark.parametrize(
    "more",
    [{}, {"source": {"key": "gone", "fields": {}}}, {"source": {"key": "bad-seed", "fields": {}}}],
)
def test_a_notice_that_is_old_or_no_longer_in_the_catalogue_is_shown_as_it_was_stored(more):
    content = json.dumps({"message": "As it was.", "severity": "error"} | more)
    loaded = TypeAdapter(Notice).validate_json(content)
    assert shown("{{ it.message }}", "de", it=loaded) == "As it was."


def test_the_pseudo_language_shows_up_what_was_not_marked():
    template = """
        <p title="Left out" aria-label="{{ _('Marked') }}">{{ _("<b>Two</b> words") }} Forgotten</p>
        {{ _("Is %(state)s", state="glued") }} {{ message }} Ann <code>run it</code> 12 %
        <div translate="no"><div>Bob</div> Cy</div> <img alt="A plot">
    """
    with pseudo_language():
        page = shown(template, "qq", message=Message("time-limit"))
    assert unmarked(page, allowed=["Ann"]) == ["Left out", "Forgotten", "glued", "A plot"]
