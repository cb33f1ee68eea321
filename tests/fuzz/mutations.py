"""Changes to bytes, to tables and to JSON that are likely to find an edge."""

import copy
import math
import re

TEXTS = (
    *("", " ", "\t", "\n", "\r", "\0", "\x1b[2J", "\ufeff", "\u200b", "\u202e", "\u0307", "\uffff"),
    *('"', "'", ",", ";", "\\", "{", "{0}", "%s", "*", "(", "[", "-", "?", ".", "..", "@", "/"),
    *("0", "-0", "1", "-1", "007", "1.5", "1,5", "1.000", "1 000", "1_0", "0x10", "1/0", "3-4"),
    *("1e9", "1e308", "1e999", "1e-999", "1e999999999", "nan", "inf", "-inf", "9" * 20, "9" * 400),
    *("9" * 5000, "0." + "0" * 5000 + "1", "²", "½", "٣", "①", "１２", "−3", "五", "ß", "İ", "ﷺ"),
    *("%", "0%", "50%", "100 %", "101%", "-5%", "1e3%", "<1", "5+", "2020-02-30", "1-Feb", "12:30"),
    *("=1+1", "'=A1", "#N/A", "#REF!", "TRUE", "n/a", "total", "Total", "sep=;", "😀", "a@b.c"),
    *("id", "ID", "name", "email", "address", "feature", "value", "min", "max", "percent"),
    *("chance", "number", "member 1", "gender", "Woman", "p00", "P01", "was-p02", "x" * 40_000),
    *("a " * 3000, "1 " * 3000),
)
WHOLES = (
    *(-1, 0, 1, 2, 3, 7, 8, 10, 30, 31, 64, 65, 255, 256, 1000, 1001, 16_384, 65_535, 65_536),
    *(100_000, 1_048_576, 1_300_000, 2**31 - 1, 2**31, 2**32, 10**10, 10**12, 2**53, -(2**53)),
    *(2**53 + 1, 2**63, 2**64, 10**400),
)
FRACTIONS = (
    *(0.0, -0.0, 0.5, -0.5, 1.0, 1 - 2**-53, 1 + 2**-52, 5e-324, 1e-300, 1e-9, 1e19, 1e300, -1e300),
    *(1.7e308, -1.7e308, math.inf, math.nan),
    *(2.0**power for power in (-150, -120, -24, -10, 4, 6, 10, 24, 150)),
)


def few(rng):
    """A range that mostly has one step, since most changes alone are enough to be refused."""
    return range(rng.choice((1, 1, 1, 1, 2, 2, 3, 6)))


def change_bytes(rng, data):
    data = bytearray(data)
    for _ in few(rng):
        start = rng.randrange(len(data) + 1)
        end = start + rng.choice((1, 1, 2, 4, 8, 64))
        match rng.randrange(7):
            case 0:
                del data[start:]
            case 1:
                del data[start:end]
            case 2:
                data[start:start] = data[start:end] * rng.choice((1, 2, 1000))
            case 3:
                data[start:start] = rng.choice(TEXTS).encode()
            case 4:
                data[start:end] = bytes([rng.choice((0, 0x7F, 0x80, 0xFF))]) * (end - start)
            case _:
                data[start:end] = rng.randbytes(end - start)
    return bytes(data)


def change_text(rng, text):
    place = rng.randrange(len(text) + 1)
    return rng.choice(
        (
            rng.choice(TEXTS),
            rng.choice(TEXTS),
            text[:place] + rng.choice(TEXTS) + text[place:],
            text[:place] + text[place + 1 :],
            text[:place],
            text.swapcase(),
            re.sub(r"\d+", str(rng.choice(WHOLES)), text, count=1),
        )
    )


def change_list(rng, items):
    """In place."""
    if not items:
        return
    place = rng.randrange(len(items))
    other = rng.randrange(len(items))
    match rng.randrange(8):
        case 0:
            del items[place]
        case 1:
            del items[rng.choice((0, place)) :]
        case 2:
            items.insert(other, copy.deepcopy(items[place]))
        case 3:
            items[other] = copy.deepcopy(items[place])
        case 4:
            items[place], items[other] = items[other], items[place]
        case 5:
            rng.shuffle(items)
        case 6:
            items.extend(copy.deepcopy(items[place:]))
        case 7:
            del items[:place]


def change_rows(rng, rows):
    """A changed copy of a table of text."""
    rows = [list(row) for row in rows]
    for _ in few(rng):
        rows = rows or [[]]
        place = rng.choice((0, rng.randrange(len(rows)), rng.randrange(len(rows))))
        row = rows[place]
        row += [""] * (not row)
        column = rng.randrange(len(row))
        width = max(map(len, rows))
        square = [line + [""] * (width - len(line)) for line in rows]
        columns = [list(line) for line in zip(*square, strict=True)]
        match rng.randrange(14):
            case 0 | 1:
                change_list(rng, rows)
            case 2:
                change_list(rng, row)
            case 3:
                change_list(rng, columns)
                rows = [list(line) for line in zip(*columns, strict=True)]
            case 4:
                rows.insert(place, rng.choices(TEXTS, k=rng.choice((0, 0, 1, 2, width))))
            case 5:  # One cell all the way down.
                text = rng.choice(TEXTS)[:400]
                rows[1:] = [[*line[:column], text, *line[column + 1 :]] for line in rows[1:]]
            case 6:  # A block slips sideways.
                rows[place:] = [[""] * rng.choice((1, 1, 1, 2)) + line for line in rows[place:]]
            case 7:  # A second table, below or beside.
                beside = [[*line, "", *line] for line in square]
                rows = rng.choice(([*rows, [], *square[: place + 2]], beside, columns))
            case 8:
                row[column] = rng.choice(rng.choice(square))
            case _:
                row[column] = change_text(rng, row[column])
    return rows


def nodes(data, path=()):
    """Each item at any depth, as its path of keys, its container and its key there."""
    if isinstance(data, dict | list):
        for key in data if isinstance(data, dict) else range(len(data)):
            inner = (*path, key if isinstance(key, str) else "item")
            yield inner, data, key
            yield from nodes(data[key], inner)


def by_path(*documents):
    """The containers and keys of each path, so that a long list is chosen no more than a flag."""
    found = {}
    for document in documents:
        for path, container, key in nodes(document):
            found.setdefault(path, []).append((container, key))
    return found


def change_json(rng, document, donors, within=()):
    """In place. `donors` is `by_path` of sound documents, and `within` names keys to favour."""
    places = by_path(document)
    if not places:
        return
    paths = [path for path in places if set(within).intersection(path)] or list(places)
    path = rng.choice(paths)
    container, key = rng.choice(places[path])
    luck = rng.random()
    if luck < 0.02:
        del container[key]
    elif luck < 0.03 and isinstance(container, dict):
        container[rng.choice((*TEXTS, "weights", "kind", "roster"))] = container[key]
    elif luck < 0.1:
        container[key] = rng.choice((None, None, True, 0, 1.5, "", "1", [], [[]], {}, [None], [0]))
    elif (luck < 0.3 or container[key] in (None, [], {})) and path in donors:
        donor, place = rng.choice(donors[path])
        container[key] = copy.deepcopy(donor[place])
    elif luck < 0.4 and not isinstance(container[key], dict | list):  # All its like at once.
        changed = _changed(rng, container[key])
        for container, key in places[path]:
            container[key] = changed
    else:
        container[key] = _changed(rng, container[key])


def _changed(rng, item):
    """Another item of the same type, where it has one."""
    if isinstance(item, bool):
        return not item
    if isinstance(item, int):
        return rng.choice((item + 1, item - 1, item * 2, rng.randrange(12), rng.choice(WHOLES)))
    if isinstance(item, float):
        scaled = item * rng.choice((-1, 0.5, 0.999, 1.001, 2, 16, 1e3, 1e-3))
        return rng.choice((scaled, rng.uniform(-40, 40), rng.random(), rng.choice(FRACTIONS)))
    if isinstance(item, str):
        return rng.choice((change_text(rng, item),) * 9 + ("\ud800",))
    if isinstance(item, list):
        change_list(rng, item)
        return item
    return None if item else rng.choice((0, 1, 12, "x", []))
