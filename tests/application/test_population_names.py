import pytest

from bylot.application.population_names import in_pools_words

POOL = {
    "region": ["Altstadt", "Neustadt", "Süd"],
    "age": ["16-29", "30-64", "65+"],
    "Geschlecht": ["weiblich", "männlich", "divers"],
    "car": ["yes", "no"],
}


def groups(feature, *values):
    return [(feature, value) for value in values]


def test_a_feature_under_another_name_is_known_by_its_values():
    found = in_pools_words(groups("Stadtteil", "altstadt", "Süd", "Hafen"), POOL)
    assert found == groups("region", "Altstadt", "Süd", "Hafen")


def test_values_in_other_words_are_paired():
    table = groups("Geschlecht", "Frauen", "Männer") + groups("Alter", "16 bis 29", "ab 65")
    wanted = groups("Geschlecht", "weiblich", "männlich") + groups("age", "16-29", "65+")
    assert in_pools_words(table, POOL) == wanted


@pytest.mark.parametrize(
    "table",
    [
        groups("age", "16-24", "25-29", "30-49"),
        groups("disability", "yes", "no"),
        groups("home", "Altstadt", "Süd") + groups("work", "Altstadt", "Süd"),
        groups("Geschlecht", "Frauen", "women"),
    ],
)
def test_nothing_is_paired_where_there_is_doubt(table):
    assert in_pools_words(table, POOL) == table
