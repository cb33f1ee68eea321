"""Every word on the pages of a whole assembly is marked for translation."""

import html
import re

from pseudo_language import unmarked
from web import rosters
from web.pools import QUOTAS, SIZE, quota_table, table, village
from web.test_commitments import DICE, commit, give, review
from web.test_sign_ups import Organiser
from web.untidy_export import AREAS, HEADINGS, export, first_sign_ups

_CODE = re.compile(r"(?:[0-9a-f]{4} ){9}[0-9a-f]{4}")
_LINK = re.compile(r'<a [^>]*href="(/(?:assemblies|draws|verify)[^"#]*)"(?![^>]*download)')


class Reader:
    """Follows links in the made-up language, and notes the text that would stay English."""

    def __init__(self, server, own_words):
        self.server = server
        self.own_words = own_words
        self.found = {}
        self.kinds = set()

    def read(self, path):
        page = self.server.settled(self.server.get(path))
        page = self.server.send("GET", page.path, headers={"Accept-Language": "qq"})
        assert "⟦" in page.html
        self.kinds.add(kind_of(page.path))
        self.found |= dict.fromkeys(unmarked(_CODE.sub("", page.html), self.own_words), page.path)
        return list(map(html.unescape, _LINK.findall(page.html)))

    def crawl(self, start):
        """One page of each kind that links lead to."""
        seen = set()
        paths = [start]
        for path in paths:
            if kind_of(path) not in seen:
                seen.add(kind_of(path))
                paths += self.read(path)


def kind_of(path):
    return re.sub(r"/\d+|(?<==)[\d.]+|\?(?:fate|method)=.*", "", path)


def test_the_pages_of_untidy_sign_ups_have_no_unmarked_text(server):
    people = first_sign_ups()
    user = Organiser(server, export([*people[:40], people[-1]]))
    own = [*HEADINGS, *AREAS, "Form.csv", "gender", "age", "region", "Female", "Male", "Yes"]
    reader = Reader(server, own)
    reader.read(f"{user.home}/files")
    user.send("/guesses")
    reader.crawl(f"{user.home}/files")
    assert reader.found == {}
    for step in ("answers", "eligibility", "feature", "people", "row", "table", "percentages"):
        assert any(f"/{step}" in kind for kind in reader.kinds), step


def test_the_pages_from_quotas_to_a_checked_replacement_have_no_unmarked_text(server):
    header, *people = village()
    own = [*header, *(quota[1] for quota in QUOTAS), "pool.csv", "quotas.csv", "{assembly}"]
    reader = Reader(server, [*own, *(cell for person in people for cell in person)])
    home = server.upload(table([header, *people]), quota_table(), SIZE)
    reader.read(review(server, home, **DICE).path)
    draw = commit(server, home, reserves="2", **DICE)
    reader.read(draw.path)
    reader.read(f"{draw.path}/screen")
    give(server, draw, "0123456789")
    rosters.finish(server, draw.path)
    reader.read(draw.path)
    leaver = rosters.having(rosters.roster(server, home), status="invited", age="old")[0]
    rosters.note(server, home, {leaver: "withdrew"})
    reader.read(f"{home}/members/replace")
    replacement = rosters.replaced(server, home)
    reader.read(server.post(f"{replacement}/verify").path)
    reader.read(f"{home}/letters/members/print")
    reader.crawl(replacement)
    assert reader.found == {}
    for step in ("quotas", "method", "screen", "members", "letters", "details", "erase"):
        assert any(kind.endswith(f"/{step}") or f"/{step}/" in kind for kind in reader.kinds), step
