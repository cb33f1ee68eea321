"""What `verify` says of a report, and what the web app says of an export to be checked."""

ERRORS = {
    "bad-export.large": (
        "The zip file holds too many files, or more than {megabytes} MB. Unpack it, and choose a "
        "record with its pool and quotas."
    ),
    "bad-export.no-result": (
        "The zip file holds no result. Export the assembly again once its panel has been drawn."
    ),
    "bad-export.tables": (
        "The folder {folder:quoted} of the zip file lacks the files that it was drawn from, or "
        "names files outside it. Ask the organiser to export the assembly again."
    ),
    "bad-export.unread": "This is not a zip file as bylot exports it. Ask for it again.",
    "other-report.edited": (
        "The report's words were changed after it was written. Ask the organiser for the original."
    ),
    "other-report.extra": "The report shows {shown:quoted} as {fact}, but the record has none.",
    "other-report.extra-people": "The report wrongly shows {people:quoted-list} among {fact}.",
    "other-report.fact": "The report shows {shown:quoted} as {fact}, which is {true:quoted}.",
    "other-report.markup": (
        "The report holds {markup:quoted} in a form that this bylot does not write, so what a "
        "reader sees cannot be checked. Ask the organiser for the original, or update bylot if "
        "the report is newer."
    ),
    "other-report.missing": "The report does not show {fact}.",
    "other-report.missing-people": "The report leaves {people:quoted-list} out of {fact}.",
    "other-report.missing-rows": "The report leaves {rows:quoted-list} out of {fact}.",
    "other-report.row": (
        "In {fact}, the report's row for {row:quoted} shows {cells:quoted-list}. The record and "
        "the files give other figures."
    ),
    "other-report.unread": "The report cannot be read as a page. Ask the organiser for it again.",
}

WARNINGS = {
    "unchecked.other-page": (
        "report.html was NOT CHECKED, and may say anything. It is not the report that bylot "
        "writes for this record, or its marks were removed. Ask the organiser for the original."
    ),
}

NOTES = {
    "checked.report": (
        "report.html shows the recorded digest, seed, method, exactness and members, and the true "
        "totals and tables of quotas."
    ),
    "report-fact.balance": "the table of quotas",
    "report-fact.beacon-round": "the beacon's round",
    "report-fact.committed": "whether the plan was committed",
    "report-fact.digest": "the plan's digest",
    "report-fact.empty": "the number of empty seats",
    "report-fact.exact": "whether the result is exact",
    "report-fact.kind": "the kind of result",
    "report-fact.line": "the line picked",
    "report-fact.lines": "the number of lines",
    "report-fact.members": "the members",
    "report-fact.method-name": "the method",
    "report-fact.new": "the new members",
    "report-fact.new-members": "the number of new members",
    "report-fact.people": "the number of people in the pool",
    "report-fact.procedure": "the procedure",
    "report-fact.quotas": "the number of quotas",
    "report-fact.reserve-balance": "the table of reserves",
    "report-fact.reserves": "the number of reserves",
    "report-fact.seats": "the number of seats",
    "report-fact.seed": "the seed",
    "report-fact.seed-digits": "the number of the seed's digits",
    "report-fact.source": "the seed's stated source",
    "report-fact.unlisted": "the number of people on no line",
    "report-fact.withdrawn": "the number of people who withdrew",
    "unchecked.report-words": (
        "Not checked in report.html: its chances, count of panels and cover, its pictures, and "
        "any shares of the population that the quotas do not give. Its sentences, labels and "
        "heading match its own checksum, which shows an edit but which a forger could renew."
    ),
}
