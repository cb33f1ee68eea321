"""What is offered when an exact draw is out of reach."""

import html
import re
from contextlib import closing
from urllib.parse import parse_qsl, urlsplit

import pytest
from web.serving import Answer

import bylot
from bylot.web import example
from bylot.web.draw_choices import choices_of
from bylot.web.forms import Fields
from bylot.web.jobs import Job
from bylot.web.pages import method
from bylot.web.state import AppState
from bylot.web.tasks.inputs import read


def form_with_forecast(folder, monkeypatch, check):
    with closing(AppState(folder)) as state:
        files = {name: (example.FOLDER / name).read_bytes() for name in ("pool.csv", "quotas.csv")}
        assembly = state.assemblies.create("ticket", example.INPUTS, files)
        job = Job(read, (), state="done")
        read(job.news.update, state.store.home(assembly), assembly.inputs)
        monkeypatch.setattr(method, "look", lambda *_: (assembly, job))
        monkeypatch.setattr(state.assemblies, "check", lambda _: check)
        form = Fields({"method": ["maxent"], "reserves": ["5"]})
        return Answer(200, "", None, method._methods(state, assembly.number, form).body)


def test_a_long_forecast_offers_the_widening_and_an_approximate_draw(tmp_path, monkeypatch):
    widening = bylot.Widening(changes=(), quotas=(), cost=3.0, cheapest=False, seconds=20.0)
    check = bylot.Check(True, seconds=7200.0, widening=widening)
    page = form_with_forecast(tmp_path, monkeypatch, check)
    assert "the rough forecast is 2 hours" in page.text
    assert "with 3 seats more leeway in all, the draw takes about 20 seconds" in page.text
    link = html.unescape(re.search(r'href="([^"]*)">Make an approximate draw', page.html)[1])
    chosen = choices_of(Fields({name: [text] for name, text in parse_qsl(urlsplit(link).query)}))
    assert (chosen.approximate, chosen.reserves) == (True, 5)


def test_a_short_forecast_offers_neither(tmp_path, monkeypatch):
    page = form_with_forecast(tmp_path, monkeypatch, bylot.Check(True, seconds=5.0))
    assert "approximate" not in page.text


def test_a_method_with_no_approximate_form_is_refused_before_anything_is_noted():
    with pytest.raises(bylot.InputError, match="no approximate form"):
        choices_of(Fields({"method": ["leximin"], "approximate": ["yes"]}))
