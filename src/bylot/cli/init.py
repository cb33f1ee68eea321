"""`bylot init`: a first draft of an assembly's file."""

from typing import Annotated

import bylot
from bylot.application.guesses import draft
from bylot.cli import options, process
from bylot.cli.output import as_argument, say
from bylot.cli.parameters import Argument, Option
from bylot.core.messages.labels import gettext

Pool = Annotated[
    str, Argument(metavar="POOL", help="The sign-ups as the form exports them: CSV or a workbook.")
]
Quotas = Annotated[
    str | None, Argument(metavar="[QUOTAS]", help="The quotas, if you have them yet.")
]
MorePools = Annotated[
    list[str] | None,
    Option("--pool", metavar="FILE", help="A further file of sign-ups. May be repeated."),
]
Size = Annotated[int | None, Option("--size", metavar="K", help="Number of seats.")]
On = Annotated[
    str | None, Option("--on", metavar="DAY", help="The day that ages are counted on: 2027-03-01.")
]
Out = Annotated[str, Option("--out", metavar="FILE", help="The new file.")]


def init(
    pool: Pool,
    quotas: Quotas = None,
    more_pools: MorePools = None,
    size: Size = None,
    on: On = None,
    out: Out = "assembly.toml",
    pool_sheet: options.PoolSheet = None,
    quota_sheet: options.QuotaSheet = None,
    encoding: options.Encoding = None,
) -> None:
    """Write an assembly's file from a form's export, with guesses for you to check."""
    content, decisions = draft(
        out,
        [pool, *(more_pools or ())],
        quotas,
        size=size,
        on=on,
        pool_sheet=pool_sheet,
        quota_sheet=quota_sheet,
        encoding=encoding,
    )
    with process.uninterrupted():
        bylot.publish_file(out, content)
    say(
        gettext(
            "Wrote %(file)s. Open it in a text editor, and check each line marked GUESS.", file=out
        )
    )
    if decisions:
        say("", gettext("Left for you to decide:"))
    for line, what in decisions:
        say("  " + gettext("line %(line)s: %(what)s", line=str(line), what=what))
    if quotas is not None:
        say("", gettext("Then see who is in the pool:"), "", f"    bylot pool {as_argument(out)}")
