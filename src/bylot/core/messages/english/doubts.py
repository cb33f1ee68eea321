"""Doubts about people and their households."""

NOTES = {
    "doubt.group": "rows {rows:listed}",
    "doubt.likewise": " Likewise {groups:commas}.",
    "doubt.more-groups": (
        "and {count:1 more case|{count:,} more cases}. bylot check with {--json} lists them all"
    ),
    "household-blank-column.nearly": (
        "This column is empty for {count:,} of the {total:,} people, so it cannot tell who of them "
        "live together. Fill it in, or name another column with {--household}."
    ),
    "household-blank-column.one": (
        "This column is empty, so it plays no part in telling households apart. Fill it in, or "
        "leave it out of {--household}."
    ),
    "household-blank-column.only": (
        "This column is empty, so nobody shares a household, and people who live together may both "
        "be seated. Fill it in, or name another column with {--household}."
    ),
    "household-large": (
        "{size:,} people have the address {address:quoted}, so they count as one household and "
        "share one seat: rows {first:listed}.{likewise} If they do not live together, add their "
        "flats' numbers or empty the cells."
    ),
    "household-near-address": (
        "Rows {first:listed} may be one household, but count as different ones and may be seated "
        "together, since the address is written as {spellings:quoted-list}.{likewise} If it is one "
        "home, write it the same way."
    ),
    "household-placeholder.alone": (
        "{count:1 person has|{count:,} people have} {cells:quoted-list} in place of an address, "
        "and so {count:shares|share} a household with nobody.{likewise} Fill in any address that "
        "you know."
    ),
    "household-placeholder.code": (
        "{count:,} people have {cells:quoted-list} here, which is taken as a household's code, so "
        "they share a seat.{likewise} If it means that the household is unknown, empty the cells."
    ),
    "household-placeholder.part": (
        "{count:1 person has|{count:,} people have} {cells:quoted-list} in place of a postcode, "
        "and so cannot share a household with anyone who gave one.{likewise} Fill in any postcode "
        "that you know."
    ),
    "household-placeholder.shared": (
        "Rows {first:listed} have {address:quoted}, with no house's number, and count as one "
        "household.{likewise} If it means that the address is unknown, empty the cells."
    ),
    "signed-up-twice": (
        "Rows {first:listed} may be one person, who would have more than one chance.{likewise} "
        "Every row stays in the pool. Compare them, and keep one row for each person."
    ),
}
