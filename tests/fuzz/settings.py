"""Settings files, and the reading of a pool that follows from them."""

import json

from fuzz.mutations import TEXTS, WHOLES, change_bytes, change_list, change_text, few
from fuzz.results import FROZEN

import bylot

SECONDS = 5
MEGABYTES = 500

_SOUND = {
    "id_column": '"id"',
    "columns_to_keep": '["name", "address"]',
    "check_same_address": "true",
    "check_same_address_columns": '["address"]',
    "selection_algorithm": '"maximin"',
    "random_number_seed": "0",
    "max_attempts": "100",
}
_VALUES = (
    *(
        "false",
        "1.5",
        "nan",
        "-inf",
        "1e999",
        "1979-05-27",
        "07:32:00",
        "0001-01-01T00:00:00+23:59",
    ),
    *(
        "[]",
        "[[]]",
        "[1]",
        '[""]',
        '["id", "id"]',
        "{}",
        "{id_column = 1}",
        "[{a = 1}]",
        "'''\n'''",
    ),
    *('"\\ud800"', '"\\u0000"', "9" * 5000, "0x" + "f" * 5000, "[0b" + "1" * 20_000 + "]"),
    *("[" * depth + "]" * depth for depth in (100, 400, 5000)),
    *("{a=" * depth + "1" + "}" * depth for depth in (100, 300, 5000)),
)
_ENCODINGS = ("utf-8",) * 8 + ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "cp1251")


def make(rng):
    lines = [list(line) for line in _SOUND.items()]
    for _ in few(rng):
        line = rng.choice(lines)
        text = json.dumps(change_text(rng, line[1].strip('[]"')), ensure_ascii=rng.random() < 0.5)
        match rng.randrange(8):
            case 0:
                change_list(rng, lines)
                lines = lines or [line]
            case 1:
                line[0] = json.dumps(change_text(rng, line[0]))
            case 2:
                dotted = ".".join([line[0]] + ["a"] * rng.choice((0, 1, 1, 50, 50, 990, 20_000)))
                line[0] = rng.choice(("{}", "a.{}", "[{}]\nb", "[[{}]]\nb")).format(dotted)
            case 3:
                line[1] = rng.choice((str(rng.choice(WHOLES)), rng.choice(TEXTS)))
            case 4 | 5:
                line[1] = rng.choice(_VALUES)
            case _:
                line[1] = f"[{text}]" if line[1].startswith("[") else text
    text = rng.choice(("\n", "\n", "\r\n")).join(map(" = ".join, lines))
    content = text.encode(rng.choice(_ENCODINGS), "replace")
    if rng.random() < 0.2:
        content = change_bytes(rng, content)
    return {"settings.toml": content, "options.json": b"{}"}


def calls(folder, _):
    def read():
        settings = bylot.read_settings(folder / "settings.toml")
        town = FROZEN / "frozen" / "format-1"
        options = {"id_column": settings.id_column, "household": settings.household}
        if options != {"id_column": "id", "household": ("address",)}:
            bylot.read_problem(town / "pool.csv", town / "quotas.csv", 7, **options)
        return settings

    return {"read_settings": read}
