"""Messages about reserves."""

ERRORS = {
    "bad-reserves": (
        "Cannot draw {count:shown} reserves. Give {--reserves} a whole number, 0 or more."
    ),
    "too-many-reserves.people": (
        "Cannot draw {count:,} {count:reserve|reserves}: the panel leaves {most:,} "
        "{most:person|people} whom the quotas allow a seat. "
        "Lower {--reserves} to {most}, or recruit more."
    ),
    "too-many-reserves.households": (
        "Cannot draw {count:,} {count:reserve|reserves}, one to a household: the panel leaves "
        "{most:,} {most:household|households} with someone whom the quotas allow a seat. "
        "Lower {--reserves} to {most}, or recruit more."
    ),
}
