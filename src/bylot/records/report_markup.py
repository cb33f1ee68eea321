"""What a reader of `report.html` sees. The page may have been written by anyone.

A browser mends bad markup in ways that no parser here would copy, and a style or an attribute can
hide a true text behind a false one. So this reads only a small, strict part of HTML, in which all
text shows, under a style that a release wrote. Specification: record-format.md, "The report".
"""

import hashlib
import html
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

HEADS = frozenset({"8eb9c0bdfcb18ce01f3ec2084180807cd3f5f240971e10dc7e6e2f631151031e"})
"""The `head_digest` of each release. A new style adds one, and none is ever removed."""

_PAGE = re.compile(
    r'(?P<head>.*?)<body data-checksum="(?P<checksum>[0-9a-f]{64})">(?P<body>.*)</body>\s*</html>',
    re.DOTALL,
)
_WORDS_OF_HEAD = re.compile(
    r'(?<=<html lang=")[\w-]+|(?<=<title>)[^<]*|(?<=@bottom-left \{ content: ")[^"\\<\x00-\x1f]*'
)
_TOKEN = re.compile(
    r"(?P<text>[^<]+)|</(?P<end>[a-z0-9]+)>"
    r'|<(?P<tag>[a-z0-9]+)(?P<attributes>(?: [a-z0-9-]+="[^"<>]*")*)(?P<empty>/?)>'
)
_ATTRIBUTE = re.compile(r' ([a-z0-9-]+)="([^"]*)"')
_REORDERS = re.compile(r"[\u061c\u200f\u202a-\u202e\u2066-\u2069]")

_BLOCKS = {"main", "header", "footer", "section", "div", "p", "h1", "h2", "h3", "pre"}
_LISTS = {"ul", "ol", "li", "dl", "dt", "dd", "figure", "figcaption"}
_TABLES = {"table", "thead", "tbody", "tr", "th", "td"}
_WORDS = {"span", "a", "b", "strong", "i", "small", "sup", "code", "bdi"}
_TEXT = _BLOCKS | _LISTS | _TABLES | _WORDS | {"svg"}
_SHAPES = {"svg", "g", "rect", "line", "circle", "text"}
_ANYWHERE = {"class", "id", "data-fact", "translate", "scope", "role", "aria-label", "aria-hidden"}
_OF_SHAPES = {"class", "x", "y", "x1", "x2", "y1", "y2", "cx", "cy", "r", "width", "height"}
_LIMITED = {"href": re.compile(r"#[a-z-]+"), "style": re.compile(r"--letters: \d\d?")}
_DEEPEST = 12


class ForeignMarkupError(Exception):
    """The page holds something that no release writes. The argument is its start."""


@dataclass
class Element:
    """A part of the page."""

    tag: str
    attributes: dict[str, str] = field(default_factory=dict)
    children: list["Element | str"] = field(default_factory=list)

    @property
    def text(self) -> str:
        return "".join(part if isinstance(part, str) else part.text for part in self.children)

    def within(self, *tags: str) -> Iterator["Element"]:
        """The elements inside it, at any depth, that have one of the tags if any is given."""
        for child in self.children:
            if isinstance(child, Element):
                if not tags or child.tag in tags:
                    yield child
                yield from child.within(*tags)


def head_digest(page: str) -> str:
    """Of all that precedes the body, but for its language, its title and its printed caution."""
    head = _WORDS_OF_HEAD.sub("", page.partition("<body")[0])
    return hashlib.sha256(head.strip().encode()).hexdigest()


def read_body(page: str) -> Element:
    """The body of a page whose lines end in LF. Raises `ForeignMarkupError`."""
    parts = _PAGE.fullmatch(page.strip())
    if parts is None:
        raise ForeignMarkupError("<body>")
    if "<body" in parts["head"] or head_digest(parts["head"]) not in HEADS:
        raise ForeignMarkupError("<head>")
    text = parts["body"]
    opened = [Element("body", {"data-checksum": parts["checksum"]})]
    place = 0
    while place < len(text):
        token = _TOKEN.match(text, place)
        if token is None or not _take(token, opened):
            raise ForeignMarkupError(text[place : place + 60].partition("\n")[0])
        place = token.end()
    if len(opened) > 1:
        raise ForeignMarkupError(f"<{opened[-1].tag}>")
    return opened[0]


def _take(token: re.Match[str], opened: list[Element]) -> bool:
    """Add a token to the tree, or say that it has no place there."""
    if token["text"]:
        words = html.unescape(token["text"])
        opened[-1].children.append(words)
        return not _REORDERS.search(words)
    if token["end"]:
        return len(opened) > 1 and opened.pop().tag == token["end"]
    pairs = _ATTRIBUTE.findall(token["attributes"])
    element = Element(token["tag"], dict(pairs))
    around = [each.tag for each in opened]
    if len(pairs) > len(element.attributes) or not _allowed(element, around):
        return False
    opened[-1].children.append(element)
    if token["empty"]:
        return "svg" in around  # Elsewhere a browser would leave it open.
    opened.append(element)
    return True


def _allowed(element: Element, around: list[str]) -> bool:
    if len(around) > _DEEPEST or "i" in around:  # An `i` is a patch of colour.
        return False
    if "svg" in around:  # The outermost picture clips all that is inside it.
        return element.tag in _SHAPES and element.attributes.keys() <= _OF_SHAPES
    if element.tag in ("small", "sup", "code", "pre") and element.tag in around:
        return False  # Each would make its text smaller.
    if element.tag in ("i", "svg") and "data-fact" in element.attributes:
        return False
    return element.tag in _TEXT and all(
        name in _ANYWHERE or (name in _LIMITED and _LIMITED[name].fullmatch(value))
        for name, value in element.attributes.items()
    )
