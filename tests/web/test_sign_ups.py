"""The first step, by filling in its forms as a browser would. Every count is known by design."""

import html
import json
import re
from html.parser import HTMLParser

from web.pools import table

HEADER = (
    "Response ID",
    "Your name",
    "Postcode",
    "Date of birth",
    "Your gender?",
    "Can you attend?",
)
QUOTAS = table(
    [
        ("feature", "value", "min", "max"),
        ("gender", "Female", 1, 3),
        ("gender", "Male", 1, 3),
        ("age", "16-39", 2, 2),
        ("age", "40+", 2, 2),
    ]
)
WORDS = ("Amber", "Birch", "Coral", "Dune", "Elm", "Fjord", "Gorse", "Heath")
TECHNICAL = re.compile(r"toml|\[features|\w = |--[a-z]|command line|`bylot", re.IGNORECASE)


def people(count=40, start=0):
    """Alternately women and men. Half are under 40 in 2027, and half live in each area."""
    return [
        [
            f"R{n}",
            f"{WORDS[n % 8]} {WORDS[n // 8 % 8]}wood",
            f"ZT{1 + n // 2 % 2} {n % 9}AB",
            f"{13 + n % 15}/03/{1995 + n % 9 if n % 4 < 2 else 1950 + n % 20}",
            "Man" if n % 2 else "Woman",
            "Yes",
        ]
        for n in range(start, start + count)
    ]


class Forms(HTMLParser):
    """What each form of a page would send, untouched."""

    def __init__(self, page):
        super().__init__()
        self.forms = []
        self.feed(page.html)

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        if tag == "form":
            self.forms.append((attrs.get("action", ""), {}))
        fields = self.forms[-1][1] if self.forms else {}
        if tag == "input" and attrs["type"] != "file":
            if attrs["type"] not in ("radio", "checkbox") or "checked" in attrs:
                fields.setdefault(attrs["name"], []).append(attrs.get("value", ""))
        elif tag == "select":
            self.options = fields.setdefault(attrs["name"], [])
            self.options.append("")
        elif tag == "option" and "selected" in attrs:
            self.options[-1] = attrs["value"]


class Organiser:
    def __init__(self, server, pool, quotas=None):
        self.server = server
        files = {"pool": ("Form.csv", pool)} | ({"quotas": ("Q.csv", quotas)} if quotas else {})
        self._see(server.post("/assemblies", {"ticket": server.get("/").fields["ticket"]}, files))
        self.home = self.page.path.removesuffix("/files")

    def _see(self, page):
        self.page = self.server.settled(page)
        self.text = self.page.text
        assert self.page.status in (200, 422), self.text
        assert not TECHNICAL.search(self.text), self.text
        return self.text

    def go(self, path="/files"):
        return self._see(self.server.get(self.home + path))

    def follow(self, words):
        links = re.findall(r'<a [^>]*href="([^"#]*)[^>]*>(.*?)</a>', self.page.html, re.DOTALL)
        path = next(path for path, text in links if words in html.unescape(text))
        return self._see(self.server.get(html.unescape(path)))

    def send(self, ending, files=None, having="version", **typed):
        forms = (one for one in Forms(self.page).forms if one[0].endswith(ending))
        action, fields = next(one for one in forms if having in one[1])
        fields |= {name.replace("_", "-"): value for name, value in typed.items()}
        if files:
            fields = {name: v[0] if isinstance(v, list) else v for name, v in fields.items()}
        return self._see(self.server.post(action, fields, files))

    def add(self, rows, name, replaces=""):
        self.go("/sign-ups/add")
        return self.send("/add", {"more": (name, table(rows))}, replaces=replaces)

    def undo(self, words):
        self.go()
        listed = re.findall(r'id="decision-(\w+)">([^<]*)', self.page.html)
        number = next(number for number, text in listed if words in html.unescape(text))
        return self.send("/undo", decision=number)

    def set_up_ages(self, **typed):
        self.go("/sign-ups/feature?name=age")
        return self.send("/ages", on="2027-03-01", **typed)


def settled_guesses(server, rows, header=HEADER):
    user = Organiser(server, table([header, *rows]), QUOTAS)
    user.send("/guesses")
    user.set_up_ages()
    user.go()
    return user


def test_each_kind_of_untidiness_is_settled_in_place_and_can_be_undone(server):
    rows = people()
    rows[0][4] = "Wman"
    rows[1][4] = "Prefer not to say"
    rows[2][3] = "31/02/1960"
    rows[3][5] = "No"
    rows[4][4] = "<b>=1+1"
    rows += [["R99", *rows[8][1:]], ["R9", "Ivy Stone", *rows[9][2:]], ["", *people(1, 50)[0][1:]]]
    user = settled_guesses(server, rows)
    assert "Go on to the quotas" not in user.text
    assert "1 Not eligible" in user.text

    user.follow("1 id is on rows that differ")
    user.send("/people", case_0="all")
    user.follow("1 person has no id")
    user.send("/people")
    user.follow("no value of “gender”")
    assert "<b>" not in user.page.html
    answers = next(form["answer"] for _, form in Forms(user.page).forms if "answer" in form)
    user.send("/answers", value=["Female"] * len(answers))
    user.follow("cannot be read for “age”")
    user.send("/answers", cell="28/02/1960")
    user.follow("preferred not to say")
    user.send("/answers", choice=json.dumps("Not stated"))
    user.follow("1 person may have signed up twice")
    user.send("/people", then="last")
    assert "R8 is left out: Signed up twice" in user.text
    assert "The pool has 41 volunteers" in user.text
    assert "Female 21 Male 19 Not stated 1" in user.text
    assert "Not stated" in user.follow("Go on to the quotas")

    assert "1 row. " in user.go("/sign-ups/table?q=31%2F02")
    assert "31/02/1960 28/02/1960 Woman Yes Female 40+" in user.text
    folder = server.folder / "assemblies"
    assert table([HEADER, *rows]) in [path.read_bytes() for path in folder.glob("*/pool-*")]
    assert "cannot be read for “age”" in user.undo("corrected to “28/02/1960”")


def test_a_tidy_pool_shows_what_each_choice_does_and_nobody_loses_all_chance_in_silence(server):
    rows = [("id", "sex"), *((n, "fm"[n % 2]) for n in range(20)), (20, ""), (21, "")]
    quotas = table([("feature", "value", "min", "max"), ("sex", "f", 2, 2), ("sex", "m", 2, 2)])
    user = Organiser(server, table(rows), quotas)
    user.follow("2 people left “sex” blank")
    assert "“f” Their chance of a seat: roughly 17%" in user.text  # Two seats for twelve.
    assert "leave free. They would have no chance" in user.text
    user.send("/answers", choice=json.dumps("Not stated"))
    assert "2 people have no chance of a seat" in user.text
    assert "box good" not in user.page.html

    user.add([("id", "sex"), (30, "ff"), (31, "m")], "Late.csv")
    user.follow("1 person’s answer fits no value of “sex”")
    assert "“f” Their chance of a seat: roughly 18%" in user.text  # Two seats for eleven.


def test_without_quotas_the_chosen_features_are_counted_and_lead_to_the_figures(server):
    rows = [[*row[:3], 20 + n, *row[4:]] for n, row in enumerate(people())]
    rows[0][4] = "Womn"
    user = Organiser(server, table([(*HEADER[:3], "Age", *HEADER[4:]), *rows, ["Total: 40"]]))
    assert "“age” comes from the question “Age”" in user.text
    assert "40 rows of sign-ups" in user.send("/guesses")
    user.follow("which postcodes belong")
    user.send("/lookup", having="area", value=["North", "South"])
    assert "North 20 South 20" in user.text
    user.go("/sign-ups/feature?name=age")
    assert "16-49 30 50+ 10" in user.send("/ages", bands="16-49, 50+")
    user.go()
    user.follow("1 person’s answer fits no value")
    assert "Man 20" in user.send("/answers")
    assert "Woman 20" in user.text
    page = user.follow("Go on to the quotas")
    assert all(value in page for value in ("North", "50+", "Woman"))
    assert "Womn" not in page

    user.go("/sign-ups/feature?name=region")
    user.send("/lookup", {"lookup": ("Codes.csv", b"code,area\nZT1,Hill\n")})
    assert "Hill 20 20 people’s answers fit no value" in user.text

    rows = {"feature": ['"gender"'] * 2, "value": ['"Man"', '"Woman"'], "percent": [50, 50]}
    server.post(f"{user.home}/percentages", rows | {"size": 4, "slack": 0})
    for name in re.findall(r"Give “(\w+)” quotas", user.go()):
        user.go(f"/sign-ups/feature?name={name}")
        user.send("/feature", then="remove")
    assert "The pool has 40 volunteers" in user.text


def test_decisions_on_rows_without_ids_outlast_a_further_file_and_a_newer_export(server):
    first = [row[1:] for row in people()]
    user = settled_guesses(server, first, HEADER[1:])
    user.go("/sign-ups/row?at=3")
    user.send("/row", then="leave-out", reason="Moved away")
    further = [row[:0:-1] for row in [HEADER, *people(6, 40)]]
    assert "Post.csv brought 6 new people" in user.add(further, "Post.csv")
    newer = [HEADER[1:], *(row[1:] for row in people(5, 50)), *first[::-1]]
    assert "would be counted twice" in user.add(newer, "Newer.csv")
    assert "Newer.csv brought 5 new people" in user.add(newer, "Newer.csv", replaces=0)
    assert "The pool has 50 volunteers" in user.text
    assert first[3][0] in user.go("/sign-ups/table?fate=listed")
    assert "1 row. " in user.text


def test_a_further_file_may_repeat_the_ids_and_rename_a_column(server):
    user = settled_guesses(server, people())
    rows = [[f"R{n}", *row[1:]] for n, row in enumerate(people(12, 40))]
    user.add([(*HEADER[:3], "Born", *HEADER[4:]), *rows], "Post.csv")
    assert "brought 12 new people" in user.text
    assert "The pool has 52 volunteers" in user.text
    assert "2-R11" in user.go("/sign-ups/table?page=2")
    assert "not a newer export" in user.add([HEADER, *people(4, 60)], "Other.csv", replaces=0)


def test_a_file_of_shares_is_not_a_dead_end(server):
    shares = table(
        [("feature", "value", "percent"), ("gender", "Man", 50), ("gender", "Woman", 50)]
    )
    user = Organiser(server, table([HEADER, *people()]), shares)
    assert "shares or head counts" in user.text
    assert "“gender” comes from the question" in user.send("/no-quotas")


def test_swapped_files_are_said_to_be_and_one_button_swaps_them(server):
    user = Organiser(server, QUOTAS, table([HEADER, *people()]))
    assert "the two are swapped" in user.text
    assert "40 rows of sign-ups" in user.send("/swap")


def test_a_decision_from_an_outdated_page_changes_nothing(server):
    user = Organiser(server, table([HEADER, *people()]), QUOTAS)
    action, fields = next(one for one in Forms(user.page).forms if one[0].endswith("/guesses"))
    assert "You declined this guess" in user.send("/guesses", guess=[])
    assert server.post(action, fields).status == 409
    assert "Choose the question for “gender”" in user.go()


def test_ages_are_guessed_for_the_first_meeting_and_not_for_the_last_sign_up(server):
    rows = [[*row, "20/01/2027 10:00:00"] for row in people()]
    user = Organiser(server, table([(*HEADER, "Timestamp"), *rows]))
    assert "counted on 20 January 2027" in user.text
    server.post(f"{user.home}/details", {"name": "Talks", "meets": "2027-03-06"})
    assert "counted on 6 March 2027" in user.go()
    assert "counted on 6 March 2027" in user.send("/guesses")


def test_a_renamed_feature_keeps_its_decisions_and_takes_no_other_features_name(server):
    user = Organiser(server, table([HEADER, *people()]))
    user.send("/guesses")
    user.set_up_ages(bands="16-39, 40+")
    assert "The feature “age”" in user.send("/rename", name="Gender")
    assert user.page.status == 422
    assert "The feature “years”" in user.send("/rename", name="years")
    assert "16-39 20 40+ 20" in user.text
    assert "“age”" not in user.go()
