"""`bylot quotas`: a quota file from census percentages."""

from typing import Annotated

import bylot
from bylot.cli import options, process
from bylot.cli.output import csv_row, remark, remark_on, say_data, warn_of_formulas
from bylot.cli.parameters import Argument, Option
from bylot.core.messages.labels import gettext
from bylot.core.quotas import quota_rows

Percentages = Annotated[
    str,
    Argument(
        metavar="PERCENTAGES",
        help="CSV file or workbook with feature, value, and percent or count.",
    ),
]
Size = Annotated[int, Option("--size", metavar="K", help="Number of seats.")]
Slack = Annotated[
    int, Option("--slack", metavar="N", help="Widen each quota by this many seats each way.")
]
Out = Annotated[
    str | None,
    Option("--out", metavar="FILE", help="Save as a new .csv or .xlsx file instead of printing."),
]
Sheet = Annotated[
    str | None, Option("--sheet", metavar="NAME", help="The sheet that holds the percentages.")
]


def quotas(
    percentages: Percentages,
    size: Size,
    slack: Slack = 0,
    out: Out = None,
    sheet: Sheet = None,
    encoding: options.Encoding = None,
) -> None:
    """Turn census percentages or head counts into quotas: shares of seats, rounded both ways."""
    made, notes = bylot.read_percentages(
        percentages, size, slack=slack, sheet=sheet, encoding=encoding
    )
    for note in notes:
        remark_on(note)
    if out is not None:
        with process.uninterrupted():
            bylot.write_quotas(made, out)
        remark(
            gettext("Saved the quotas for a panel of %(seats)s in %(file)s", seats=size, file=out)
        )
        return
    rows = quota_rows(made)
    warn_of_formulas((cell for row in rows for cell in row), "formula-in-output.cell")
    say_data(map(csv_row, rows))
