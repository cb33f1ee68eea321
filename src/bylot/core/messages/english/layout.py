"""Messages about where things stand in users' files, and about what was left unread.

No advice here may lead to losing people or quotas.
"""

ERRORS = {
    "bad-share.count": "{text:quoted} is not a head count. Write a number of people, 0 or more.",
    "blank-value.unsplit": (
        "This person's answers are all in one cell. Spread them over the columns, as Data > Text "
        "to Columns does.{likewise}"
    ),
    "no-size.percent": (
        "{text:quoted} is a percentage of the seats, so their number is needed. Give it with "
        "{--size}."
    ),
    "percent-sum.counts": (
        "The head counts of {feature:quoted} sum to {sum:,.10g}, not to this total. Check for a "
        "mistyped figure or a missing value."
    ),
    "quota-header.cross": (
        "This is a cross-table, with one feature down the side and another along the top. Give "
        "each value a row, and head the columns feature, value, min and max. For quotas on pairs "
        'of values, give the pool a column that joins the two, as in "Female 16-24".'
    ),
    "quota-header.shares": (
        "The header {header:quoted} is that of shares or head counts. `bylot quotas` turns those "
        "into quotas, whose columns are feature, value, min and max."
    ),
    "repeated-column.alike": (
        "The columns {headings:quoted-list} mean the same. Leave the right one as it is, and give "
        "the others another heading."
    ),
    "repeated-quota.tables": (
        "{quota:quoted} already has a quota in another table: {other_file}, row {other_row}. If "
        "these are two versions, move one of them to another file."
    ),
    "repeated-table": (
        "There are several tables of people here, with some rows alike and no ids to tell whether "
        "those are the same people. Give everyone an id, and put them all in one table."
    ),
    "uncalculated.needed": (
        "The {count:formula in|formulas in} {cells:listed} {count:was|were} never calculated. Open "
        "the workbook in Excel and save it. In LibreOffice, first choose Data > Calculate > "
        "Recalculate Hard."
    ),
    "unread-targets": (
        "{count:1 row looks|{count:,} rows look} like targets ({rows:listed}), starting "
        "{cells:quoted}, but {count:is|are} outside their table. Put what applies in that table, "
        "and move the rest to another file."
    ),
    "which-sheet.hidden": (
        "Only hidden sheets hold anything: {sheets:quoted-list}. Unhide those that are meant, or "
        "name them with {option}."
    ),
    "which-sheet.pool": (
        "The sheets {sheets:quoted-list} may each hold people, and some may be copies or people "
        "not to be drawn. Name every sheet of the pool with {option}, with commas between them. "
        "Nobody on the others is drawn."
    ),
    "which-sheet.versions": (
        "The sheets {rivals:quoted-list} both have figures for {feature:quoted}, so they may be "
        "two versions. Of {sheets:quoted-list}, name every sheet that applies with {option}, with "
        "commas between them."
    ),
}

WARNINGS = {
    "head-counts.differ": (
        "The head counts of {feature:quoted} sum to {sum:,.10g}, but those of {other:quoted} to "
        "{other_sum:,.10g}. Each was read as a share of its own sum. Check for a missing value."
    ),
    "head-counts.like-total": (
        "{value:quoted} counts as many as all the other values together, and was read as a value. "
        'If it is their total, call it "Total".'
    ),
    "hidden-columns": (
        "The hidden {count:column|columns} {letters:listed} {count:was|were} read. Unhide "
        "{count:it|them} to check the figures."
    ),
    "hidden-rows.people": (
        "{count:1 person is|{count:,} people are} in hidden or filtered rows ({rows:listed}), and "
        "may be drawn like anyone else. To leave them out, move them to another file."
    ),
    "hidden-rows.quotas": (
        "The quotas in {count:1 hidden row|{count:,} hidden rows} ({rows:listed}) apply like the "
        "others. Unhide the rows to check them."
    ),
    "hidden-rows.shares": (
        "The shares in {count:1 hidden row|{count:,} hidden rows} ({rows:listed}) count like the "
        "others. Unhide the rows to check them."
    ),
    "id-assumed.numbered": (
        "People are numbered 1, 2, 3… in row order, and results give those numbers, not the ones "
        "in {heading:quoted}. To use that column instead, name it with {--id}."
    ),
    "id-assumed.unheaded": (
        "People are numbered 1, 2, 3… in row order, and results give those numbers, not the ones "
        'in column {letter}. To use that column instead, head it "id".'
    ),
    "layout-assumed.bounds": (
        "No heading of the figures is known. Going by the cells, {low:quoted} was read as the "
        "minimum and {high:quoted} as the maximum. To be certain, head them min and max."
    ),
    "layout-assumed.quotas": (
        "Going by the cells, {low:quoted} was read as exact numbers of seats. To be certain, head "
        "it amount."
    ),
    "layout-assumed.shares": (
        "No heading of the figures is known. Going by the cells, {low:quoted} was read as the "
        "population's shares. To be certain, head it percent or count."
    ),
    "left-out.like-figures": (
        "Not read, though {count:it looks|they look} like quotas or shares: {count:row|rows} "
        "{rows:listed}, starting {cells:quoted}. If {count:it applies|they apply}, {advice}"
    ),
    "left-out.like-people": (
        "Not read, and so never drawn: {count:1 row that looks|{count:,} rows that look} like "
        "people ({rows:listed}), starting {cells:quoted}. If they belong to the pool, {advice}"
    ),
    "passed-over.header-again": (
        "The header stands here again, and the people below it were read with those above. If they "
        "are not to be drawn, move them to another file.{likewise}"
    ),
    "passed-over.incomplete": (
        "Passed over {cells:quoted}: it has no id and is not a complete person. If it is someone "
        "to draw from, fill in the row.{likewise}"
    ),
    "sheets-joined.people": (
        "The people on the sheets {sheets:quoted-list} were read as one pool. If some of them are "
        "not to be drawn, name the pool's sheets with {--pool-sheet}."
    ),
    "tables-joined": (
        "Another table of people starts here. All {count} tables were read as one pool. If some "
        "are not to be drawn, move them to another file."
    ),
    "uncalculated.other": (
        "The {count:formula in|formulas in} {cells:listed} {count:was|were} never calculated. If "
        "that matters, recalculate the workbook in a spreadsheet and save it."
    ),
}

NOTES = {
    "account.columns": (
        "{file}, {count:row|rows} {rows:listed}, {width:column|columns} {columns:listed}: {use}"
    ),
    "account.heading": "What became of each row:",
    "account.rows": "{file}, {count:row|rows} {rows:listed}: {use}",
    "head-counts": "The figures were read as head counts, each as a share of its feature's sum.",
    "layout-assumed.labels": (
        "Going by the cells, {feature:quoted} was read as a feature and {value:quoted} as one of "
        "its values, and so on down the table."
    ),
    "layout-assumed.one-column": (
        "Features and values were read from the same labels, starting with the value "
        "{value:quoted} of {feature:quoted}."
    ),
    "layout-assumed.title": "This table was read as that of the feature {feature:quoted}.",
    "left-out-advice.beside": "put them in the table that was read, under its headings.",
    "left-out-advice.hidden": (
        "unhide this sheet and copy them to the table that was read, under its headings."
    ),
    "left-out-advice.sheet": "copy them to the table that was read, under its headings.",
    "left-out.copies": (
        "Not read: {count:1 row that repeats someone|{count:,} rows that repeat people} in the "
        "pool ({rows:listed})."
    ),
    "passed-over.header": "Passed over {cells:quoted}: it is more of the header.{likewise}",
    "passed-over.remark": "Passed over {cells:quoted}: it is in no table.{likewise}",
    "percent-bounds": (
        "{count:This bound is a percentage|{count:,} bounds are percentages} of the {size:,} "
        "seats. A minimum is rounded down and a maximum up, so {quota:quoted}, with "
        "{text:quoted}, gets {min} to {max} seats."
    ),
    "place.row-of-sheet": "{row} (sheet {sheet:quoted})",
    "place.span": "{first} to {last}",
    "purpose.joined": "to read this table together with the others",
    "sheets-joined.figures": "The sheets {sheets:quoted-list} were read together.",
    "use.beside": "set aside, as other columns beside a table",
    "use.copies": "set aside, as repeating people who were read",
    "use.header": "read as headings",
    "use.incomplete": "set aside, with no id and no complete person",
    "use.like-figures": "NOT READ, though it looks like quotas or shares",
    "use.like-people": "NOT READ, though it looks like people",
    "use.other": "set aside, as neither people nor quotas",
    "use.people": "read as {count:1 person|{count:,} people}",
    "use.quotas": "read as quotas",
    "use.refused": "refused",
    "use.remark": "set aside as remarks",
    "use.title": "set aside as a title",
    "use.total": "set aside as totals",
    "use.unread": "not read so far",
}
