"""The arguments and options that several commands share, and the request that they make."""

from dataclasses import fields
from typing import Annotated

from bylot.application.request import Request
from bylot.cli.parameters import Argument, Context, Option

Pool = Annotated[
    str,
    Argument(
        metavar="POOL",
        help="CSV file or workbook with one row a volunteer. Or an assembly's .toml file, alone.",
    ),
]
Quotas = Annotated[
    str | None,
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
    str | None, Option("--pool-sheet", metavar="NAME", help="The pool's sheet, or several: A,B.")
]
QuotaSheet = Annotated[
    str | None, Option("--quota-sheet", metavar="NAME", help="The quotas' sheet, or several: A,B.")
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
        "from a short list of panels. legacy: the old way, one seat at a time. "
        "diverse: all equally likely among the most varied panels.",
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
Slack = Annotated[
    int | None,
    Option(
        "--slack",
        metavar="N",
        help="For --method diverse: also admit panels with up to N fewer different combinations "
        "of values than the most varied have.",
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
Procedure = Annotated[
    str | None,
    Option(
        "--procedure",
        metavar="NAME",
        help="The exact engine: bylot-1, the table, or bylot-2, the tree. Both have the same law. "
        "By default, forecasts of their speed decide.",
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
Reserves = Annotated[
    int | None,
    Option("--reserves", metavar="R", help="Draw this many more people, to fill seats later."),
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
PlanFile = Annotated[
    str | None,
    Option("--plan", metavar="FILE", help="Follow the plan that commit saved, and plan nothing."),
]
WriteRepair = Annotated[
    str | None,
    Option(
        "--write-repair",
        metavar="FILE",
        help="If other quotas are proposed, save them as a new .csv or .xlsx file.",
    ),
]
Json = Annotated[bool, Option("--json", help="Print JSON, for another program.")]

# Those of `compare` and `study`.
Methods = Annotated[
    list[str] | None,
    Option(
        "--methods",
        metavar="A,B",
        help="By default maxent, fair-leximin, fair-goldilocks, leximin, goldilocks and legacy.",
    ),
]
EstimatePanels = Annotated[
    int, Option("--panels", metavar="M", help="Number of panels behind each estimate.")
]
HeldOut = Annotated[
    bool,
    Option("--held-out", help="Also drop each feature's quotas, and see how often they are met."),
]
Manipulation = Annotated[
    int,
    Option(
        "--manipulation",
        metavar="C",
        show_default=False,
        help="Also find what C people could gain by misreporting.",
    ),
]
ApproximateIfSlow = Annotated[
    bool,
    Option(
        "--approximate",
        help="Give up the exact law where, and only where, one panel would take over 5 seconds.",
    ),
]
JobTimeLimit = Annotated[
    float | None,
    Option(
        "--time-limit",
        metavar="SECONDS",
        help="For each method in each experiment. One that passes it is reported as unsolved.",
    ),
]


def request(context: Context) -> Request:
    """The request that a command's arguments make.

    A command declares its arguments for Click to parse. Those that are named like a field of
    `Request` reach the work through this function, so the command's body does not mention them.
    """
    parsed = context.params
    given = {field.name: parsed[field.name] for field in fields(Request) if field.name in parsed}
    given["household"] = names(given.get("household"))
    return Request(**given, takes_method="method" in given, takes_seed="seed" in given)


def names(lists: list[str] | None) -> list[str]:
    """The names in an option that may be repeated and may hold several, split by commas."""
    return [name.strip() for text in lists or () for name in text.split(",")]
