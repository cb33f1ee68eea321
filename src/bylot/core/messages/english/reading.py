"""Messages about users' files.

`{likewise}` is empty, or a sentence that names further rows and starts with its own space. A
message about which sheet to read also has the field `table`: "pool", "quotas", "targets", "panel"
or None. The parser of workbooks gives a cell such as #N/A as an empty one, so the sentences about
empty cells name both causes.
"""

ERRORS = {
    "above-header.person": "This person is above the header. Move the header to the top.{likewise}",
    "above-header.quota": "This quota is above the header. Move the header to the top.",
    "bad-encoding": "{encoding:quoted} is not an encoding. Give one such as utf-8 or cp1252.",
    "bad-encoding.text": (
        'The text here is not valid {encoding}. Save it again as "CSV UTF-8" or as an Excel '
        "workbook."
    ),
    "bad-flex.max": "{flex} is below the maximum. Raise it to {max} or more.",
    "bad-flex.min": "{flex} is above the minimum. Lower it to {min} or less.",
    "bad-member.count": (
        "This panel has {members:1 member|{members} members}, not {size}. Check the size."
    ),
    "bad-member.number": "{reason}",
    "bad-member.repeated": "Person {person} is listed twice. Keep one.",
    "bad-member.unknown": "There is no person {person}. Number the pool's rows 0 to {last}.",
    "bad-number.quota": "{reason}",
    "bad-record.collection": (
        "Cannot use a {type}. Give a DataFrame, or records that are each {forms}. `read_problem` "
        "reads files."
    ),
    "bad-record.item": "Each record must be {forms}.",
    "bad-repair-format": "bylot cannot write {ending} files. End the name in .csv or .xlsx.",
    "bad-setting.heading": (
        "Settings are not read under a heading. Delete the line [{heading:shown}]."
    ),
    "bad-setting.no-address": (
        "check_same_address is true, but check_same_address_columns names no column. List the "
        "columns of the address, or make it false."
    ),
    "bad-setting.type": "{setting} is {value:shown}. Write {form}.",
    "bad-settings": 'This is not a TOML file: {reason}. Write each setting as in id_column = "id".',
    "bad-settings.long": (
        "A settings file may have at most {characters:,} characters and {dots:,} full stops. Check "
        "that this is the right file, and delete all but the settings."
    ),
    "bad-settings.value": (
        "A setting has thousands of digits, or is nested hundreds deep. Write each setting as in "
        'id_column = "id".'
    ),
    "bad-share.cell": "{reason}",
    "bad-size": "The size is {size:shown}. Give a whole number of seats, 1 or more.",
    "bad-slack": "The slack is {slack:shown}. Give a whole number of seats, 0 or more.",
    "bad-target.cell": "{text:quoted} is not between 0 and 1. Write a chance as 0.125 or 12.5%.",
    "bad-target.number": "{reason}",
    "bad-target.value": (
        "The target of {person:quoted} is {chance:shown}. Give a number between 0 and 1."
    ),
    "bad-targets": "The targets must map each id to a chance. For a file, use bylot.read_targets.",
    "blank-feature": "The quota for {value:quoted} has no feature. Write it in this row.",
    "blank-id": (
        "This person has no id. Give them one, and fill in any other empty cells.{likewise}"
    ),
    "blank-value.person": (
        "The cell is empty, or its formula gives an error. Fill it in, or remove the "
        "person.{likewise}"
    ),
    "blank-value.quota": (
        "This quota on {feature:quoted} has no value. Fill it in, or delete the row."
    ),
    "damaged-workbook": (
        "This is not an xlsx, xls or ods workbook, or it is damaged. Open it in a spreadsheet and "
        'save it again as an Excel workbook or as "CSV UTF-8".'
    ),
    "date-value.cell": (
        "{cell:quoted} is in no quota, and looks like a date. Excel turns a range such as 1-5 into "
        'a date. Format the column as Text and type the value again, or write it as "1 to 5" in '
        "both files.{likewise}"
    ),
    "date-value.quota": (
        "The value {value:quoted} is a date. Excel turns a range such as 1-5 into a date. Format "
        'the column as Text and type the value again, or write it as "1 to 5" in both files.'
    ),
    "date-value.range": (
        "{cell:quoted} is in no quota, but the date {date:quoted} is. Excel turns a range such as "
        '1-5 into a date. Format the column as Text and type the value again, or write it as "1 to '
        '5" in both files.{likewise}'
    ),
    "differs.from-pool": (
        "{person:quoted} has {cell:quoted} here, but {original:quoted} in the pool. Make the two "
        "agree, or if they are different people, give each their own id."
    ),
    "empty-file": "There is nothing in it. Save the table again.",
    "formula-error": "{cell:quoted} is a formula's error. Mend the formula.{likewise}",
    "locked-workbook": "The workbook has a password. Save a copy without one.",
    "long-row.refused": (
        "This row has more cells than the header. If a comma or semicolon has split one cell in "
        "two, put that cell in quotation marks.{likewise}"
    ),
    "min-above-max.row": (
        "The minimum {min} is above the maximum {max}. Lower one or raise the other."
    ),
    "missing-column": (
        "No column is headed {heading:quoted}, which is needed {purpose}. {suggestion} Make the "
        "names agree."
    ),
    "missing-file": "There is no such file. Check its name and folder.",
    "missing-file.near": (
        "There is no such file. The nearest in its folder is {nearest:quoted}. Check its name and "
        "folder."
    ),
    "missing-sheet": "There is no sheet {sheet:quoted}. {suggestion} Correct {option}.",
    "missing-target": (
        "Targets are missing for these ids: {ids:quoted-list}. Give everyone in the pool a target; "
        "0 keeps a person off the panel."
    ),
    "more-of-a-kind.error": "{count:,} more of the same kind ({kind}) start here.",
    "no-header": 'The header is missing. Put a row such as "probability,members" above this one.',
    "no-people.records": "There are no people. Give at least one.",
    "no-people.table": "There is nobody under the header. Add the pool.",
    "no-quotas.records": "There are no quotas. Give at least one.",
    "no-quotas.table": "There are no quotas under the header. Add one row for each value.",
    "no-size.conflict": (
        "The quotas do not fix the panel's size: {needing:quoted} needs at least {low} seats and "
        "{allowing:quoted} allows at most {high}. Give it with {--size}."
    ),
    "no-size.range": (
        "The quotas do not fix the panel's size: they allow from {low} to {high} seats. Give it "
        "with {--size}."
    ),
    "not-a-table.compressed": (
        'This file is compressed, not a table. Save it again as "CSV UTF-8" or as an Excel '
        "workbook."
    ),
    "not-a-table.document": (
        'This file is a text document, not a table. Save it again as "CSV UTF-8" or as an Excel '
        "workbook."
    ),
    "not-a-table.markup": (
        'This file is a web page or XML, not a table. Save it again as "CSV UTF-8" or as an Excel '
        "workbook."
    ),
    "not-a-table.pdf": (
        'This file is a PDF document, not a table. Save it again as "CSV UTF-8" or as an Excel '
        "workbook."
    ),
    "not-a-table.zero-byte": (
        "There is a zero byte here, so the file is damaged or is not a table. Save it again as "
        '"CSV UTF-8" or as an Excel workbook.'
    ),
    "output-exists": (
        "There is already something here, and nothing is overwritten. Choose a new name."
    ),
    "over-limit.cells": (
        "The used range reaches row {rows:,} and column {columns:,}, but the limit is {limit:,} "
        "cells. Copy just the table to a new file."
    ),
    "over-limit.claimed-range": (
        "The workbook claims a used range too large to hold, but the limit is {limit:,} cells. "
        "Copy just the table to a new file."
    ),
    "over-limit.columns": (
        "The used range reaches row {rows:,} and column {columns:,}, but the limit is {limit:,} "
        "columns. Copy just the table to a new file."
    ),
    "over-limit.features": (
        "There are {count} features, but the limit is {limit:,} features. Leave some out."
    ),
    "over-limit.people": (
        "There are {count:,} people, but the limit is {limit:,} people. Draw a smaller pool at "
        "random first."
    ),
    "over-limit.people-at-least": (
        "There are over {count:,} people, but the limit is {limit:,} people. Draw a smaller pool "
        "at random first."
    ),
    "over-limit.quotas": (
        "There are {count:,} quotas, but the limit is {limit:,} values. Merge small groups."
    ),
    "over-limit.rows": (
        "The used range reaches row {rows:,} and column {columns:,}, but the limit is {limit:,} "
        "rows and {most_people:,} people. Copy just the table to a new file."
    ),
    "over-limit.seats": (
        "The panel has {size:shown} seats, but the limit is {limit:,} seats. Give a smaller size."
    ),
    "over-limit.table-file": (
        "The file is too large, but the limit is {limit:,} MB a file. Remove the columns that are "
        "not needed."
    ),
    "over-limit.unpacked": (
        "The workbook unpacks to {megabytes:,} MB, but the limit is {limit:,} MB for one of its "
        "size. Copy just the table to a new workbook, or save it as CSV."
    ),
    "percent-header": (
        "The header is {header:quoted}. Give each value a row, and head the columns feature, "
        "value, and percent or count."
    ),
    "percent-header.several": (
        "The columns {headings:quoted-list} may each hold the percentages. Head the right one "
        '"percent".'
    ),
    "percent-sum.over": (
        "The percentages of {feature:quoted} sum to {total:g}, not 100. Check for a mistyped "
        "figure or values that overlap."
    ),
    "percent-sum.under": (
        "The percentages of {feature:quoted} sum to {total:g}, not 100. Check for a mistyped "
        "figure or a missing value."
    ),
    "quota-header": (
        "The header {header:quoted} has no column for {lacking:quoted-list}. Give each value a "
        "row, and head the columns feature, value, min and max."
    ),
    "quota-header.near": (
        "The header {header:quoted} has no column for {lacking:quoted-list}. {hints:sentences} "
        "Head the columns feature, value, min and max."
    ),
    "repeated-column": (
        "Columns {letters:listed} are each headed {heading:quoted}. If they belong to tables that "
        "stand side by side, put those one under another. Otherwise rename all but one."
    ),
    "repeated-feature": (
        "The feature {feature:quoted} is {other:quoted} in row {other_row}. Spell it one way."
    ),
    "repeated-id.row": (
        "The id {person:quoted} is also in row {other_row}, with a different {heading:quoted}. "
        "Give each person their own id, or delete one row."
    ),
    "repeated-id.shortened": (
        "The id {person:quoted} is also in row {other_row}, with a different {heading:quoted}. "
        "Excel shortens long numbers like this. Import the column again as Text."
    ),
    "repeated-quota": (
        "{quota:quoted} already has a quota in row {other_row}. Keep one of the two rows."
    ),
    "repeated-target.row": (
        "The id {person:quoted} already has a target, in row {other_row}. Keep one."
    ),
    "repeated-target.spelling": (
        "The id {person:quoted} already has a target, as {other:quoted}. Keep one."
    ),
    "stray-quote.long-cell": (
        "A cell is longer than the limit of {limit:,} characters. Shorten it, or remove the stray "
        'quotation mark (") at its start.'
    ),
    "stray-quote.swallowed": (
        'This cell has swallowed the rows below it. Remove the stray quotation mark (") at its '
        "start."
    ),
    "stray-quote.unclosed": (
        'A quotation mark (") opens a cell here and is not closed at the end of that cell. Remove '
        "it, or save the table again from a spreadsheet."
    ),
    "swapped-files.both": (
        "This holds quotas and {other} does not, so the files seem to be swapped. Give the pool "
        "first and the quotas second."
    ),
    "swapped-files.pool": (
        "This holds quotas, not people. Give the pool first and the quotas second."
    ),
    "swapped-files.sheets": "This holds quotas. Swap {--pool-sheet} and {--quota-sheet}.",
    "target-sum.chances": (
        "The targets sum to {total:.4g}, but chances always sum to the number of seats, {size}. "
        "Scale them to that sum, or check the size."
    ),
    "target-sum.panels": (
        "The panels' probabilities sum to {total:.4g}, not 1. Check for missing rows."
    ),
    "unknown-encoding": (
        "The file is not UTF-8, and does not say what it is: {readings:listed}. Name the right one "
        'with {--encoding}, or save the file as "CSV UTF-8".'
    ),
    "unknown-id.newcomer": (
        "No id in the pool is {ids:quoted-list}. Correct that, or give this table one column each "
        "for {lacking:quoted-list}."
    ),
    "unknown-id.table": (
        "No id in the pool is {ids:quoted-list}. Give the ids of a draw from this pool."
    ),
    "unknown-setting": (
        "There is no setting {setting:quoted}. The nearest is {nearest}. Correct it."
    ),
    "unknown-target": (
        "The id {person:quoted} is unknown: nobody in the pool has it. Correct it, or remove it."
    ),
    "unknown-target.blank": "This target has no id. Correct it, or remove it.",
    "unknown-target.near": (
        "The id {person:quoted} is unknown: nobody in the pool has it. The nearest without a "
        "target is {nearest:quoted}. Correct it, or remove it."
    ),
    "unknown-target.numbered": (
        "The id {person:quoted} is unknown: nobody in the pool has it. The pool has no id column, "
        "so its people are 1, 2, 3… in row order. Correct it, or remove it."
    ),
    "unknown-value": (
        "{cell:quoted} is in no quota. {suggestion} Correct the spelling, or add a quota for "
        "it.{likewise}"
    ),
    "unknown-value.many": (
        "{count:,} more different values are in no quota. Check that this column holds the groups "
        "that the quotas name."
    ),
    "unknown-value.unused": (
        "{cell:quoted} is in no quota. {suggestion} Nobody has {unused:quoted} ({quota_file}, row "
        "{quota_row}). Correct the spelling, or add a quota for it.{likewise}"
    ),
    "unreadable-file.folder": "This is a folder. Name the file in it.",
    "unreadable-file.table": (
        "The file cannot be read ({reason}). Close it elsewhere, or use a copy."
    ),
    "unwritable": "Nothing can be written here ({reason}). Choose another place.",
    "which-sheet.all-have": (
        "The sheets {sheets:quoted-list} all have the columns that are needed. Name the right one "
        "with {option}."
    ),
    "which-sheet.all-lack": (
        "The sheets {sheets:quoted-list} all lack the columns that are needed. Correct the "
        "headings on every sheet that applies. To see what one lacks, name it with {option}."
    ),
}

NOTES = {
    "date-value.note": (
        "The value {value:quoted} is a date. Excel turns a range such as 1-5 into a date. Format "
        'the column as Text and type the value again, or write it as "1 to 5" in both files.'
    ),
    "encoding-assumed": (
        "The file is not UTF-8. It was read as {encoding}, which gives {sample:quoted}. If that is "
        "wrong, give {--encoding}."
    ),
    "encoding-gives": "{encoding} gives {sample:quoted}",
    "id-assumed.several": (
        "Ids are taken from {heading:quoted}, not {other:quoted}. {--id} chooses."
    ),
    "likewise": " Likewise {count:row|rows} {rows:listed}.",
    "long-row": (
        "This row has more cells than the header. If a comma or semicolon has split one cell in "
        "two, put that cell in quotation marks.{likewise}"
    ),
    "more-of-a-kind.note": "{count:,} more of the same kind ({kind}) start here.",
    "no-permission": "Permission denied",
    "no-sheets": "A text file has no sheets, so {option} was not used.",
    "not-a-folder": "{path} is a file",
    "number.ambiguous": (
        "{text:quoted} may have decimals or a thousands separator. Write it with no separator, or "
        "with another number of decimals."
    ),
    "number.blank": "The cell is empty, or its formula gives an error. Write a number.",
    "number.blank-share": (
        "The cell is empty, or its formula gives an error. Write a percentage, such as 12.5."
    ),
    "number.fraction": "{text:quoted} is not a whole number. Write {below} or {above}.",
    "number.negative": "{text:quoted} is negative. Write a whole number, 0 or more.",
    "number.not-a-share": "{text:quoted} is not a share. Write one such as 12.5%.",
    "number.not-digits": "{text:quoted} is not a number. Write it in digits.",
    "number.percentage": "{text:quoted} is a percentage. Write a whole number of seats.",
    "number.share-range": "{text:quoted} is not between 0% and 100%. Write one such as 12.5%.",
    "passed-over.not-a-person": "Passed over {cells:quoted}: it is not a person.{likewise}",
    "passed-over.not-a-quota": "Passed over {cells:quoted}: it is not a quota.{likewise}",
    "passed-over.title": "Passed over {cells:quoted}: it is above the header.{likewise}",
    "passed-over.total": "Passed over {cells:quoted}: it is a total.{likewise}",
    "percent-scaled": (
        "The percentages of {feature:quoted} sum to {total:g}, so they were scaled to 100 to fit "
        "the seats."
    ),
    "percent-zero": (
        "{quota:quoted} is 0%, so it gets no seat, whatever the slack. To allow it one, write a "
        "small percentage such as 0.1."
    ),
    "place.sheet": "{file}, sheet {sheet:quoted}",
    "purpose.feature": "for the quota in {file}, row {row}",
    "purpose.households": "for households",
    "purpose.ids": "for ids",
    "purpose.targets": "for targets",
    "record-form.person": "a mapping from column to cell",
    "record-form.quota": "a mapping from column to cell or (feature, value, min, max)",
    "repeated-row": "This repeats row {other_row}, so the person counts once.{likewise}",
    "setting-form.columns": (
        'a list of headings in quotation marks, such as ["address", "postcode"]'
    ),
    "setting-form.heading": 'a heading in quotation marks, such as "id"',
    "setting-form.method": 'a name in quotation marks, such as "leximin"',
    "setting-form.seed": "a whole number, or 0 for a fresh seed",
    "setting-form.switch": "true or false, with no quotation marks",
    "sheet-assumed": "This sheet was read, not {other:quoted}. {option} chooses.",
    "sheet-option.only": "{--sheet}",
    "sheet-option.panel": "{--panel-sheet}",
    "sheet-option.pool": "{--pool-sheet}",
    "sheet-option.quotas": "{--quota-sheet}",
    "sheet-option.targets": "{--targets-sheet}",
    "suggestion.columns": "The columns are {choices}.",
    "suggestion.heading": "The nearest to {heading:quoted} is {nearest:quoted}.",
    "suggestion.instances": "The instances are {choices}.",
    "suggestion.nearest": "The nearest is {nearest:quoted}.",
    "suggestion.none": "missing",
    "suggestion.sheets": "The sheets are {choices}.",
    "suggestion.values": "The values are {choices}.",
    "unused-setting.address": (
        "check_same_address_columns is not used, since check_same_address is not true."
    ),
    "unused-setting.columns": (
        "columns_to_keep is not used: the saved tables keep every column of the pool."
    ),
    "unused-setting.foreign": "Not used, since bylot has no such choice: {settings:listed}.",
    "unused-setting.unknown": "The setting {setting:quoted} is unknown, and was not used.",
    "vague-address": (
        "The cell is empty, but the rest of the address is an earlier person's, so they count as "
        "one household. Fill it in if they are not.{likewise}"
    ),
}
