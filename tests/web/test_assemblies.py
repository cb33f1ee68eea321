"""Files, quotas and methods, through the server's forms."""

import io
import json
import re

import xlsxwriter
from web.pools import QUOTAS, SIZE, quota_table, rows_of, table, village

import bylot


def workbook(**sheets):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return content.getvalue()


def test_messages_name_the_users_file_and_the_pages_boxes(server):
    people = village()
    home = server.upload(workbook(one=people, two=people), quota_table(), SIZE, "Ours.xlsx")
    page = server.settled(server.get(f"{home}/quotas"))
    assert "Ours.xlsx" in page.text
    assert "Name every sheet of the pool with the box “Sheet of the pool”" in page.text
    assert str(server.folder) not in page.text
    assert "Correct these" not in page.text
    page = server.post(f"{home}/files", {"size": SIZE, "pool-sheet": "two", "then": "check"})
    assert "One seat for each household" in server.settled(page).text
    page = server.post(f"{home}/files", {"size": SIZE, "pool-sheet": "two"})
    assert "20 volunteers" in server.settled(page, "A panel can meet").text


def test_a_workbook_with_no_sheet_of_quotas_is_not_offered_for_them(server):
    book = {"pool": ("Two.xlsx", workbook(one=village(), two=village()))}
    page = server.settled(server.post("/assemblies", server.get("/").fields, book))
    assert "Name every sheet of the pool" in page.text
    assert "has a sheet of quotas too" not in page.text


def test_the_sheets_of_a_pool_are_ticked_in_a_list(server):
    book = {"pool": ("Three.xlsx", workbook(one=village(), two=village(), three=village()))}
    page = server.settled(server.post("/assemblies", server.get("/").fields, book))
    offered = re.findall(r'"checkbox" form="reading" name="pool-sheet" value="(\w+)"', page.html)
    assert offered == ["one", "two", "three"]
    page = server.post(page.path, {"pool-sheet": ["one", "three", ""], "then": "check"})
    assert "40 rows of sign-ups were read" in server.settled(page).text


def test_one_workbook_gives_both_tables_and_its_columns_are_offered_with_the_size(server):
    def book(people, most):
        quotas = [("feature", "value", "min", "max"), *((*row[:2], 2, most) for row in QUOTAS)]
        return {"pool": ("Both.xlsx", workbook(people=people, quotas=quotas))}

    people = village()
    page = server.settled(server.post("/assemblies", server.get("/").fields, book(people, 4)))
    assert "Both.xlsx has a sheet of quotas too" in page.text
    page = server.settled(server.post(page.path, {"then": "both"}))
    assert "type the number here" in page.text
    assert 'name="household" value="&#34;address&#34;"' in page.html

    server.post(page.path, {"size": SIZE}, book(people, 5))
    home = page.path.removesuffix("/files")
    assert server.settled(server.get(f"{home}/quotas"), "A panel can meet").fields["max-0"] == "5"
    assert "Population of sex f" in server.settled(server.get(f"{home}/percentages")).html


def test_what_was_passed_over_in_a_file_is_said_beside_the_quotas(server):
    people = village()
    home = server.upload(table([*people, people[1]]), quota_table(), SIZE, "Twice.csv")
    assert "Worth a look Twice.csv" in server.settled(server.get(f"{home}/quotas"), "offer").text


def test_the_chosen_column_of_ids_names_the_members_with_a_warning_if_it_holds_names(server):
    header, *people = village()
    home = server.upload(table([header, *people]), quota_table(), SIZE, id=json.dumps("name"))
    warning = "the ids look like names"
    assert warning in server.settled(server.get(f"{home}/quotas"), "offer").text
    page = server.draw(home)
    assert warning in page.text.partition("Downloads")[0]
    members = json.loads(server.get(f"{page.path}/files/record.json").content)["members"]
    assert set(members) < {person[1] for person in people}


def test_percentages_can_be_typed_for_a_survey_of_hundreds_of_questions(server):
    home = server.upload(table(village()), quota_table(), SIZE)
    rows = [("sex", "f", "50"), ("sex", "m", "50"), *((f"q{n}", "yes", "") for n in range(2000))]
    fields = {"size": SIZE, "slack": 0, "percent": [row[2] for row in rows]}
    for place, name in enumerate(("feature", "value")):
        fields[name] = [json.dumps(row[place]) for row in rows]
    assert server.post(f"{home}/percentages", fields).path == f"{home}/quotas"


def test_bad_figures_are_all_reported_and_kept_in_the_boxes_but_not_saved(server):
    home = server.upload(table(village()), quota_table(), SIZE)
    fields = server.settled(server.get(f"{home}/quotas"), "A panel can meet").fields
    page = server.post(f"{home}/quotas", fields | {"min-0": "x", "max-1": "1", "size": "0"})
    assert page.status == 422
    for words in ("seats must be a whole", '"sex f" must be a whole', '"sex m" is above'):
        assert words in page.text
    assert page.fields["max-1"] == "1"
    assert server.get(f"{home}/quotas/download").content == quota_table()


def test_edits_keep_the_limits_of_a_repair_and_can_be_undone(server):
    header = ("feature", "value", "min", "max", "min_flex", "max_flex")
    original = table([header, *((*quota, 2, 4) for quota in QUOTAS)])
    home = server.upload(table(village()), original, SIZE)
    fields = server.settled(server.get(f"{home}/quotas"), "A panel can meet").fields
    edited = server.post(f"{home}/quotas", fields | {"min-0": 1, "max-1": 5, "then": "download"})
    bounds = [[int(cell) for cell in list(row.values())[2:]] for row in rows_of(edited.content)]
    assert bounds[:3] == [[1, 3, 1, 4], [3, 5, 2, 5], [2, 2, 2, 4]]
    server.post(f"{home}/quotas", fields | {"then": "undo"})
    assert server.get(f"{home}/quotas/download").content == original


def test_a_table_from_before_a_new_file_of_quotas_changes_nothing(server):
    home = server.upload(table(village()), quota_table(), SIZE)
    fields = server.settled(server.get(f"{home}/quotas"), "A panel can meet").fields
    newer = quota_table(QUOTAS[::-1])
    server.post(f"{home}/files", {"size": SIZE}, {"quotas": ("new.csv", newer)})
    assert server.post(f"{home}/quotas", fields | {"min-0": 0}).status == 409
    assert server.get(f"{home}/quotas/download").content == newer


def test_every_method_is_explained_and_faulty_targets_start_no_draw(server):
    header, *people = village()
    home = server.upload(table([header, *people]), quota_table(), SIZE)
    form = server.method_form(home, method="fair")
    targets = table([("id", "chance"), *((person[0], "often") for person in people)])
    assert "Choose the file of targets" in server.post(f"{home}/method", form).text
    page = server.post(f"{home}/method", form, {"targets": ("aims.csv", targets)})
    assert "aims.csv, row 2, column “chance”" in page.text
    assert "drawn from before" not in page.text
    assert "What should be as fair as possible?" in page.text
    for about in map(bylot.describe_method, set(bylot.METHODS) - {"maxent", "fair-leximin"}):
        assert about.guarantee in page.text
        assert about.cost in page.text


def test_the_comparison_shows_each_method_as_it_is_done_and_can_be_stopped(server):
    home = server.upload(table(village()), quota_table(QUOTAS[:2]), 6)
    server.method_form(home)
    page = server.settled(server.post(f"{home}/comparison"), "Lowest chance")
    assert "maxent 30.0% 30.0%" in page.text  # Three seats for each ten people who are alike.
    assert 'data-watch=""' in server.post(f"{home}/comparison", {"then": "stop"}).html
    assert server.get(f"{home}/comparison.png").content.startswith(b"\x89PNG")
    assert "attachment" in server.get(f"{home}/comparison.html").headers["content-disposition"]
