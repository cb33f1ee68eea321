"""What the page of quotas offers for each verdict, rendered with no server."""

import html
import re
from dataclasses import replace
from datetime import UTC, date, datetime

import pytest
from pseudo_language import pseudo_language, unmarked

import bylot
from bylot import Check, Quota
from bylot.core.messages.language import speaking
from bylot.core.messages.languages import language_of
from bylot.web.pages.answers import page
from bylot.web.quota_table import rows_of
from bylot.web.schema.assembly import Assembly
from bylot.web.schema.inputs import Inputs, Upload
from bylot.web.tasks.inputs import Summary

QUOTAS = (Quota("sex", "f", 3, 3, share=0.5), Quota("sex", "m", 3, 3, share=0.5))
WIDER = (replace(QUOTAS[0], min=2), replace(QUOTAS[1], max=4))
CHANGES = tuple(zip(QUOTAS, WIDER, strict=True))
SLOW = Check(True, seconds=9000, widening=bylot.Widening(CHANGES, WIDER, 2, False, 4))
IMPOSSIBLE = Check(False, repair=bylot.Repair(CHANGES, WIDER, 2, True))
ASSEMBLY = Assembly(
    1, datetime.now(UTC), "t", Inputs(Upload("p.csv", "p")), name="Ours", meets=date(2031, 1, 2)
)


def shown(check, add_up=True):
    summary = Summary(20, 6, None, QUOTAS, (10, 10), (), "")
    context = {"rows": rows_of(summary), "add_up": add_up, "typed": {}, "groups": {}, "basis": ""}
    context |= dict.fromkeys(("notes", "faults", "checking", "outdated", "rescaled"), ())
    return page(
        "quotas.html", assembly=ASSEMBLY, summary=summary, check=check, **context
    ).body.decode()


@pytest.mark.parametrize(("check", "button"), [(SLOW, "widen"), (IMPOSSIBLE, "repair")])
def test_a_widening_or_a_repair_is_one_button_that_holds_its_bounds(check, button):
    bounds = html.unescape(re.search(f'id="{button}".*?value="(.*?)"', shown(check))[1])
    assert bounds.split() == ["min-0=2", "max-0=3", "min-1=3", "max-1=4"]


def test_quotas_for_another_number_of_seats_are_offered_rescaling_and_no_repair():
    text = shown(IMPOSSIBLE, add_up=False)
    assert 'id="rescale"' in text
    assert 'id="repair"' not in text


def test_the_verdict_is_not_green_while_anybody_can_never_be_seated():
    assert "box good" in shown(Check(True, seconds=1))
    assert "box good" not in shown(Check(True, never=("7",), seconds=1))


@pytest.mark.parametrize(
    "check", [None, SLOW, IMPOSSIBLE, Check(True, never=("7",), always=("8",))]
)
def test_every_word_is_marked_for_translation(check):
    with pseudo_language(), speaking(language_of("qq")):
        assert unmarked(shown(check), allowed=["Ours", "bylot", "sex", "f", "m"]) == []
