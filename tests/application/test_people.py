"""Which columns say who someone is, when their headings are a form's questions."""

import pytest

from bylot.application.people import heading_reveals_people, personal_columns

WORDS = ("Amber", "Birch", "Coral", "Dune", "Elm", "Fjord", "Gorse", "Heath")


@pytest.mark.parametrize(
    ("headings", "places"),
    [
        (("Your full name", "Town"), [0]),
        (("What is your name?", "Name of your carer"), [0]),
        (("Your first name", "Your last name", "Name of your carer"), [0, 1]),
        (("Name of your carer", "Name"), [1]),
        (("Street name", "Your full name"), [1]),
        (("Town", "Employer"), []),
    ],
)
def test_names_come_from_the_questions_that_ask_for_the_persons_own(headings, places):
    rows = [(word,) * len(headings) for word in WORDS]
    assert personal_columns(headings, rows).name == places


def test_an_address_and_an_e_mail_address_are_told_apart():
    headings = ("Your e-mail address", "First line of your address", "What is your postcode?")
    rows = [
        (f"{word}@example.org", f"{n + 1} {word} Road", "ZA1 1AB") for n, word in enumerate(WORDS)
    ]
    found = personal_columns(headings, rows)
    assert (found.contact, found.street, found.postcode) == ([0], [1], [2])


def test_a_question_reveals_people_as_its_short_heading_would():
    assert heading_reveals_people("Your full name")
    assert not heading_reveals_people("Response ID")
