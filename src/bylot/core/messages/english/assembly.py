"""An assembly's file, and the people whom its rules leave out or cannot place."""

_ROWS = "{count:row|rows} {rows:listed}"
_PEOPLE = "{count:1 person|{count:,} people}"
_NO_ANSWER = f"{_PEOPLE} gave no answer, or preferred not to say ({{answers:listed}}): {_ROWS}."
_NO_MATCH = (
    f"{_PEOPLE} gave an answer that means no value of {{feature:quoted}} ({{answers:listed}}): "
    f"{_ROWS}.{{slips:sentences}}"
)
_INTO_BANDS = (
    f"but the quotas have the bands {{bands:quoted-list}}: {_ROWS}. An assembly's file can sort "
    "them into those, with a table like [features.age]. `bylot init` writes one."
)

ERRORS = {
    "bad-assembly.backslash": (
        "Between double quotation marks, TOML takes a backslash for the start of a special "
        'character. Write this path with forward slashes, which Windows accepts too: "{path}".'
    ),
    "bad-assembly.curly-quotes": (
        "{count:This line has|The lines {lines:listed} have} curly quotation marks, as a word "
        'processor types them. Replace each with a straight one ("), in a plain text editor.'
    ),
    "bad-assembly.long": (
        "This is too long for an assembly's file, which may have {limit:,} characters. Put long "
        "lists of answers into a look-up table."
    ),
    "bad-assembly.syntax": "Cannot read `{written:shown}` as TOML ({reason}). {advice}",
    "bad-assembly.value": (
        "A number here is too long, or keys or lists are nested too deeply. Check that this is the "
        "assembly's file."
    ),
    "bad-key": "{key:shown} is {value:shown}, but it must be {form}.",
    "bad-key.corrected-twice": (
        "An earlier [[correct]] is for the same person and column. Keep one of the two."
    ),
    "bad-key.file-twice": (
        "pool names {file:quoted} twice, so everyone in it would be counted twice. Remove one."
    ),
    "bad-key.lookup": (
        "{key:shown} is for ages, but this feature has a lookup. Remove one of the two."
    ),
    "bad-key.refused": "{key:shown}: {reason}",
    "bad-key.slip": (
        "{key:shown} is {value:quoted}, which looks like a slip for {nearest:quoted}. Correct it. "
        "If you do mean a value with no quota of its own, give it a name that is less alike."
    ),
    "bad-key.twice": (
        "{key:shown} lists the answer {answer:quoted}, which already means {other:quoted}. "
        "List it under one value only."
    ),
    "blank-value.undecided": (
        f"{_NO_ANSWER} Decide about {{count:this person|them}} under [{{table}}], with unknown = "
        '"exclude", or the name of a value that they count as, which need not have a quota. '
        "`bylot check` shows what each choice does to their chances."
    ),
    "date-value.births": f"{{count:,}} cells are dates, like {{cell:quoted}}, {_INTO_BANDS}",
    "missing-column.key": (
        "{key:shown}: {file} has no column {heading:quoted}. {suggestion}{advice}"
    ),
    "missing-file.key": "{key:shown} leads to {path}, from the folder of this file. {reason}",
    "missing-key": "{key:shown} is missing. Add it, as {form}.",
    "no-people.left": "Nobody is left in the pool. Check the rules: {reasons:listed}.",
    "repeated-id.files": (
        "{count:,} ids of this file, such as {person:quoted}, are also in {other}. If they are "
        'other people, list this file in pool as {{ file = "…", id_prefix = "post-" }}. If it '
        "repeats the other file, remove one from pool."
    ),
    "repeated-key": "{key:shown} is the same as {other:quoted}, but for its spelling. Keep one.",
    "unknown-id.amendment": (
        "Nobody who signed up has the id {person:quoted}. Correct it, or remove this entry."
    ),
    "unknown-id.no-column": (
        'The sign-ups have no ids. Name their column at the top of this file, as in id = "E-mail", '
        "or give this entry a row in place of its id."
    ),
    "unknown-key": "There is no key {key:shown}. {advice}",
    "unknown-key.feature": "{key:shown} is not a feature of the quotas. {suggestion}",
    "unknown-key.value": (
        "{key:shown} is not a value in the quotas. {suggestion} Write the quotas' value on the "
        "left, and the answers that mean it on the right."
    ),
    "unknown-method.in-assembly": "method is {method:quoted}, which bylot lacks. {suggestion}",
    "unknown-row": "Row {row} of the sign-ups is not a person. Correct row, or remove this entry.",
    "unknown-row.moved": (
        "Row {row} of the sign-ups does not have the id {person:quoted}. If the rows have moved, "
        "correct row."
    ),
    "unknown-row.several": (
        "Several files or sheets of sign-ups have a row {row}. Give this entry its file or sheet."
    ),
    "unknown-value.ages": f"{{count:,}} cells are numbers, like {{cell:quoted}}, {_INTO_BANDS}",
    "unknown-value.unlisted": (
        f"{_NO_MATCH} List each answer in the values of [{{table}}], or decide about all such "
        'people there with unmatched = "exclude", or the name of a value.'
    ),
    "which-files.assembly": (
        "An assembly's file names its own pool and quotas, so give it alone. To use other quotas, "
        "change quotas in it. The Sortition Foundation's settings go after {--settings}."
    ),
    "which-files.no-quotas": (
        "The quotas are missing. Give their file after this one, or give an assembly's file alone, "
        "whose name ends in .toml. `bylot init` writes one."
    ),
}

WARNINGS = {
    "answer-not-given": "{key:shown} lists {answers:quoted-list}, which nobody gave.{suggestion}",
    "no-quota.no-seat": (
        "{value:quoted} has no quota of its own, and the minima of {feature:quoted} take all "
        "{reserved:,} seats. So whoever counts as {value:quoted} can never be drawn. Lower a "
        "minimum, or count them as one of {values:quoted-list}."
    ),
    "no-value.decided": "{what} {fate}",
    "no-value.unlisted": f"{_NO_MATCH} {{fate}}",
}

NOTES = {
    "answer.blank": "{count:,} blank",
    "answer.given": "{count:,} {answer:quoted}",
    "answer-corrected": "Corrected to {answer:quoted}: {reason:shown}",
    "fate.counted": "They count as {value:quoted}.",
    "fate.excluded": "They are left out of the pool.",
    "files-joined": "The sign-ups are {counts:listed}.",
    "files-joined.file": "{count:1 row|{count:,} rows} of {file}",
    "form.amendments": "a list of entries, each under a line [[leave_out]] or [[correct]]",
    "form.answers": 'a list of answers, like ["Yes", "Y"]',
    "form.bands": 'a table of values and their ages, like {{ Young = "16-29" }}',
    "form.choice": '"refuse", "exclude" or the name of a value, in quotation marks',
    "form.columns": 'a table of headings and this file\'s own, like {{ "Date of birth" = "Born" }}',
    "form.date": "a day with the year first, like 2027-03-01",
    "form.date-order": '"DMY", "MDY" or "YMD"',
    "form.date-system": "1900 or 1904",
    "form.eligible": 'a table under the line [eligible], with lines like "Resident?" = ["Yes"]',
    "form.feature": 'a table, with a line like column = "Postcode" under [features.region]',
    "form.features": "a table for each feature, under a line like [features.age]",
    "form.file": 'a file\'s name in quotation marks, like "table.csv"',
    "form.files": 'a file or a list of files, like "sign-ups.xlsx" or ["online.csv", "post.csv"]',
    "form.groups": 'a table for each group, under a line like [groups."Women under 30"]',
    "form.heading": "a column's heading in quotation marks",
    "form.headings": 'a list of headings, like ["Street", "Postcode"]',
    "form.person": "the id of a person, or else give their row",
    "form.positive": "a whole number of 1 or more, without quotation marks",
    "form.reason": "a few words in quotation marks that say why",
    "form.text": "some text in quotation marks",
    "form.two-headings": 'the headings of the keys and of the values, like ["postcode", "ward"]',
    "form.values": 'a table of values and their answers, like {{ Female = ["Woman", "F"] }}',
    "form.whole": "a whole number of 0 or more, without quotation marks",
    "key-advice.columns": (
        ' If this file alone calls it otherwise, list it in pool as {{ file = "…", columns = '
        '{{ "Usual heading" = "Its heading" }} }}.'
    ),
    "key-advice.keys": "The keys here are {keys:commas}.",
    "key-advice.on-top": "It belongs at the top of the file, above the first line in [brackets].",
    "no-quota": (
        "{value:quoted} is none of the quotas' values ({values:quoted-list}), so it has no quota "
        "of its own: it may have any of the seats that their minima leave."
    ),
    "no-value.declined": f"{_NO_ANSWER} {{fate}}",
    "not-in-pool": f"{_PEOPLE} left out, {{why}}: {_ROWS}.",
    "place.line": "{file}, line {line}",
    "place.row-of-file": "{row} ({file})",
    "purpose.feature-or-table": (
        "for the quota in {file}, row {row}, and no [{table}] names another column"
    ),
    "suggestion.answers": "The other answers are {choices}.",
    "suggestion.features": "The features are {choices}.",
    "suggestion.methods": "The methods are {choices}.",
    "suggestion.slip": " {answer:quoted} may mean {nearest:quoted}.",
    "toml.date": "Write a day with the year first, like 2027-03-01.",
    "toml.key": 'A key with spaces, accents or signs needs quotation marks: "65+" = […].',
    "toml.list": 'Put a comma between the items of a list, and close it: ["Yes", "Y"].',
    "toml.text": (
        "A line is key = value, or a table's name in [brackets]. Text needs quotation marks at "
        'both ends, "like this", and a table in {{ braces }} must stay on one line.'
    ),
    "toml.twice": "This key or table is already further up. Keep one of the two.",
    "use.excluded": "left out, for want of a value",
    "use.ineligible": "left out, as not eligible",
    "use.listed": "left out by the assembly's file",
    "why.ineligible": "not eligible by {heading:quoted} ({answers:listed})",
    "why.listed": "by name ({reason:shown})",
    "why.no-value": "with no value of {feature:quoted} ({answers:listed})",
    "why.repeated": "with the id of an earlier row",
}
