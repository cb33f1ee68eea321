"""Messages about the choices for a draw in the web app, and about its seed."""

ERRORS = {
    "bad-beacon-round.not-a-time": "Choose the day and the time of the beacon's number.",
    "bad-beacon-round.too-soon": (
        "The beacon's time must be at least {minutes} minutes from now, so that you can publish "
        "the code first. Choose a later time."
    ),
    "bad-number.dice": "The number of dice must be a whole number from {low:,} to {high:,}.",
    "bad-number.reserves": (
        "The number of reserves must be a whole number from {low:,} to {high:,}."
    ),
    "drawn-already.given-up": "This plan was given up, and takes no seed. Nothing was drawn.",
    "drawn-already.other-seed": (
        "This draw has its seed already, and the first seed stands. What you entered was not used."
    ),
    "two-seed-terms.typed": (
        "You typed a seed, and also chose dice or the beacon. Empty the box for the seed, or "
        "choose this computer."
    ),
    "unused-option.approximate-in-form": (
        "This method has no approximate form. Choose the recommended method, or draw exactly."
    ),
}
