"""The second step, through the server's forms."""

import html
import json
import re

from web.pools import SIZE, quota_table, rows_of, table, village

SHY = "Not stated"


def with_shy_people():
    header, *people = village()
    for person in people[4:8]:
        person[3] = SHY
    return table([header, *people])


def shown(server, home):
    return server.settled(server.get(f"{home}/quotas"))


def saved(server, home):
    rows = rows_of(server.get(f"{home}/quotas/download").content)
    return {row["value"]: (int(row["min"]), int(row["max"])) for row in rows}


def figures(*rows, **more):
    fields = {"size": SIZE, "slack": 0, "percent": [row[1] for row in rows], **more}
    fields["feature"] = [json.dumps("sex")] * len(rows)
    return fields | {"value": [json.dumps(row[0]) for row in rows]}


def test_more_seats_go_to_all_alike_and_the_old_number_brings_back_the_old_quotas(server):
    sexes = [("sex", "f", 3, 3), ("sex", "m", 3, 3)]
    home = server.upload(table(village()), quota_table(sexes), SIZE)
    for seats, bounds in [(9, (4, 5)), (12, (6, 6)), (6, (3, 3))]:
        page = server.post(f"{home}/quotas/seats", shown(server, home).fields | {"seats": seats})
        assert f"now for {seats} seats" in server.settled(page).text
        assert saved(server, home) == {"f": bounds, "m": bounds}


def test_people_whom_the_quotas_leave_no_seat_stand_out_and_can_be_given_one(server):
    quotas = quota_table([("sex", "f", 3, 3), ("sex", "m", 3, 3), ("sex", SHY, 0, 6)])
    home = server.upload(with_shy_people(), quotas, SIZE)
    page = shown(server, home)
    assert "no seat for the 4 people" in page.text
    assert "box good" not in page.html
    change = html.unescape(re.search('id="open-2".*?value="(.*?)"', page.html)[1])
    page = server.settled(server.post(f"{home}/quotas", page.fields | {"repair": change}))
    assert "box good" in page.html
    assert saved(server, home) == {"f": (2, 3), "m": (2, 3), SHY: (0, 6)}


def test_a_blank_figure_is_not_zero_whether_among_percentages_or_head_counts(server):
    pool = {"pool": ("pool.csv", with_shy_people())}
    home = server.post("/assemblies", server.get("/").fields, pool).path.removesuffix("/files")
    for unit, half in [("percent", "50"), ("count", "20,400")]:
        server.post(f"{home}/percentages", figures(("f", half), ("m", half), (SHY, ""), unit=unit))
        assert saved(server, home) == {"f": (2, 3), "m": (2, 3), SHY: (0, 2)}
    assert "f 50.0% 40.0% 8" in shown(server, home).text


def test_other_seats_give_the_quotas_that_the_figures_give_afresh(server):
    pool = {"pool": ("pool.csv", with_shy_people())}
    home = server.post("/assemblies", server.get("/").fields, pool).path.removesuffix("/files")
    server.post(f"{home}/percentages", figures(("f", "50"), ("m", "50"), (SHY, "")))
    server.post(f"{home}/quotas/seats", shown(server, home).fields | {"seats": 10})
    assert saved(server, home) == {"f": (4, 5), "m": (4, 5), SHY: (0, 2)}  # A fifth of the pool.


def test_a_file_of_head_counts_fills_the_boxes_in_the_pools_spelling_and_saves_nothing(server):
    home = server.upload(table(village()), quota_table(), SIZE)
    census = table([("feature", "value", "count"), ("Sex", "F", 3000), ("Sex", "M", 1000)])
    page = server.post(f"{home}/percentages/file", {}, {"population": ("census.csv", census)})
    assert re.search('value="75"[^>]*"Population of sex f"', page.html)
    assert server.get(f"{home}/quotas/download").content == quota_table()
    page = server.post(f"{home}/percentages/file", {}, {"population": ("odd.csv", b"a\n1\n")})
    assert page.status == 422
    assert "odd.csv" in page.text


def test_a_page_may_save_again_and_again_but_not_over_another_pages_edit(server):
    home = server.upload(table(village()), quota_table(), SIZE)
    first, second = (shown(server, home).fields for _ in range(2))
    percentages = server.settled(server.get(f"{home}/percentages")).fields["version"]
    for most in (4, 5):
        assert server.post(f"{home}/quotas", first | {"max-0": most}).status == 200
    page = server.post(f"{home}/quotas", second | {"max-1": 6})
    assert (page.status, page.fields["max-1"]) == (409, "6")
    assert "sex: f saved as 3 to 5" in page.text
    halves = figures(("f", "50"), ("m", "50"), version=percentages)
    assert server.post(f"{home}/percentages", halves).status == 409
    assert server.post(f"{home}/quotas/seats", second | {"seats": 8}).status == 409
    assert server.post(f"{home}/details", second | {"name": "Ours"}).status == 409
    assert saved(server, home)["f"] == (3, 5)
    overrule = re.search('name="overrule" value="(.*?)"', page.html)[1]
    server.post(f"{home}/quotas", page.fields | {"overrule": overrule})
    assert list(saved(server, home).values())[:2] == [(3, 3), (3, 6)]


def test_a_combined_group_is_added_edited_and_removed(server):
    home = server.upload(table(village()), quota_table(), SIZE)
    group = {"name": "Old <b>women", "member": [0, 3], "min": 1}
    fields = shown(server, home).fields
    assert server.post(f"{home}/quotas/groups", fields | group | {"name": "name"}).status == 422
    page = server.settled(server.post(f"{home}/quotas/groups", fields | group))
    assert "Old <b>women sex: f; age: old 45.0% 9" in page.text
    assert "min-5" not in page.fields
    page = server.settled(server.post(f"{home}/quotas", page.fields | {"min-4": 3}))
    assert "No panel can meet" in page.text  # One of the three women is always the young one.
    gone = page.fields | {"name": json.dumps(group["name"])}
    assert "A panel can" in server.settled(server.post(f"{home}/quotas/groups/remove", gone)).text
