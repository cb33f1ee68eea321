"""Messages about reserves."""

ERRORS = {
    "bad-rate": "Cannot use {rate:shown} as the rate of withdrawal. Give a number from 0 to 1.",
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
    "too-many-reserves.limit": (
        "Cannot draw {count:,} reserves: bylot draws at most {most:,}. Lower {--reserves}."
    ),
}

NOTES = {
    "reserves-relaxed": (
        "The reserves' quotas were relaxed, since no set that meets them all was found in the rest "
        "of the pool: {shortfalls:listed}. A member of {groups:this group|these groups} may be "
        "hard to replace."
    ),
    "reserves-short": "{quota:quoted} has {found:,} instead of at least {minimum:,}",
}
