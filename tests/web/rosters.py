"""Using the roster's pages as an organiser would."""

import html
import io
import json
import re

from python_calamine import load_workbook
from web.pools import SIZE, quota_table, rows_of, table, village
from web.serving import until


def finish(server, path):
    """Wait for the result, and spare the machine the figures that follow it."""
    until(lambda: server.get(f"{path}/files/record.json").status == 200)
    for queue in ("count", "chances"):
        server.post(f"{path}/stop/{queue}")


def drawn(server, rows=None, reserves=0, **choices):
    """The address of a new assembly whose panel has been drawn, and of that draw."""
    home = server.upload(table(rows or village()), quota_table(), SIZE, **choices)
    started = server.post(f"{home}/method", server.method_form(home, reserves=reserves))
    finish(server, started.path)
    return home, started.path


def roster(server, home):
    """The rows of its download, by id."""
    return {row["id"]: row for row in rows_of(server.get(f"{home}/members/members.csv").content)}


def cells(workbook):
    """Of its first sheet. A formula would be read as its value, and not as its text."""
    rows = load_workbook(io.BytesIO(workbook)).get_sheet_by_index(0).to_python()
    return [cell for row in rows for cell in row]


def having(people, **wanted):
    return [person for person, row in people.items() if wanted.items() <= row.items()]


def statuses_form(page, wanted=(), **fields):
    """What a browser sends once these statuses are chosen, by id."""
    row = r'name="person" value="([^"]*)">\s*<input type="hidden" name="shown" value="(\w+)"'
    shown = {}
    for block in page.html.split("<tr")[1:]:
        if found := re.search(row, block):
            person = re.search(r'class="hint" translate="no">(\S+) ·', block)[1]
            shown[person] = (html.unescape(found[1]), found[2])
    assert set(wanted) <= set(shown), "One of them has no box."
    return {
        "first": page.fields["first"],
        "person": [key for key, _ in shown.values()],
        "shown": [status for _, status in shown.values()],
        "status": [dict(wanted).get(person, status) for person, (_, status) in shown.items()],
        **fields,
    }


def note(server, home, wanted):
    path = f"{home}/members"
    return server.post(path, statuses_form(server.get(path), wanted))


def forged(page, person, shown, wanted):
    """A form from a page on which this person could still be changed."""
    row = {"person": json.dumps(person), "shown": shown, "status": wanted}
    return {"first": page.fields["first"], **row}


def review(server, home):
    return server.settled(server.get(f"{home}/members/replace"))


def committed(server, home, **choices):
    """The address of a replacement that waits for its seed."""
    page = review(server, home)
    return server.settled(server.post(page.path, page.fields | choices), "The plan is fixed").path


def replaced(server, home, **choices):
    path = committed(server, home, **choices)
    server.post(f"{path}/seed")
    finish(server, path)
    return path
