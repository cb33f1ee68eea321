"""The sign-ups in the web app, where every setting is made on a page and none in a file."""

_ROWS = "{count:row|rows} {rows:listed}"
_PEOPLE = "{count:1 person|{count:,} people}"
_SETTLE = "Settle this in the step “Sign-ups”."

ERRORS = {
    "bad-arrival.other-people": (
        "This file has only {known:,} of the {count:,} people in {other}, so it is not a newer "
        "export of it. Add it as a further file. Nothing was changed."
    ),
    "bad-arrival.same-file": "You have added this very file already. Nothing was changed.",
    "bad-arrival.same-people": (
        "{known:,} of this file’s {count:,} people {known:has|have} signed up already, and would "
        "be counted twice. Add it as a newer export. Nothing was changed."
    ),
    "bad-band.page": "Cannot read {text:quoted} as ages. Write them like 16-29, 65+ or under 25.",
    "bad-band.page-none": (
        "None of the values {values:quoted-list} names ages. Give each its ages, like 16-29 or 65+."
    ),
    "bad-band.page-value": f"Ages are set for {{value:quoted}}, which has no quota. {_SETTLE}",
    "bad-day.page": "Give the day like 2027-03-01, with the year first.",
    "bad-key.page-slip": (
        "{value:quoted} is too like {nearest:quoted} to be a value of its own. Undo that decision."
    ),
    "band-gap.page": f"No band has {{ages}}, which leaves out {_PEOPLE}. Close the gap.",
    "band-overlap.page": (
        f"The bands {{values:quoted-list}} share {{ages}}, so {_PEOPLE} would be in more than one. "
        "Change them so that each age is in one."
    ),
    "blank-value.page": f"{_PEOPLE} gave no answer, or preferred not to say. {_SETTLE}",
    "date-order.page": (
        "Not all dates here have day and month in one order. {cell:quoted} is in doubt: "
        f"{_ROWS}. Choose the right order, or correct these rows in the table."
    ),
    "missing-column.page": f"{{file}} has no column {{heading:quoted}}. {_SETTLE}",
    "no-age-day.page": f"Ages need the day on which they are counted. {_SETTLE}",
    "no-choice.answers": "Tick at least one answer that makes a person eligible.",
    "no-choice.file": "Choose a file first.",
    "no-choice.name": "Give the feature a name that no other feature has, and choose its question.",
    "no-value.page": f"{{what}} {_SETTLE}",
    "over-limit.page-key": (
        "{key:quoted} is too long for a postcode. Choose the table’s column of postcodes."
    ),
    "quota-header.page": (
        "This file has the population’s shares or head counts, and not quotas. Those figures are "
        "given in the step “Quotas”."
    ),
    "repeated-id.page": (
        "{count:,} ids of this file, such as {person:quoted}, are also in {other}. Under “Files of "
        "sign-ups”, give one of the two files some text to put before its ids."
    ),
    "swapped-files.page-both": (
        "This file holds quotas and {other} holds people, so the two are swapped."
    ),
    "swapped-files.page-pool": "This file holds quotas, not people. Choose the file of sign-ups.",
    "unknown-id.page": f"A decision is about a row that is no longer there. {_SETTLE}",
    "unknown-key.page": f"A decision names something that the quotas do not have. {_SETTLE}",
    "unknown-value.page": f"The answers of {_PEOPLE} mean no value of the quotas. {_SETTLE}",
}

NOTES = {
    "answer-not-given.page": "Nobody gave {answers:quoted-list}, which a decision names.",
    "day-numbers.page": (
        "Some dates of birth are a spreadsheet’s count of days, so that {cell:quoted} is read as "
        f"{{date}}: {_ROWS}. Check one of them against the form."
    ),
    "doubt.page-more": "and {count:1 more case|{count:,} more cases}",
    "household-blank-column.page": (
        "This column of the address is empty for many people, so it cannot tell who of them live "
        "together. Check the columns under “One seat for each household”."
    ),
    "lookup-column.page": "for the postcodes or their regions",
    "purpose.page-feature": "for the quota in {file}, row {row}",
}
