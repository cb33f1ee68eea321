"""Doubts about people: each is raised with its rows, and only where it is due."""

import itertools
import random

import false_alarms
import pytest
import town
from files.saving import delimited, ods, read, xlsx

from bylot import Problem
from bylot.application.people import ids_reveal_names, names
from bylot.core.canonical.households import with_apart
from bylot.files.intake.words import one_slip_apart

QUOTAS = [
    *(("gender", value, 0, 2) for value in ("f", "m")),
    *(("age", value, 0, 2) for value in ("16-29", "30-59", "60+")),
]
OTHERS = ["Iris Vogel", "Marek Duda", "Nuria Soler", "Piet Bakker", "Rita Conti", "Tamás Bodor"]
PLACEHOLDERS = (
    "N/A;n.a.;-;–;?;0;xxx;None;No fixed address;k.A.;inconnu;non renseigné;sin domicilio fijo;"
    "sense llar;n.v.t.;senza fissa dimora;não informado;brak danych;nincs megadva"
)
FORMATS = {
    "csv": delimited,
    "xlsx": lambda rows: xlsx({"pool": rows}),
    "ods": lambda rows: ods({"pool": rows}),
}


def problem_of(columns, rows, household=()):
    people = [
        {"gender": "f", "age": "30-59"} | dict(zip(columns, row, strict=True)) for row in rows
    ]
    return Problem.from_records(people, QUOTAS, 2, household=household)


def at(*addresses, columns=("address",)):
    """People at these addresses, in which | parts the columns."""
    return problem_of(columns, [address.split("|") for address in addresses], columns)


def doubts(problem):
    return {
        note.code: note.fields.get("groups") or note.fields.get("rows") for note in problem.notes
    }


def homes(problem):
    numbers = problem.households.tolist()
    return [numbers.index(number) for number in numbers]


def with_second_row(headings=("name", "email", "phone", "address"), **changes):
    """Six strangers, then one person, then that row again with these changes."""
    rows = [
        [name, f"p{n}@example.org", f"0171 55500{n}", f"{n + 20} Quay Road", "m", "60+"]
        for n, name in enumerate(OTHERS)
    ]
    first = {
        "name": "Daniel Müller",
        "email": "dm@example.org",
        "phone": "0171 2345678",
        "address": "3 Weir Street",
        "gender": "m",
        "age": "30-59",
    }
    rows += [list(first.values()), list((first | changes).values())]
    return problem_of([*headings, "gender", "age"], rows)


@pytest.fixture(params=FORMATS)
def saved(request, tmp_path):
    """Read a pool of names and addresses from a file whose header is on its third row."""

    def read_saved(people, household="Anschrift"):
        header = ["id", "Name", "Anschrift", "gender", "age"]
        rows = [[f"A{n}", *person, "f", "60+"] for n, person in enumerate(people)]
        content = FORMATS[request.param]([["Anmeldungen"], [""], header, *rows])
        quotas = delimited([("feature", "value", "min", "max"), *QUOTAS])
        problem = read(tmp_path, content, quotas, household=household)
        return problem, {note.code: note for note in problem.notes}

    return read_saved


def test_a_file_with_an_empty_household_column_is_noted(saved):
    _, notes = saved([(name, "") for name in OTHERS])
    assert notes["household-blank-column"].column == "Anschrift"


def test_placeholders_in_a_file_make_no_household(saved):
    addresses = ["Am Wehr 3", "unbekannt", "Am Wehr 3", "Unbekannt", 0, 0]
    problem, notes = saved(zip(OTHERS, addresses, strict=True))
    assert homes(problem) == [0, 1, 0, 3, 4, 5]
    assert notes["household-placeholder"].fields["rows"] == [5, 7, 8, 9]


def test_near_addresses_in_a_file_are_named_and_not_merged(saved):
    addresses = ["Wehrstr. 3", "Wehrstraße 4", "Wehrstraße 3", "Kai 1", "Kai 2", "Wehrstr. 3"]
    problem, notes = saved(zip(OTHERS, addresses, strict=True))
    assert homes(problem) == [0, 1, 2, 3, 4, 0]
    assert notes["household-near-address"].fields["groups"] == [[4, 6, 9]]


def test_a_double_in_a_file_is_named_and_kept(saved):
    people = [(name, f"Am Wehr {n}") for n, name in enumerate(OTHERS)]
    problem, notes = saved([*people, ("DUDA, Marek", "Am Wehr 1")], household=())
    assert len(problem.ids) == 7
    assert "Rows 5 and 10 " in notes["signed-up-twice"].message


def test_a_household_of_implausible_size_in_a_file_is_named_and_kept(saved):
    people = [(f"Gast {n}", "Am Wehr 3" if n < 8 else "Kai 1") for n in range(15)]
    problem, notes = saved(people)
    assert homes(problem) == [0] * 8 + [8] * 7
    assert notes["household-large"].fields["groups"] == [list(range(4, 12))]


@pytest.mark.parametrize("cell", PLACEHOLDERS.split(";"))
def test_a_placeholder_makes_no_household(cell):
    problem = at("3 Weir Street", cell, cell, "3 Weir Street")
    assert homes(problem) == [0, 1, 2, 0]
    assert doubts(problem) == {"household-placeholder": [2, 3]}


@pytest.mark.parametrize(
    ("address", "shared", "noted"),
    [
        ("n/a|4||10115", False, True),
        ("Weirstraße|?||10115", False, True),
        ("Weirstraße|4|-|10115", True, False),
        ("Weirstraße|4||unbekannt", True, True),
    ],
)
def test_a_placeholder_parts_people_only_if_it_hides_the_house(address, shared, noted):
    others = ["Kaistraße|1|Hinterhaus|10117", "Seestraße|2|Vorderhaus|10119"]
    problem = at(address, address, *others, columns=("Q1", "Q2", "Q3", "Q4"))
    assert homes(problem) == [0, 0 if shared else 1, 2, 3]
    assert doubts(problem) == ({"household-placeholder": [1, 2]} if noted else {})


@pytest.mark.parametrize("codes", ["0 0 1 1 2", "NA NA NB NB BE", "X X Y Y Z", "00 00 01 01 10"])
@pytest.mark.parametrize("heading", ["household", "address"])
def test_a_code_that_looks_like_a_placeholder_is_a_household(codes, heading):
    problem = at(*codes.split(), columns=[heading])
    assert (homes(problem), problem.notes) == ([0, 0, 2, 2, 4], ())


def test_among_codes_an_odd_one_is_noted_and_a_plain_placeholder_is_none():
    problem = at("1", "2", "X", "X", "n/a", "n/a", columns=["household"])
    assert homes(problem) == [0, 1, 2, 2, 4, 5]
    assert [note.fields["rows"] for note in problem.notes] == [[3, 4], [5, 6]]


def test_the_literal_rule_takes_a_placeholder_for_an_address():
    problem = at("3 Weir Street", "N/A", "-", "n/a", "", "", "3 weir street")
    assert homes(with_apart(problem, ())) == [0, 1, 2, 1, 4, 5, 0]


def test_a_column_that_is_empty_for_one_source_of_people_is_noted():
    streets = [f"{number} Weir Street" for number in range(1, 7)]
    assert doubts(at(*streets, *[""] * 4)) == {"household-blank-column": [7, 8, 9, 10]}


def test_an_empty_street_column_is_noted_beside_shared_postcodes():
    problem = at("|AB1 2CD", "|AB1 2CD", "|XY9 8ZW", columns=("address", "postcode"))
    assert {note.code for note in problem.notes} == {"household-blank-column", "vague-address"}


def test_a_nearly_empty_column_is_noted_unless_it_marks_housemates():
    assert doubts(at("3 Weir Street", *[""] * 7)) == {"household-blank-column": list(range(2, 9))}
    assert doubts(at("1", "1", *[""] * 7, columns=["household"])) == {}


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("7 Weir Road, AB1 2CD", "7 Weir Road AB12CD"),
        ("12 High St.", "12 High Street"),
        ("12 High Street", "High Street 12"),
        ("12 High Street", "12 Hihg Street"),
        ("12 High Street", "12 High Stret"),
        ("12 Weir Road", "12 Veir Road"),
        ("12a St John's Rd", "12 A Saint Johns Road"),
        ("Flat 2, 12 High Street", "12 High Street, Apt. 2"),
        ("Mühlenstraße 5", "Muehlen Str. 5"),
        ("Karl-Marx-Platz 5", "Karl Marx Pl. 5"),
        ("8 avenue de l'Église", "8, av. de l'Eglise"),
        ("8 r. des Lilas", "8 rue des Lilas"),
        ("C/ Mayor 5, 2º B", "Calle Mayor, nº 5, 2 B"),
        ("Avinguda Diagonal 40", "Avda. Diagonal, 40"),
        ("Kerkstraat 9", "Kerkstr 9"),
        ("Piazza Dante 3", "P.zza Dante, 3"),
        ("V.le Europa 3", "Viale Europa 3"),
        ("R. das Flores 21", "Rua das Flores, 21"),
        ("ul. Długa 5/7", "Dluga 5 m. 7"),
        ("Kossuth u. 14.", "Kossuth utca 14"),
    ],
)
def test_two_spellings_of_an_address_are_named(first, second):
    problem = at(first, "90 Quay Road", second)
    assert doubts(problem) == {"household-near-address": [[1, 3]]}
    assert homes(problem) == [0, 1, 2]


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("12 High Street", "12a High Street"),
        ("12 High Street", "12c High Street"),
        ("Hauptstraße 12", "Hauptstraße 12 c"),
        ("12 High Street", "13 High Street"),
        ("12 High Street", "12 High Road"),
        ("12 High Street", " 12 HIGH street"),
        ("Flat 1, 12 High Street", "Flat 2, 12 High Street"),
        ("Flat 1, 2 High Street", "Flat 2, 1 High Street"),
        ("Flat 1, 12 High Street", "Flat 11, 2 High Street"),
        ("Flat A, 12 High Street", "Flat C, 12 High Street"),
        ("Kossuth utca 3, II. emelet", "Kossuth utca 3, III. emelet"),
        ("Długa 12/3", "Długa 1/23"),
        ("Długa 12/103", "Długa 121/03"),
    ],
)
def test_two_homes_or_one_spelling_raise_no_doubt(first, second):
    assert doubts(at(first, "90 Quay Road", second)) == {}


@pytest.mark.parametrize(
    ("first", "second", "near"),
    [
        ("AB1 2CD", "ab12cd", True),
        ("00-950", "00950", True),
        ("01066", "1066", True),
        ("AB1 2CD", "", True),
        ("AB1 2CD", "AB1 2CE", True),
        ("AB1 2CD", "XY9 8ZW", False),
    ],
)
def test_one_street_and_number_is_doubted_unless_the_postcodes_are_far_apart(first, second, near):
    problem = at(f"7 Weir Road|{first}", f"7 Weir Road|{second}", columns=("address", "postcode"))
    assert doubts(problem) == ({"household-near-address": [[1, 2]]} if near else {})


def test_streets_of_several_houses_are_not_slips_for_each_other():
    assert doubts(at(*(f"{n} {name} Lane" for n in (1, 2, 3) for name in ("Mill", "Hill")))) == {}


@pytest.mark.parametrize(
    "headings", [("name", "email", "phone", "address"), ("Q1", "Q2", "Q3", "Q4")]
)
@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"name": "MUELLER, Daniel"},
        {"name": "Danile Muller", "age": "60+"},
        {"name": "D. Müller", "address": "9 Other Way"},
        {"name": "Daniel P. Müller"},
        {"age": "16-29", "phone": "", "address": ""},
        {"email": "other@example.org", "phone": "+49 171 2345678", "address": "9 Other Way"},
        {"email": "other@example.org", "phone": "", "address": "3 Weir St."},
    ],
)
def test_one_person_on_two_rows_is_named(headings, changes):
    assert doubts(with_second_row(headings, **changes)) == {"signed-up-twice": [[7, 8]]}


@pytest.mark.parametrize(
    "changes",
    [
        {"name": "Stefan Müller"},
        {"name": "Daniela Müller", "gender": "f"},
        {"email": "senior@example.org", "age": "60+"},
        {"email": "other@example.org", "phone": "0160 7654321", "address": "9 Other Way"},
    ],
    ids=["brother", "wife", "father", "namesake"],
)
def test_relatives_and_namesakes_raise_no_doubt(changes):
    assert doubts(with_second_row(**changes)) == {}


def test_dates_of_birth_tell_a_father_from_a_son_who_shares_his_e_mail():
    def born(second):
        rows = [("Jan Nowak", "jan@example.org", date) for date in ("1961-03-04", second)]
        return doubts(problem_of(("name", "email", "date of birth"), rows))

    assert born("1990-07-01") == {}
    assert born("4.3.1961") == {"signed-up-twice": [[1, 2]]}


def test_identical_rows_of_an_anonymous_pool_raise_no_doubt():
    assert problem_of(["remark"], [["none"]] * 30).notes == ()


def test_a_flood_of_doubles_is_one_short_note_that_holds_every_row():
    rows = [(f"Guest {n % 500}", f"g{n % 500}@example.org") for n in range(1000)]
    (note,) = problem_of(("name", "email"), rows).notes
    assert note.fields["groups"] == [[n, n + 500] for n in range(1, 501)]
    assert "495 more" in note.message
    assert len(note.message) < 350


def test_one_person_on_many_rows_is_one_group():
    problem = problem_of(("name", "email"), [("Ann Lee", "ann@example.org")] * 50)
    assert doubts(problem) == {"signed-up-twice": [list(range(1, 51))]}


def test_a_clean_town_raises_no_doubt_and_its_planted_faults_are_found():
    clean = town.volunteers(2000, seed=3)
    assert len({person["name"] for person in clean}) < 1900
    assert false_alarms.doubts(clean, town.COLUMNS) == {}
    pool, pairs = false_alarms.planted(clean, 10, random.Random(3))
    found = false_alarms.doubts(pool, town.COLUMNS)
    for (code, kind), wanted in pairs.items():
        assert sum(any(pair <= group for group in found[code]) for pair in wanted) >= 8, kind


def test_one_slip_is_what_enumerating_slips_gives():
    words = ["".join(word) for size in range(5) for word in itertools.product("abc", repeat=size)]
    for word in words:
        cuts = [(word[:place], word[place:]) for place in range(len(word) + 1)]
        slips = {a + c + b[skip:] for a, b in cuts for c in ("", *"abc") for skip in (0, 1)}
        slips |= {a + b[:2][::-1] + b[2:] for a, b in cuts}
        found = {other for other in words if one_slip_apart(word, other)}
        assert found == slips.intersection(words) - {word}


def test_names_are_shown_and_guarded_under_headings_in_other_languages():
    people = [{"Vorname": "Iris", "Nachname": "Vogel", "gender": "f", "age": "60+"}]
    assert names(Problem.from_records(people, QUOTAS, 1)) == ["Iris Vogel"]
    assert ids_reveal_names(Problem.from_records(people, QUOTAS, 1, id_column="Nachname"))
