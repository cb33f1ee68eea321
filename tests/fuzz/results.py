"""Sound results to start from, and the digests that a changed one needs in order to be read."""

import json
from contextlib import suppress
from functools import cache
from pathlib import Path

from fuzz.mutations import by_path, change_bytes

import bylot
from bylot.core.canonical.digests import digest_of

FROZEN = Path(__file__).parents[1] / "records"
TIME_LIMIT = 0.5
"""Seconds for each call, since a sound plan may be slow."""


@cache
def folders():
    """Every frozen result. Each has its pool and quotas beside it."""
    return sorted({path.parent for path in FROZEN.glob("frozen*/*/*/*.json")})


def load(folder):
    """A result's record, or else its plan."""
    record = folder / "record.json"
    return json.loads((record if record.exists() else folder / "plan.json").read_bytes())


def plan_of(document):
    return document.get("plan", document)


@cache
def donors():
    """What sound records and plans have under each key."""
    documents = list(map(load, folders()))
    return by_path(*documents, *map(plan_of, documents))


def files_of(folder):
    return {name: (folder.parent / name).read_bytes() for name in ("pool.csv", "quotas.csv")}


def problem_of(folder, options):
    files = (folder / "pool.csv", folder / "quotas.csv")
    return bylot.read_problem(*files, options["size"], household=options["household"])


def reseal(record):
    """Give a chain its true digests and links, as far as it still has the shape of one."""
    with suppress(KeyError, TypeError, AttributeError, OverflowError):
        previous = None
        for link in [*record["earlier"], record]:
            digits = digest_of(link["plan"]).hex()
            link["plan_digest"] = " ".join(digits[place : place + 4] for place in range(0, 40, 4))
            link["previous"] = previous
            own = {key: item for key, item in link.items() if key not in ("digest", "earlier")}
            previous = digest_of(own).hex()
            link["digest"] = previous


def stored(rng, document):
    """As a file, which is now and then damaged too."""
    encoding = rng.choice(("utf-8",) * 30 + ("utf-8-sig", "utf-16"))
    content = json.dumps(document).encode(encoding)
    return change_bytes(rng, content) if rng.random() < 0.04 else content
