"""How the files in hand differ from those that a plan or a record was made from."""

ERRORS = {
    "difference.household-columns": "It was made with {--household} {columns}.",
    "difference.households": "The households differ.",
    "difference.ids": "The pool's ids differ.",
    "difference.no-households": "It was made with no households.",
    "difference.people": "The pool has {found:1 person|{found:,} people}, but had {stored:,}.",
    "difference.quotas": "The quotas differ: a feature, a value, a minimum or a maximum.",
    "difference.rows": (
        "Someone in the pool has other values, or its rows are in another order and have no ids."
    ),
    "difference.seats": "The number of seats is {found:,}, but was {stored:,}.",
    "difference.values": "Someone in the pool has other values.",
    "other-files.fingerprint": (
        "{subject} is for other files. {differences:sentences} "
        "Use the files and options that it was made with."
    ),
}
