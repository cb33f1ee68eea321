"""How the problem of a saved plan or record differs from today's reading of its files."""

WARNINGS = {
    "misread.apart": (
        "The plan makes {count:1 person|{count:,} people} a household of one, although they share "
        "what today counts as an address: {people:quoted-list}. They could be seated with their "
        "housemates. Ask the organiser why."
    ),
    "misread.bounds": "The plan was made with other bounds than the file gives: {changes:listed}.",
    "misread.false-quotas": (
        "The plan was made with {quotas:quoted-list} among its quotas, which today is no quota."
    ),
    "misread.formats": (
        "The plan was made from the pool's cells without their number formats, so that "
        "{shown:quoted} is {stored:quoted} in its results."
    ),
    "misread.households": (
        "Warning: the plan disagrees with today's rule on who has a placeholder for an address. "
        "Its own households are used, and bylot verify names the people."
    ),
    "misread.lost-people": (
        "The plan was made without {count:,} of the {total:,} people in the pool's file, who so "
        "have no chance under it.{named}"
    ),
    "misread.lost-quotas": (
        "The plan was made without {count:1 quota|{count:,} quotas} of the file, which its panels "
        "need not meet: {quotas:quoted-list}."
    ),
    "misread.other": (
        "The plan was made from another reading of these files than today's. Compare its tables "
        "with what bylot check reads."
    ),
    "misread.refused": (
        "The plan was made with this left out or misread, and still needs the file as it is. A new "
        "draw would be refused: {reason}"
    ),
    "misread.together": (
        "The plan took a placeholder for an address, so that {count:,} people who may be strangers "
        "share households, with one seat each: {people:quoted-list}."
    ),
    "unchecked.reading": "Warning: {note}",
}

NOTES = {
    "misread.bound": "{quota:quoted} had {low:,} to {high:,} seats, not {min:,} to {max:,}",
    "misread.named": " They are {people:quoted-list}.",
    "unchecked.apart": (
        "The plan makes {count:1 person|{count:,} people} a household of one although someone else "
        "has the same address, as is right for a placeholder such as N/A."
    ),
}
