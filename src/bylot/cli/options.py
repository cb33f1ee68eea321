"""The arguments and options that several commands share."""

from typing import Annotated

from typer import Argument, Option

Pool = Annotated[
    str, Argument(metavar="POOL", help="CSV file or workbook with one row a volunteer.")
]
Quotas = Annotated[
    str,
    Argument(metavar="QUOTAS", help="CSV file or workbook with feature, value, min and max."),
]
Size = Annotated[
    int | None,
    Option("--size", metavar="K", help="Number of seats. Needed unless the quotas fix it."),
]
IdColumn = Annotated[
    str | None,
    Option("--id", metavar="COLUMN", help="The pool's column of ids, if it has an unusual name."),
]
Household = Annotated[
    list[str] | None,
    Option(
        "--household",
        metavar="COL[,COL]",
        help="Seat at most one of the people who agree in all these columns.",
    ),
]
Settings = Annotated[
    str | None,
    Option(
        "--settings",
        metavar="FILE",
        help="The Sortition Foundation's TOML settings. Options given here take precedence.",
    ),
]
PoolSheet = Annotated[
    str | None, Option("--pool-sheet", metavar="NAME", help="The sheet that holds the pool.")
]
QuotaSheet = Annotated[
    str | None, Option("--quota-sheet", metavar="NAME", help="The sheet that holds the quotas.")
]
Encoding = Annotated[
    str | None,
    Option("--encoding", metavar="NAME", help="The CSV files' encoding, if it is guessed wrong."),
]
Method = Annotated[
    str | None,
    Option(
        "--method",
        metavar="M",
        help="How panels get their probabilities. maxent, the default: all equally likely. "
        "fair-leximin, fair-goldilocks: fair chances for people, and as random as those allow. "
        "fair: the same for your own --targets. leximin, goldilocks, maximin, nash: fair chances "
        "from a short list of panels. legacy: the old way, one seat at a time.",
    ),
]
Gap = Annotated[
    float | None,
    Option(
        "--gap",
        metavar="G",
        help="Stop optimising chances once they are proved this near the best, as in 0.01.",
    ),
]
Targets = Annotated[
    str | None,
    Option("--targets", metavar="FILE", help="For --method fair: a table of id and chance."),
]
TargetsSheet = Annotated[
    str | None, Option("--targets-sheet", metavar="NAME", help="The sheet that holds the targets.")
]
Approximate = Annotated[
    bool,
    Option(
        "--approximate",
        help="When no exact panel comes in time: meet the quotas, but give up the exact law.",
    ),
]
Independent = Annotated[
    bool,
    Option("--independent", help="Draw each panel afresh, however long that takes."),
]
Seed = Annotated[
    str | None,
    Option(
        "--seed",
        metavar="TEXT",
        help="Any text. The same seed gives the same result. By default, 256 fresh random bits.",
    ),
]
Threads = Annotated[
    int | None,
    Option("--threads", metavar="N", help="By default, one a core. It never changes the result."),
]
Cluster = Annotated[
    str | None,
    Option(
        "--cluster",
        metavar="ADDRESS",
        help="Share the work with a Dask scheduler that you trust. It never changes the result.",
    ),
]
TimeLimit = Annotated[
    float | None,
    Option("--time-limit", metavar="SECONDS", help="Give up after this long, with exit status 4."),
]
Json = Annotated[bool, Option("--json", help="Print JSON, for another program.")]


def names(lists: list[str] | None) -> list[str]:
    """The names in an option that may be repeated and may hold several, split by commas."""
    return [name.strip() for text in lists or () for name in text.split(",")]
