"""`bylot init` on exports in the styles of several forms, whose people are known."""

import csv
import random
import tomllib
from datetime import date, datetime
from pathlib import Path

import pytest
import xlsxwriter

import bylot
from bylot.cli.app import run
from bylot.files.assembly.guess.wording import value_meant

VALUES = {
    "gender": ["Female", "Male"],
    "age": ["16-29", "30-59", "60+"],
    "region": ["North", "South"],
}
NAMES = ["Ash", "Birch", "Cedar", "Damson", "Elder", "Fennel", "Gorse", "Hazel"]


def make_people():
    generator = random.Random(1)
    for number in range(48):
        gender, age, region = (generator.randrange(len(values)) for values in VALUES.values())
        year = generator.randint(*[(2000, 2008), (1970, 1994), (1945, 1964)][age])
        yield {
            "n": number + 1,
            "first": NAMES[number % 8],
            "last": NAMES[number // 8] + "wood",
            "mail": f"person{number}@example.org",
            "house": number + 101,
            "gender": gender,
            "age": age,
            "region": region,
            "born": date(year, generator.randint(1, 12), generator.randint(1, 28)),
            "comes": number % 12 != 5,
            "day": 1 + number % 20,
        }


PEOPLE = list(make_people())
EXPECTED = [
    [values[person[name]] for name, values in VALUES.items()]
    for person in PEOPLE
    if person["comes"]
]


def pick(key, *answers):
    return lambda person: answers[person[key]]


def form(template):
    return lambda person: template.format(**person)


BRITISH = pick("region", "ZT1 4AB", "ZT14 5AB")
GOOGLE = {
    "Timestamp": form("2027/01/{day:02} 9:14:22 AM GMT"),
    "Email Address": form("{mail}"),
    "What is your name?": form("{first} {last}"),
    "First line of your address": form("{house} Mill Road"),
    "Your postcode": BRITISH,
    'How do you describe your "gender"?\n(Pick one) \\ \x1b': pick("gender", "Woman", "Man"),
    "When were you born?": form("{born:%d/%m/%Y}"),
    "Can you attend on both weekends?": pick("comes", "No", "Yes, I can"),
    "Do you need childcare to attend?": pick("gender", "Yes", "No"),
    "Anything else?": form("I know {first} from {house} Mill Road"),
}
MICROSOFT = {
    "ID": lambda person: person["n"],
    "Start time": lambda person: datetime(2027, 1, person["day"], 10, 5),
    "Email": form("anonymous"),
    "Name": form(""),
    "Address": form("{house} Mill Road"),
    "Post code": BRITISH,
    "Sex": pick("gender", "F", "M"),
    "Birthday": lambda person: person["born"],
    "I confirm that I live in the county": pick("comes", "", "Yes;"),
}
SURVEY_MONKEY = {
    ("Respondent ID", ""): form("1144{n:07}"),
    ("Collector ID", ""): form("4471"),
    ("Start Date", ""): form("01/{day:02}/2027 09:14:22 AM"),
    ("IP Address", ""): form("192.0.2.{n}"),
    ("Contact details", "Name"): form("{first} {last}"),
    ("", "Address"): form("{house} Mill Road"),
    ("", "ZIP/Postal Code"): pick("region", "2138", "10675-1234"),
    ("What is your gender?", "Response"): pick("gender", "female", "male"),
    ("How old are you?", "Open-Ended Response"): lambda person: 2027 - person["born"].year,
    ("Are you available in March?", "Response"): pick("comes", "Not sure", "Yes"),
}
QUALTRICS = {
    (code, question, f'{{"ImportId":"{code}"}}'): answer
    for code, question, answer in [
        ("StartDate", "Start Date", form("2027-01-{day:02} 09:14:22")),
        ("Finished", "Finished", pick("comes", "False", "True")),
        ("ResponseId", "Response ID", form("R_{n}kQ{house}")),
        ("Q1", "Street address", form("{house} Mill Road")),
        ("Q2", "Which are you?", pick("gender", "A woman", "A man")),
        ("Q3", "Your age", lambda one: ["16 to 24", "30 to 44", "75 or older"][one["age"]]),
        ("Q4", "Where do you live?", pick("region", "In the north", "In the south")),
    ]
}
GERMAN = {
    "Antwort ID": form("{n}"),
    "Datum Abgeschickt": form("{day:02}.01.2027 09:14"),
    "Straße": form("Mühlenweg"),
    "Hausnummer": form("{house}"),
    "PLZ": pick("region", "02138", "10675"),
    "Ihr Geschlecht": pick("gender", "weiblich", "männlich"),
    "Geburtsjahr": form("{born:%Y}"),
    "Können Sie an allen Terminen teilnehmen?": pick("comes", "Nein", "Ja"),
}
FRENCH = {
    "Horodateur": form("{day:02}/01/2027 09:14:22"),
    "Prénom": form("{first}"),
    "Adresse": form("{house} rue du Moulin"),
    "Code postal": pick("region", "02138", "10675"),
    "Vous êtes": pick("gender", "Une femme", "Un homme"),
    "Date de naissance": form("{born.day} févr. {born.year}"),
    "Êtes-vous disponible les trois week-ends ?": pick("comes", "Non", "Oui"),
}


def save(name, columns, people=PEOPLE, encoding="utf-8", **dialect):
    header = zip(*((key,) if isinstance(key, str) else key for key in columns), strict=True)
    rows = [*header, *([answer(person) for answer in columns.values()] for person in people)]
    if name.endswith(".xlsx"):
        with xlsxwriter.Workbook(name, {"default_date_format": "m/d/yy"}) as book:
            book.add_worksheet("Notes").write(0, 0, "Exported in January")
            sheet = book.add_worksheet("Form1")
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    else:
        with Path(name).open("w", encoding=encoding, newline="") as stream:
            csv.writer(stream, **dialect).writerows(rows)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    quotas = [f"{name},{value},1,4\n" for name, values in VALUES.items() for value in values]
    Path("quotas.csv").write_text("feature,value,min,max\n" + "".join(quotas))
    Path("postcodes.csv").write_text("ZT1,North\nZT14,South\n02,North\n106,South\n")


def init(*arguments, out="assembly.toml"):
    assert run(["init", *arguments, "--size", "6", "--out", out]) == 0
    return Path(out).read_text("utf-8")


def values_read(path="assembly.toml"):
    problem = bylot.read_assembly(path)
    return [[problem.quotas[code].value for code in codes] for codes in problem.codes]


def refusals():
    with pytest.raises(bylot.InputError) as caught:
        bylot.read_assembly("assembly.toml")
    return [fault.code for fault in caught.value.faults]


@pytest.mark.parametrize(
    ("name", "columns", "options", "ids", "household"),
    [
        ("google.csv", GOOGLE, {}, None, ["First line of your address", "Your postcode"]),
        ("microsoft.xlsx", MICROSOFT, {}, "ID", ["Address", "Post code"]),
        ("monkey.csv", SURVEY_MONKEY, {}, "Respondent ID", ["Address", "ZIP/Postal Code"]),
        ("qualtrics.csv", QUALTRICS, {"encoding": "utf-16"}, "ResponseId", ["Q1"]),
        (
            "german.csv",
            GERMAN,
            {"encoding": "cp1252", "delimiter": ";"},
            "Antwort ID",
            ["Straße", "Hausnummer", "PLZ"],
        ),
        ("french.csv", FRENCH, {}, None, ["Adresse", "Code postal"]),
    ],
)
def test_a_draft_gives_the_people_who_filled_in_the_form(name, columns, options, ids, household):
    save(name, columns, **options)
    text = init(name, "quotas.csv", out="rules/assembly.toml")
    keys = tomllib.loads(text)
    assert (keys.get("id"), keys["household"]) == (ids, household)
    assert "# DECIDE" not in text
    assert values_read("rules/assembly.toml") == EXPECTED


@pytest.mark.parametrize(("cell", "is_id"), [("B-{:04}", True), ("{}a", False)])
def test_a_column_headed_no_is_the_id_if_it_holds_codes_and_not_house_numbers(cell, is_id):
    save("pool.csv", {"Nr.": lambda one: cell.format(one["n"])} | GOOGLE)
    assert ('\nid = "Nr."' in init("pool.csv", "quotas.csv")) == is_id


def test_a_draft_holds_nobodys_data():
    gender = pick("gender", "Woman", "Man")
    own_words = {"Gender": lambda one: "Woman, ask Zebedee" if one["n"] == 1 else gender(one)}
    save("pool.csv", own_words | GOOGLE)
    for text in (init("pool.csv", "quotas.csv"), init("pool.csv", out="alone.toml")):
        assert "Woman" in text
        for datum in ("Zebedee", *NAMES, "example.org", "Mill", "ZT1", "/19"):
            assert datum not in text


def test_the_day_is_given_or_the_last_sign_up_or_asked_for():
    save("pool.csv", FRENCH)
    assert "on = 2027-01-20" in init("pool.csv", "quotas.csv", out="a.toml")
    assert "on = 2030-05-06" in init("pool.csv", "quotas.csv", "--on", "2030-05-06", out="b.toml")
    save("pool.csv", {key: answer for key, answer in FRENCH.items() if key != "Horodateur"})
    assert "on" not in tomllib.loads(init("pool.csv", "quotas.csv"))["features"]["age"]
    assert refusals() == ["no-age-day"]


def test_a_draft_is_refused_for_just_the_decisions_that_it_names(capsys):
    answers = {1: "", 2: "Keine Angabe"}
    gender = GERMAN["Ihr Geschlecht"]
    columns = GERMAN | {
        "Ihr Geschlecht": lambda one: answers.get(one["n"], gender(one)),
        "Geburtsjahr": form("03/04/{born.year}"),
    }
    save("pool.csv", columns)
    lines = init("pool.csv", "quotas.csv").splitlines()
    named = [int(line.split()[1][:-1]) for line in capsys.readouterr().out.splitlines()[3:5]]
    assert named == [at for at, line in enumerate(lines, 1) if line.startswith("# DECIDE")]
    assert sorted(refusals()) == ["blank-value", "date-order"]
    text = "\n".join(lines).replace("# date_order", "date_order")
    Path("assembly.toml").write_text(text.replace('= "refuse"', '= "exclude"'), "utf-8")
    assert values_read() == EXPECTED[2:]


def test_a_second_file_is_matched_to_the_first_by_what_its_columns_hold():
    save("online.xlsx", MICROSOFT, PEOPLE[:24])
    by_post = {"ID": lambda person: person["n"] - 24, **GOOGLE}
    by_post["Do you live in the county?"] = by_post.pop("Can you attend on both weekends?")
    save("post.csv", by_post, PEOPLE[24:])
    init("online.xlsx", "quotas.csv", "--pool", "post.csv")
    assert values_read() == EXPECTED


def test_nothing_is_overwritten_and_a_file_with_no_header_is_refused():
    save("pool.csv", GOOGLE)
    text = init("pool.csv")
    assert run(["init", "pool.csv", "quotas.csv"]) == 2
    assert Path("assembly.toml").read_text("utf-8") == text
    Path("bare.csv").write_text("Ann,ann@example.org\nBob,bob@example.org\n")
    assert run(["init", "bare.csv", "--out", "bare.toml"]) == 2


@pytest.mark.parametrize(
    ("answer", "values", "meant"),
    [
        ("Femal", "Female|Male", "Female"),
        ("divers", "Frau|Mann|Andere", "Andere"),
        ("Not very concerned", "Very concerned|Unconcerned", None),
        ("Unemployed", "Employed|Retired", None),
        ("In the north east", "North|North East", "North East"),
        ("Ward 12", "Ward 1|Ward 2", None),
        ("Band A", "Band B|Band C", None),
        ("25-34", "16-29|30-44", None),
        ("No, never", "Yes|No", "No"),
    ],
)
def test_an_answer_is_mapped_only_where_one_value_fits(answer, values, meant):
    assert value_meant(answer, values.split("|")) == meant
