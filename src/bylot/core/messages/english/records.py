"""Messages about plans, records, lotteries, replacements and their verification."""

ERRORS = {
    "bad-number": (
        "{text:quoted} is not a line's number. Give digits alone, from {first} to {last}."
    ),
    "changed-record.digest": "The {kind}'s record was changed after it was written.",
    "changed-record.files": "The {kind} describes other files than its plan does.",
    "changed-record.method": "The {kind} claims another method or exactness than its plan.",
    "changed-record.not-replayed": (
        "Record {number} of {records}, a {kind}, was made from other files and was not replayed. "
        "{differences:sentences} Name the files that it was made from with {--earlier}."
    ),
    "changed-record.other-people": (
        "A replacement counts {people:quoted-list} as people of the panel before it, but their "
        "cells do not show that they are."
    ),
    "changed-record.outsiders": "It draws {people:quoted-list}, who is not in the pool.",
    "changed-record.plan": "The {kind}'s plan was changed: its digest is now {digest}.",
    "changed-record.renumbered": (
        "A replacement kept its members by their row numbers, in a pool whose rows had moved. The "
        "seats of {people:quoted-list} went to other people than the folder {folder:quoted} lists. "
        "Replace again from that folder."
    ),
    "changed-record.roster": (
        "The pool's cells for the members, or for those who withdrew, are not the recorded ones, "
        "so other people may have their seats. Verify with the pool as it was at the replacement."
    ),
    "changed-record.roster-ids": "The {kind}'s roster lists other people than its panel.",
    "changed-record.start": "A replacement does not start from the panel in the record before it.",
    "damaged-record": "This file is damaged. {rule} Get a true copy.",
    "differs.person": (
        "{person:quoted} has other cells here than in the pool, and may be someone else there. If "
        "it is one person, make this row agree with the pool's. If not, give each their own id."
    ),
    "forgotten-household": (
        "This panel was drawn with one seat a household. Add {--household} {columns}, so that its "
        "replacements are too."
    ),
    "newer-format.procedure": (
        "This file follows a newer procedure than {procedure}, the latest that is known here. "
        "Upgrade bylot, and try again."
    ),
    "newer-format.record": (
        "This file has a newer format than {format}, the latest that is known here. "
        "Upgrade bylot, and try again."
    ),
    "no-such-line": (
        "There is no line {text}: they run from {first} to {last}. If dice gave it, roll them all "
        "again."
    ),
    "no-vacancy": (
        "No seat is vacant: the size is {size:,}, and the panel still has {sitting:,}. Name who "
        "left with {--withdrew}, or give a larger {--size}."
    ),
    "not-a-lottery": "This holds a {kind}, not a lottery. Name the folder that lottery saved.",
    "not-a-member": (
        "Not on the panel: {people:quoted-list}. Name only members as having withdrawn."
    ),
    "not-a-member.renamed": (
        "Not on the panel: {people:quoted-list}. The pool's ids have changed, so name those who "
        "withdrew by the ids that the panel shows."
    ),
    "not-a-result.no-document": "This folder has no {name}. Name the folder that {--out} saved.",
    "not-a-result.no-documents": (
        "This folder has no {name} or {other}. Name the folder that {--out} saved."
    ),
    "not-a-result.no-panel": (
        "This folder has no selected.csv. Name the folder that {--out} saved, or a table of the "
        "people already selected."
    ),
    "not-recognised.alike": (
        "{person:quoted} cannot be found for certain. They may or may not be the pool's "
        "{rows:quoted-list}. If one of those is theirs, give it and this row the same cells, and "
        "no other row. Otherwise use the pool as it was, with any new people at its end."
    ),
    "not-recognised.no-cells": (
        "{people:quoted-list} cannot be found. The pool's rows may have moved, and no column, such "
        "as one of names, tells its people apart. Use the pool as it was, with any new people at "
        "its end."
    ),
    "not-recognised.old-record": (
        "The pool no longer has {people:quoted-list} under those ids, and this panel's record is "
        "too old to follow people to new ones. Use the pool as it was or this folder's "
        "remaining.csv, with any new people at its end."
    ),
    "other-files.order": (
        "The pool's rows are not under the ids that they had when the lottery was made, so its "
        "lines would mean other people. Use the pool as it was then."
    ),
    "other-files.record": (
        "{differences:sentences} Verify with the very files that it was made from."
    ),
    "other-list": "This is not the list that its record describes. Use the list as it was saved.",
    "other-plan.beside-record": "This is not its plan.",
    "other-plan.digest": "The plan's digest is {digest}, which is not the one given.",
    "other-result.invalid": (
        "Its members do not meet the quotas, or two of them share a household."
    ),
    "other-result.list": "The plan and the seed {seed:quoted} give another list than the record's.",
    "other-result.members": "{details:sentences}",
    "other-result.new": (
        "Its new members must be members, and its members must not have withdrawn."
    ),
    "other-result.no-line": "There is no line {number} in a lottery before it.",
    "other-result.strangers": "It names {people:quoted-list}, who is not in the pool.",
    "other-result.twice": "It names someone twice.",
    "other-table.cell": "{name:quoted} has {found:quoted}, not {expected:quoted}.",
    "other-table.extra-row": "{name:quoted} does not belong here.",
    "other-table.extra-table": "The record has no such table.",
    "other-table.key": "There is not one column headed {heading:quoted}.",
    "other-table.line": "Line {name:quoted} has other members.",
    "other-table.missing-rows": "Missing: {names:quoted-list}.",
    "other-table.width": "Its lines do not have one member a seat.",
    "over-limit.to-read": (
        "The file is too large, but the limit is {limit:,} MB a plan or record. It is not a file "
        "that bylot wrote."
    ),
    "over-limit.to-write": (
        "The file is too large, but the limit is {limit:,} MB a plan or record. Nobody could "
        "verify it, so nothing was saved. Choose another method."
    ),
    "shared-household": (
        "The members {people:quoted-list} share a household, which may have only one seat. Name "
        "all but one with {--withdrew}, or correct their addresses."
    ),
    "target-sum.replacement": (
        "Fewer people with a target above 0 are left than the {seats} that are needed. Give more "
        "people a target, or choose another method."
    ),
    "unknown-id.member": (
        "Nobody on the panel or in the pool has the id {person:quoted}. Correct it."
    ),
    "unknown-id.member-nearest": (
        "Nobody on the panel or in the pool has the id {person:quoted}. The nearest on the panel "
        "is {nearest:quoted}. Correct it."
    ),
    "unknown-id.member-or-file": (
        "Nobody on the panel or in the pool has the id {person:quoted}. There is no file of that "
        "name either. Correct it."
    ),
    "unreadable-file.document": "This cannot be read ({reason}). Check its name and folder.",
    "unreadable-file.no-document": (
        "This cannot be read (there is no such file). Check its name and folder."
    ),
    "unreadable-file.result-table": "This is not a file.",
}

WARNINGS = {
    "chain": (
        "Warning: the tables beside {file} no longer list its panel, so the new record does not "
        "chain to it. To keep the chain, leave the tables as they were saved, and name those who "
        "left with {--withdrew}."
    ),
    "chain.edited": (
        "Warning: the members' cells were edited in the pool and in the tables beside {file}, so "
        "the new record does not chain to it. To keep the chain, restore the saved panel.xlsx."
    ),
    "chain.unproved": (
        "Warning: after the changes to the pool, {file} cannot show that {people:quoted-list} are "
        "the same people, so the new record does not chain to it. To keep the chain, use the pool "
        "as it was, with any new people at its end."
    ),
    "unchecked.corrected": (
        "Warning: a replacement has other cells for {people:quoted-list} than the record before "
        "it. Compare the two folders' tables, to see that these are corrections."
    ),
    "unchecked.never-seated": "Warning: it counts {people:,} as withdrawn who had no seat.",
    "unchecked.not-replayed": (
        "Warning: Record {number} of {records}, a {kind}, was made from other files and was not "
        "replayed. {differences:sentences} Name the files that it was made from with {--earlier}."
    ),
    "unchecked.outsiders": (
        "Warning: the pool lacks {people:quoted-list}. Their values were taken from the folder's "
        "own tables."
    ),
    "unchecked.renumbered": (
        "Warning: the pool's rows may have moved since an earlier record, which is too old to show "
        "who its members were. Other people may have their seats: compare the two folders' "
        "selected.csv."
    ),
    "unchecked.roster": (
        "Warning: some member's cells in the pool are not the recorded ones. It may be a "
        "correction, or another person."
    ),
}

NOTES = {
    "approximate-file": (
        "This result is approximate. Its panels meet every quota, but they come from a walk with "
        "no\nexact start, so some may be more likely than the method says.\n"
    ),
    "checked.digest": "The plan has the published digest.",
    "checked.draw": (
        "The plan and the seed {seed:quoted} give the {members:member|{members:,} members} drawn."
    ),
    "checked.files": "The pool and the quotas are the ones that the record describes.",
    "checked.lottery": (
        "The plan and the seed {seed:quoted} give this list of {lines:1 panel|{lines:,} panels}."
    ),
    "checked.pick": "The panel is the one on line {number:,} of the lottery.",
    "checked.plan-files": "The plan is for this pool and these quotas.",
    "checked.replacement": (
        "With {sitting:,} sitting and {withdrawn:,} withdrawn, the plan and the seed {seed:quoted} "
        "give the replacement's {new:,} new."
    ),
    "checked.roster": "The members' cells in the pool are the recorded ones.",
    "checked.tables": "The tables agree with the record: {files:listed}.",
    "corrected": (
        "The pool has other cells for {people:quoted-list} than this panel. They were taken as "
        "corrections: check that they are the same people."
    ),
    "not-a-member.barred": "Not on the panel: {people:quoted-list}. They will not be drawn.",
    "other-members.draw": "The draw from the seed {seed:quoted} is not the record's.",
    "other-members.extra": "Only in the record: {people:quoted-list}.",
    "other-members.line": "Line {number} is not the record's.",
    "other-members.missing": "Missing from the record: {people:quoted-list}.",
    "other-members.replacement": "The replacement from the seed {seed:quoted} is not the record's.",
    "record-kind.draw": "draw",
    "record-kind.lottery": "lottery",
    "record-kind.pick": "pick",
    "record-kind.plan": "plan",
    "record-kind.replacement": "replacement",
    "renamed": (
        "The pool's ids have changed, so this panel's people were found by their other cells. "
        "{--withdrew} was read as the old ids, and the result has the new ones: {changes:commas}."
    ),
    "renamed.no-row": (
        "The pool has no row for {people:quoted-list} any more, so their cells were taken from "
        "this panel."
    ),
    "renamed.one": "{old:quoted} is now {new:quoted}",
    "result-name.any": "The result",
    "result-name.lottery": "The lottery",
    "result-name.plan": "The plan",
    "result-sheet.ids": "a file that holds that sheet alone",
    "result-sheet.workbook": "the sheet's name",
    "row-numbers": (
        "The pool has no ids, so the panel's ids were taken as its row numbers today. If rows have "
        "moved since the draw, give the draw's folder as {--panel}."
    ),
    "unchecked.columns": "The pool has nothing to compare with {columns:quoted-list}.",
    "unchecked.digest": "Compare the plan's digest, {digest}, with the published one.",
    "unchecked.first-panel": (
        "The panel that the first replacement started from has no record. This proves nothing "
        "about how that panel, or any reserves, were drawn."
    ),
    "unchecked.missing-table": "{name} is not in the folder.",
    "unchecked.replacement-plan": "A replacement's plan was not committed before its seed existed.",
    "unchecked.report": "report.html was not checked: the release that wrote it marked no facts.",
    "unchecked.roster-column": (
        "The pool lacks a column that it had, so it was not checked that its members are the "
        "recorded people."
    ),
    "unchecked.roster-columns": (
        "The pool lacks {columns:quoted-list}, so it was not checked that its members are the "
        "recorded people."
    ),
    "unchecked.seed-and-pool": (
        "No record can show that its seed was random, or that the pool is true."
    ),
    "unchecked.tables": "No tables were checked, since only the record was named.",
    "unchecked.uncommitted": "The first plan was not committed before the seed existed.",
    "withdrew-earlier": "Withdrew earlier, and will not be seated: {people:quoted-list}.",
}
