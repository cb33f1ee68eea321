"""The options that `compare` and `study` share."""

from typing import Annotated

from typer import Option

from bylot.cli.options import names

Methods = Annotated[
    list[str] | None,
    Option(
        "--methods",
        metavar="A,B",
        help="By default maxent, fair-leximin, fair-goldilocks, leximin, goldilocks and legacy.",
    ),
]
Panels = Annotated[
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
Approximate = Annotated[
    bool,
    Option(
        "--approximate",
        help="Give up the exact law where, and only where, one panel would take over a minute.",
    ),
]
TimeLimit = Annotated[
    float | None,
    Option(
        "--time-limit",
        metavar="SECONDS",
        help="For each method in each experiment. One that passes it is reported as unsolved.",
    ),
]


def chosen(methods: list[str] | None) -> list[str] | None:
    """The methods that were named, or None for the usual ones."""
    return names(methods) if methods else None
