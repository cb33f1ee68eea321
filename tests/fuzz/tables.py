"""Pools, quotas, percentages and targets, as text in many encodings and as workbooks."""

import datetime
import json
import re
from functools import cache
from pathlib import Path

from files.saving import Formatted, Formula, Tab, delimited, ods, unzipped, xls, xlsx, zipped
from fuzz.mutations import TEXTS, WHOLES, change_bytes, change_rows, change_text, few
from records.town import QUOTAS, SIZE, people

import bylot

SECONDS = 5
MEGABYTES = 500

_COLUMNS = ("id", "name", "address", "gender", "age", "area")
_SHARES = (50, 50, 33.3, 33.3, 33.4, 30, 70)
_PERCENTAGES = [(*quota[:2], share) for quota, share in zip(QUOTAS, _SHARES, strict=True)]
_SOUND = {
    "pool": [
        [_COLUMNS, *people()],
        [(*_COLUMNS[1:], "email"), *((*row[1:], f"{row[0]}@example.org") for row in people())],
    ],
    "quotas": [
        [("feature", "value", "min", "max"), *QUOTAS],
        [("Merkmal", "Wert", "Minimum", "Maximum"), *QUOTAS],
        [("category", "name", "min", "max", "min_flex", "max_flex"), *((*q, 0, 7) for q in QUOTAS)],
        [("feature", "value", "min", "max"), *((*q[:2], "10%", "90%") for q in QUOTAS)],
    ],
    "percentages": [
        [("feature", "value", "percent"), *_PERCENTAGES],
        [("feature", "value", "population"), *((*q[:2], 1000 * q[2]) for q in QUOTAS)],
    ],
    "targets": [
        [("id", "chance"), *((row[0], SIZE / 30) for row in people())],
        [("probability", "panel"), *((0.25, *range(n, n + SIZE)) for n in (0, 7, 14, 21))],
    ],
}
_ENCODINGS = ("utf-8",) * 5 + ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
_ENCODINGS += ("cp1252", "cp1250", "cp1251", "cp850", "mac_roman", "shift_jis")
_CODES = (
    *(
        "0%",
        "0.00%",
        "000",
        '"V"000',
        "#,##0.00",
        "0.0,,",
        "0.00E+00",
        "# ?/?",
        "@",
        ";;;",
        "d-mmm",
    ),
    *(
        "[h]:mm:ss",
        "yyyy-mm-dd hh:mm",
        "[Red][<5]0;(0)",
        "[$€-407] 0",
        "00-000",
        "\\",
        '"',
        "_",
        "*",
    ),
)
_VALUES = (
    *(0, -1, 0.07, 60, 1e15, 1e308, -1e308, 5e-324, 2_958_466, True),
    *(datetime.date(1900, 1, 1), datetime.date(9999, 12, 31)),
)
_ATTRIBUTES = (
    *(
        f' table:number-{way}-{how}="2"'
        for way in ("rows", "columns")
        for how in ("repeated", "spanned")
    ),
    *(f' office:value-type="{kind}"' for kind in ("time", "date", "float", "percentage")),
    *(f' t="{kind}"' for kind in ("s", "e", "d", "b", "str", "inlineStr")),
    *(' hidden="1"', ' s="1"', ' r="2"', ' text:c="2"', ' state="hidden"', ' date1904="1"'),
)
_PLACES = (
    "A0",
    "A1",
    "XFD1",
    "A1048576",
    "XFD1048576",
    "ZZZZZZZ9",
    "A1:XFD1048576",
    "C9:A1",
    "A:A",
)
_TAGS = ('<text:s text:c="2"/>', "<f>A1</f>", "<row/>", "<c/>", "<table:table/>", "<![CDATA[x]]>")


def make(rng):
    kind = rng.choice(("pool", "pool", "quotas", "quotas", "percentages", "targets"))
    tables = {name: _text(rng.choice(layouts)) for name, layouts in _SOUND.items()}
    files = {name: delimited(tables[name]).encode() for name in ("pool", "quotas")}
    # A workbook takes ten times as long as text.
    format = rng.choice(("csv",) * 6 + ("xlsx", "xlsx", "ods", "ods", "xls"))
    depths = ("cells",) * 4 if format == "csv" else ("cells", "xml", "xml", "xml")
    depth = rng.choice((*depths, "bytes"))
    rows = change_rows(rng, tables[kind]) if depth == "cells" else tables[kind]
    options = {"kind": kind, "format": format, "encoding": None}
    if format == "csv":
        encoding = rng.choice(_ENCODINGS)
        text = delimited(
            rows,
            delimiter=rng.choice(",,,;\t|"),
            lineterminator=rng.choice(("\n", "\r\n", "\r")),
            escapechar="\\",
        )
        content = text.encode(encoding, "replace")
        options["encoding"] = rng.choice((None, None, encoding, encoding, rng.choice(_ENCODINGS)))
    elif depth != "cells" and rng.random() < 0.3:
        content = (Path(__file__).parents[1] / f"files/libreoffice/book.{format}").read_bytes()
    elif format == "xls":
        content = xls({kind: [[_number(cell[:255]) for cell in row[:256]] for row in rows]})
    else:
        content = _workbook(rng, format, rows, tables)
    if depth == "xml" and format != "xls":
        content = _change_archive(rng, content)
    elif depth != "cells":
        content = _overwrite(rng, content) if rng.random() < 0.7 else change_bytes(rng, content)
    options["size"] = rng.choice((SIZE,) * 6 + (None, 1, 30, 1000))
    options["household"] = rng.choice(([], ["address"], ["address", "area"]))
    return files | {kind: content, "options.json": json.dumps(options).encode()}


def calls(folder, options):
    file = folder / options["kind"]
    size = options["size"]
    given = {"encoding": options["encoding"]}
    files = (folder / "pool", folder / "quotas")
    readers = {
        "problem": lambda: bylot.read_problem(
            *files, size, household=options["household"], **given
        ),
        "columns": lambda: bylot.read_columns(file, **given),
        "percentages": lambda: bylot.read_percentages(file, size or SIZE, **given),
        "targets": lambda: bylot.read_targets(file, _problem(), **given),
    }
    names = {"pool": ["problem", "columns"], "quotas": ["problem"]}
    chosen = names.get(options["kind"], [options["kind"]])
    return {f"{name} from {options['format']}": readers[name] for name in chosen}


@cache
def _problem():
    records = [dict(zip(_COLUMNS, row, strict=True)) for row in people()]
    return bylot.Problem.from_records(records, QUOTAS, SIZE)


def _text(rows):
    return [list(map(str, row)) for row in rows]


def _number(cell):
    return float(cell) if re.fullmatch(r"-?[0-9]{1,30}(\.[0-9]+)?", cell) else cell


def _workbook(rng, format, rows, tables):
    """The table with formats, formulas, hidden and merged parts, and perhaps other sheets."""
    rows = [[_number(re.sub("[\0-\b\x1b\uffff]", "", cell)) for cell in row] for row in rows]
    for row in rng.choices(rows or [[]], k=rng.choice((0, 1, 3))):
        if row:
            place = rng.randrange(len(row))
            value = rng.choice((rng.choice(_VALUES), 3, "Man"))
            code = "".join(rng.choices(_CODES, k=rng.choice((1, 1, 2, 4))))
            formula = Formula("=A1", rng.choice((None, 0, 3, "#N/A", "x")))
            row[place] = rng.choice((value, Formatted(value, code, "3"), formula))
    tab = Tab(
        rows,
        hidden_rows=rng.choice(((), (), (1,), (2, 3))),
        hidden_columns=rng.choice(((), (), (0,), (3,))),
        merged=rng.choice(((), (), (), ("A2:A3",), ("A1:B1",), ("C2:D40",))),
    )
    sheets = {"First": tab}
    if rng.random() < 0.3:
        other = change_rows(rng, rng.choice(list(tables.values())))
        other = [[re.sub("[\0-\b\x1b\uffff]", "", cell) for cell in row] for row in other]
        sheets["Second"] = Tab(rng.choice((other, rows)), hidden=rng.random() < 0.5)
    if format == "ods":
        return ods(sheets)
    created = {"created": datetime.datetime(2000, 1, 1)}
    return xlsx(sheets, lambda book: book.set_properties(created), rng.random() < 0.5)


def _overwrite(rng, content):
    """Change a few bytes and move none, so that a binary file's offsets still hold."""
    content = bytearray(content)
    used = [place for place, byte in enumerate(content) if byte not in (0, 0xFF)]
    for _ in few(rng):
        place = min(rng.choice(used) + rng.choice((0, 0, 1, 3)), len(content) - 1)
        content[place] = rng.choice((0, 1, 0x7F, 0xFF, rng.randrange(256)))
    return bytes(content)


def _change_archive(rng, content):
    parts = unzipped(content)
    read = [name for name in parts if re.search("sheet|book|content|styles|Strings", name)]
    for _ in few(rng):
        name = rng.choice(read + [name for name in read if re.search("sheet|content", name)] * 2)
        if rng.random() < 0.1:
            parts[name] = change_bytes(rng, parts[name])
        else:
            parts[name] = _change_xml(rng, parts[name].decode(errors="replace")).encode()
    if rng.random() < 0.03:
        del parts[rng.choice(list(parts))]
    return zipped(parts)


def _change_xml(rng, xml):
    """Change an attribute, a text or an element. Each name is as likely as any other."""
    kind = rng.choice(("value", "value", "value", "attribute", "text", "element"))
    if kind in ("attribute", "element") and rng.random() < 0.6:
        added = rng.choice(_ATTRIBUTES if kind == "attribute" else _TAGS)
        added = added.replace('"2"', f'"{rng.choice(WHOLES)}"')
        pattern = r"<([\w:-]+)()" if kind == "attribute" else r"<([\w:-]+)[^<>]*>()"
    else:
        added = None
        pattern = {
            "value": r' (?!xmlns)([\w:-]+)="([^"]*)"',
            "attribute": r'(?= ([\w:-]+)=)( [^=]*="[^"]*")',
            "text": r"<([\w:-]+)[^<>]*>([^<]+)<",
            "element": r"(?=<([\w:-]+))(?=(<\1\b[^<>]*/>|<\1\b.*?</\1>))",
        }[kind]
    names = {}
    for found in re.finditer(pattern, xml):
        names.setdefault(found[1], []).append(found)
    if not names:
        return xml
    found = rng.choice(rng.choice(list(names.values())))
    if added is not None:
        new = added
    elif kind in ("attribute", "element"):
        new = found[2] * rng.choice((0, 0, 2, 50))
    else:
        choices = (change_text(rng, found[2]), *map(rng.choice, (WHOLES, TEXTS, _PLACES, _CODES)))
        new = str(rng.choice((*choices, rng.choice(names[found[1]])[2])))
        new = new.replace("<", "&lt;").replace('"', "&quot;")
    return xml[: found.start(2)] + new + xml[found.end(2) :]
