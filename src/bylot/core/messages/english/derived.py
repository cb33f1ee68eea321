"""Ages and look-ups."""

_ROWS = "{count:row|rows} {rows:listed}"
_CELLS = "{count:1 cell|{count:,} cells}"
_PEOPLE = "{count:1 person|{count:,} people}"
_SAY_BANDS = 'or say what they mean in the assembly\'s file, as in bands = {{ "Old" = "65+" }}.'

ERRORS = {
    "bad-band": (
        "Cannot read {text:quoted} as a band of ages. Write it like 16-29, 65+ or under 25 in the "
        'quotas, or add bands = {{ "{value:shown}" = "16-29" }} to this feature, with its ages.'
    ),
    "bad-band.no-value": "bands names {value:quoted}, which the quotas do not have. {suggestion}",
    "bad-band.none": (
        "None of the quotas' values {values:quoted-list} is a band of ages. Write them like 16-29, "
        f"65+ or under 25, {_SAY_BANDS}"
    ),
    "bad-lookup.empty": (
        "This look-up table has no row with a key and a value. Put the keys, such as postcodes, in "
        "its first column and their values in its second."
    ),
    "bad-lookup.not-a-file": "A look-up table must be an ordinary file. Save it as one.",
    "band-gap": (
        f"No band has {{ages}}, which leaves out {_PEOPLE}: {_ROWS}. Close the gap between the "
        f"quotas' values, {_SAY_BANDS}"
    ),
    "band-overlap": (
        f"The bands {{values:quoted-list}} share {{ages}}, so {_PEOPLE} would be in more than one: "
        f"{_ROWS}. Change the quotas' values, {_SAY_BANDS}"
    ),
    "date-order.contradicted": (
        f'date_order is "{{order}}", but {_CELLS} can only be read in another order, like '
        f"{{cell:quoted}}: {_ROWS}. Correct date_order, or write these dates like 1990-04-25."
    ),
    "date-order.mixed": (
        "This column has dates in two orders: row {other_row} has {other:quoted}, but "
        f"{_CELLS} cannot be read that way, like {{cell:quoted}}: {_ROWS}. Write these like "
        '1990-04-25. If the rest are all in one order, you may then say so: date_order = "{order}".'
    ),
    "date-order.unproved": (
        "{cell:quoted} can be more than one date, and nothing in this column proves the order of "
        f"day, month and year. That concerns {_CELLS}: {_ROWS}. Add date_order to this feature: "
        '"DMY" if 03/04/1990 is 3 April, "MDY" if it is 4 March, or "YMD" if the year comes first.'
    ),
    "lookup-key-twice": (
        "The key {key:quoted} has the value {value:quoted} here, but {other:quoted} in row "
        "{other_row}.{count:| In all, {count:,} keys have more than one value.} Keep one value for "
        "each key."
    ),
    "no-age-day": (
        "This column has dates or years of birth, like {cell:quoted}, so ages depend on the day. "
        "Add it to this feature, as in on = 2027-03-01. The assembly's first day is usual."
    ),
    "no-value.unmatched": (
        '{what} Correct what is wrong, or add unmatched = "exclude" to this feature to leave '
        "{count:this person|these people} out."
    ),
    "no-value.unreadable": (
        "{what} Correct {count:the cell|the cells}, or decide with this feature's unknown: "
        '"exclude", or the name of a value.'
    ),
    "over-limit.lookup-file": (
        "This look-up table is larger than the limit of {limit:,} MB. Keep only its two columns, "
        "or only the rows of your area."
    ),
    "over-limit.lookup-key": (
        "The key {key:quoted} is longer than the limit of {limit} characters. The keys, such as "
        "postcodes, must be in the first column, or in the first that lookup_columns names."
    ),
    "over-limit.lookup-rows": (
        "This look-up table has more than the limit of {limit:,} rows. Keep only the rows of your "
        "area, or use shorter keys, such as the first half of each postcode."
    ),
    "over-limit.lookup-workbook": (
        "As a workbook, a look-up table may have {rows:,} rows and {limit} MB, and this one is "
        "larger. Save it as a CSV file."
    ),
}

WARNINGS = {
    "ages-or-years": (
        f"The heading asks about birth, but {_CELLS} {{count:is|are}} read as ages, like "
        "{cell:quoted}. If they are years of birth, write them with four digits."
    ),
    "band-gap.empty": "No band has {ages}. Nobody in the pool is that old, but check the quotas.",
    "band-overlap.empty": (
        "The bands {values:quoted-list} share {ages}. Nobody in the pool is that old, but check "
        "the quotas."
    ),
    "dates-half-converted": (
        f"{_CELLS} here are dates up to the 12th of a month, like {{cell:quoted}}, and all later "
        "days are typed text. A spreadsheet leaves that when it swaps day and month. Compare "
        f"{_ROWS} with the form, and use its export without saving it again."
    ),
    "short-code": (
        f"{_CELLS} here {{count:has|have}} fewer than the usual {{length}} digits, like "
        f"{{cell:quoted}}, and matched a shorter key: {_ROWS}. If a zero at the start was lost, "
        "that match is wrong: put the zero back."
    ),
    "short-code.all": (
        "These codes are read as they stand, like {cell:quoted}, but they would also match keys of "
        "{table} with a zero at the start. If a spreadsheet dropped that zero, put it back."
    ),
}

NOTES = {
    "age-span": "{count:the age {first}|the ages {first} to {last}}",
    "date-order-name.dmy": "day, month, year",
    "date-order-name.mdy": "month, day, year",
    "date-order-name.ymd": "year, month, day",
    "date-order-proved": "Dates are read as {order}, which this row proves.",
    "day-numbers": (
        f"{_CELLS} here {{count:is|are}} read as a spreadsheet's count of days, so that "
        f"{{cell:quoted}} is {{date}}: {_ROWS}. If they come from a workbook that counts from "
        "1904, add date_system = 1904 to this feature."
    ),
    "impossible-birth": (
        f"{_CELLS} {{count:has a date|have dates}} that no calendar has, like {{cell:quoted}}: "
        f"{_ROWS}."
    ),
    "impossible-birth.future": (
        f"{_PEOPLE} would not yet be born on the day that ages are counted on, like "
        f"{{cell:quoted}}: {_ROWS}."
    ),
    "impossible-birth.too-old": (
        f"{_PEOPLE} would be older than {{oldest}}, like {{cell:quoted}}: {_ROWS}."
    ),
    "lookup-column": "for lookup_columns",
    "lookup-value-unknown": (
        f"For {_PEOPLE}, {{table}} gives a value that the quotas do not have "
        f"({{values:quoted-list}}): {_ROWS}. {{suggestion}}"
    ),
    "lost-zeros": (
        f"{_CELLS} {{count:is|are}} read with the zeros at the start that a spreadsheet drops, "
        f"like {{cell:quoted}}: {_ROWS}."
    ),
    "lost-zeros.table": (
        "The short keys of {table} are read with the zeros at the start that a spreadsheet drops, "
        "since this column has codes like {cell:quoted}."
    ),
    "no-lookup-match": (
        f"{_CELLS} {{count:matches|match}} nothing in {{table}}, like {{cell:quoted}}: {_ROWS}."
    ),
    "outside-bands.old": (
        f"{_PEOPLE} {{count:is|are}} older than {{age}}, where the last band ends: {_ROWS}."
    ),
    "outside-bands.young": (
        f"{_PEOPLE} {{count:is|are}} younger than {{age}}, where the first band starts: {_ROWS}."
    ),
    "unreadable-birth": (
        f"{_CELLS} cannot be read for certain as a date of birth, a year of birth or an age, like "
        f"{{cell:quoted}}: {_ROWS}."
    ),
    "year-in-two-bands": (
        f"{_PEOPLE} gave only a year of birth in which the birthday decides the band on {{on}}: "
        f"{_ROWS}. A year of birth counts as 1 July of that year."
    ),
}
