"""The comments in the draft of an assembly's file."""

_PEOPLE = "{count:1 person|{count:,} people}"

ERRORS = {
    "bad-day": "Cannot read {text:quoted} as a day. Write it like 2027-03-01.",
    "no-header.export": (
        "This row looks like a person's answers, but it is where the headings should be. Add a row "
        "of headings above it."
    ),
}

NOTES = {
    "draft.about": (
        "One assembly: its files, and the rules that make a pool of its sign-ups. A line that "
        "starts with # is a comment. Check each GUESS, and settle each DECIDE. Then bylot pool "
        "shows what this file gives. Paths start from this file's folder."
    ),
    "draft.answers": "Answers: {answers:quoted-list}",
    "draft.asked": " The form asked: {wording:quoted}",
    "draft.bands": (
        "The quotas' values for {feature:quoted} do not give each age one band. Change them, or "
        "say here which ages they mean."
    ),
    "draft.candidates": (
        "These columns could have quotas. Ages come from dates of birth, and regions from "
        "postcodes by a table, so the quotas need not match the answers."
    ),
    "draft.choice-exclude": '- unknown = "exclude" leaves them out, with no chance of a seat',
    "draft.choice-free": (
        '- unknown = "Not stated", or another new name, counts them as a value with no quota'
    ),
    "draft.choice-refuse": '- unknown = "refuse" stops until you fill in the answers (the default)',
    "draft.choice-value": "- unknown = one of the quotas' values counts them as that",
    "draft.column-answers": "this column fits the feature best.{asked}",
    "draft.column-births": "ages come from this column, and their bands from the quotas.{asked}",
    "draft.column-postcodes": "no column has this feature's values, but postcodes do.{asked}",
    "draft.columns": "this file has these columns under other headings.",
    "draft.condition": "this is a condition. It leaves out {count:1 row|{count:,} rows}.{asked}",
    "draft.date-order": (
        "The dates for {feature:quoted} do not prove one order. Is 03/04/1990 the 3rd of April "
        '("DMY") or the 4th of March ("MDY")?'
    ),
    "draft.day": (
        "ages are counted on the day of the last sign-up. The assembly's first day is more usual."
    ),
    "draft.decide": "DECIDE: {what}",
    "draft.eligible": "A row must have one of these answers in each of these columns.",
    "draft.features": (
        'Each feature of the quotas has a table below. For people who left it blank or "prefer '
        'not to say" you have four choices, and bylot check says what each does to their chances:'
    ),
    "draft.guess": "GUESS: {reason}",
    "draft.household": "people who agree in these columns live together, and get one seat at most.",
    "draft.id": "this column tells people apart. Results that you publish show it.",
    "draft.id-prefix": "this file's ids are also in an earlier file, so they get a prefix.",
    "draft.lookup": "this table gives the value of each postcode, or of its first part.",
    "draft.no-band": (
        f"{_PEOPLE} {{count:is|are}} too young or too old for every band of {{feature:quoted}}. "
        'Set unmatched = "exclude" to leave them out.'
    ),
    "draft.no-column": (
        "Name the column that gives {feature:quoted}, with its values {values:quoted-list}."
    ),
    "draft.no-condition": (
        "If this is a condition, remove the #. It would leave out {count:1 row|{count:,} rows}."
        "{asked}"
    ),
    "draft.no-counterpart": "Name the column that {file:shown} has for {heading:quoted}.",
    "draft.no-day": (
        "Give the day on which ages are counted for {feature:quoted}. The assembly's first day is "
        "usual."
    ),
    "draft.no-household": (
        "No address was found. To give each home one seat at most, name its columns."
    ),
    "draft.no-id": (
        "No column of ids was found, so people are numbered in the order of their rows. Do not "
        "sort or delete rows after a draw."
    ),
    "draft.no-lookup": (
        "Make a table for {feature:quoted}, and name it here. Its first column has postcodes or "
        "their first parts, and its second has {values:quoted-list}."
    ),
    "draft.no-match": (
        f"{_PEOPLE} gave a postcode that has no value of {{feature:quoted}}. Add it to the table, "
        'or set unmatched = "exclude" if they live outside the area.'
    ),
    "draft.no-quotas": (
        "There are no quotas yet. Make them from census figures with bylot quotas. Then run bylot "
        "init again with both files and a new name, and it fills in the features."
    ),
    "draft.no-seats": "Give the number of seats.",
    "draft.seats": "the quotas allow {low} to {high} seats.",
    "draft.sheet": "the sign-ups are on this sheet.",
    "draft.unknown": (
        f"{_PEOPLE} gave no usable answer for {{feature:quoted}}. Set unknown to one of the four "
        "choices."
    ),
    "draft.unplaced": (
        f"{_PEOPLE} gave an answer that is no value of {{feature:quoted}}. List each under its "
        "value. bylot pool names them all."
    ),
    "draft.values": "these answers mean these values of the quotas.",
}
