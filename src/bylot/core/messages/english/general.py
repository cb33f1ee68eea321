"""Messages and phrases that every part of bylot uses."""

ERRORS = {
    "bad-language": "There is no language {code:quoted}. Choose one of {codes:commas}.",
    "bad-seed": "The seed {seed} is not text. Give it as a string.",
    "bad-threads": "Cannot use {threads} threads. Give a number from 1 to {most}.",
    "bad-time-limit": "The time limit is {seconds}. Give a number of seconds, 0 or more.",
    "time-limit": "The time limit was reached. Allow more time, or widen the quotas.",
    "verbatim.error": "{text}",
}

WARNINGS = {
    "verbatim.warning": "{text}",
}

NOTES = {
    "compiling": "Compiling for this computer. Only the first run does this.",
    "duration.days": "{number:,.0f} days",
    "duration.hours": "{number:,.0f} hours",
    "duration.minutes": "{number:,.0f} minutes",
    "duration.s": "{number} s",
    "duration.seconds": "{number} {number:second|seconds}",
    "duration.vast": "{number:.0e} years",
    "duration.years": "{number:,.0f} years",
    "held-open": (
        "a file is locked, or open in another program such as Excel: close it there and try again"
    ),
    "located": "{fault}",
    "path-too-long": "the path is too long for Windows",
    "place.column": 'column "{column}"',
    "place.row": "row {row}",
    "refused-name": "Windows does not allow the name {name:quoted}",
    "suggestion.choices": "{names:choices}",
    "verbatim.note": "{text}",
}
