"""Records of every kind and format with their folders: verifying, replacing and picking."""

import copy
import csv
import io
import json
from functools import cache

from files.saving import delimited
from fuzz.mutations import change_bytes, change_json, change_rows, few
from fuzz.results import TIME_LIMIT, donors, files_of, folders, load, problem_of, reseal, stored

import bylot

SECONDS = 6
MEGABYTES = 2800  # A plan may have tables of 2.4 GB.

_PEOPLE = ("members", "new", "withdrawn", "number", "roster", "order")


@cache
def _starts():
    """The small results, by format and kind."""
    kinds = {}
    for folder in folders():
        record = load(folder)
        if "kind" in record and record["problem"]["people"] < 100:
            kinds.setdefault((record["format"], record["kind"]), []).append(folder)
    return list(kinds.values())


def make(rng):
    folder = rng.choice(rng.choice(_starts()))
    record = load(folder)
    files = files_of(folder)
    for path in sorted(folder.iterdir()):
        if path.suffix != ".xlsx" or rng.random() < 0.1:  # A workbook is slow to read.
            files[f"result/{path.name}"] = path.read_bytes()
    options = {key: record["problem"][key] for key in ("size", "household")}
    options["lottery"] = record["kind"] == "lottery"
    options["number"] = rng.randrange(13)
    options["withdrew"] = rng.sample(record["members"] or ["p00"], 1)
    options["method"] = rng.choice(("legacy", "legacy", "legacy", "maxent"))
    for _ in few(rng):
        if rng.random() < 0.3:
            _change_file(rng, files)
        else:
            _change_record(rng, record)
    if rng.random() < 0.9:
        reseal(record)
    files["result/record.json"] = stored(rng, record)
    return files | {"options.json": json.dumps(options).encode()}


def _change_record(rng, record):
    earlier = record.get("earlier")
    chain = [*earlier, record] if isinstance(earlier, list) else [record]
    link = rng.choice([link for link in [*chain, record] if isinstance(link, dict)])
    other = load(rng.choice(rng.choice(_starts())))
    match rng.randrange(12):
        case 0:  # Another history.
            record["earlier"] = [*other["earlier"], other | {"earlier": []}]
        case 1:  # Another plan, with all that repeats it.
            link.update({key: other[key] for key in ("plan", "method", "exact", "procedure")})
        case 2 if link.get("format") == 2:
            link["format"] = 1
            link.pop("roster", None)
            link.pop("order", None)
        case 3:  # One change all along the chain.
            key = rng.choice(("problem", "plan", "seed", "members", "roster"))
            change_json(rng, link, donors(), (key,))
            for each in chain:
                if isinstance(each, dict) and key in link:
                    each[key] = copy.deepcopy(link[key])
        case _:
            change_json(rng, link, donors(), rng.choice(((), ("problem",), _PEOPLE, _PEOPLE)))


def _change_file(rng, files):
    names = [name for name in files if name not in ("quotas.csv", "result/record.json")]
    name = rng.choice(names)
    luck = rng.random()
    if luck < 0.1 and name != "pool.csv":
        del files[name]
    elif luck < 0.2:
        files[name] = files[rng.choice(names)]
    elif luck < 0.3 or not name.endswith(".csv"):
        files[name] = change_bytes(rng, files[name])
    else:
        text = files[name].decode("utf-8-sig", "replace")[:100_000]
        rows = csv.reader(io.StringIO(text, newline=""))
        files[name] = delimited(change_rows(rng, rows), escapechar="\\").encode()


def calls(folder, options):
    result = folder / "result"
    limits = {"threads": 1, "time_limit": TIME_LIMIT}

    def verify():
        return bylot.verify(result, folder / "pool.csv", folder / "quotas.csv", **limits)

    def pick():
        problem = problem_of(folder, options)
        picked = bylot.pick(result, options["number"], problem)
        bylot.write_result(problem, picked, folder / "written")

    def replace():
        problem = problem_of(folder, options)
        choices = {"method": options["method"], "seed": "1"}
        mended = bylot.replace(problem, result, options["withdrew"], **choices, **limits)
        bylot.write_result(problem, mended, folder / "written")

    return {"verify": verify} | ({"pick": pick} if options["lottery"] else {"replace": replace})
