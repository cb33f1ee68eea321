"""Messages that advise an edit of the assembly's file, as the pages say them."""

import re
from types import SimpleNamespace

from bylot.application.overview.results import Setting
from bylot.core.messages.catalogue import CATALOGUE
from bylot.core.messages.language import speaking
from bylot.core.messages.languages import language_of
from bylot.web.schema.inputs import NOTED
from bylot.web.sign_ups.agenda import Agenda
from bylot.web.sign_ups.wording import _FOR_PAGES


def fields_of(key):
    return set(re.findall(r"(?<!\{)\{(\w+)", CATALOGUE[key].template))


def test_each_message_for_a_page_needs_no_field_that_its_original_lacks():
    for original, reworded in _FOR_PAGES.items():
        assert fields_of(reworded) <= fields_of(original), original
        assert not re.search(r"\w = |--\w|`", CATALOGUE[reworded].template)


def test_a_guessed_name_is_in_the_readers_language_and_stays_declined_in_another():
    rule = Setting(("features", "age"), {"column": "Geburtsdatum"})
    bands = Setting(("features", "age", "bands"), {"16+": "16+"})
    overview = SimpleNamespace(guesses=[[rule, bands]], features=[])
    with speaking(language_of("de")):
        (guess,) = Agenda(overview, SimpleNamespace(decisions=[])).guesses
    assert [one.key for one in guess] == [("features", "Alter"), ("features", "Alter", "bands")]
    declined = SimpleNamespace(key=(NOTED, "guess", *guess[0].key), value=rule.value)
    assert Agenda(overview, SimpleNamespace(decisions=[declined])).guesses == []
