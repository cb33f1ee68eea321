"""Messages about the roster of members, replacing from it, and letters."""

ERRORS = {
    "bad-letter.brace": (
        "Line {line:,} has a curly bracket {typed:quoted} with no partner. Close it or remove it. "
        "To print one, type it twice."
    ),
    "bad-letter.empty": "The letter is empty. Write its text, or use the standard letter.",
    "bad-letter.long": "The letter has more than {most:,} characters. Shorten it.",
    "bad-letter.nearest": (
        "Line {line:,} has {typed:quoted}, which bylot cannot fill in. Did you mean "
        "{nearest:quoted}?"
    ),
    "bad-letter.subject": "In the subject: {reason}",
    "bad-letter.unknown": (
        "Line {line:,} has {typed:quoted}, which bylot cannot fill in. Choose from the list on "
        "this page, or remove the curly brackets."
    ),
    "no-panel.choose-a-way": "Choose how to go on.",
    "outdated.letter": (
        "This letter was changed in another tab, so yours is not saved yet. It is still in the "
        "box, beside the saved one. Save again to replace that."
    ),
    "outdated.replacement": (
        "The roster, the sign-ups or the quotas changed after this page was shown. Nothing was "
        "fixed. Read it again, then go on."
    ),
}
