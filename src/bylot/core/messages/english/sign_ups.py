"""The summary of a pool, and the choices about blank answers."""

_PEOPLE = "{count:1 person|{count:,} people}"

ERRORS = {
    "bad-pool-format": "The tidy pool is a CSV file or a workbook. End its name in .csv or .xlsx.",
}

NOTES = {
    "choice.exclude": "they are left out",
    "choice.no-quota": "a value with no quota of its own",
    "choice.refuse": "no draw, until they answer or you choose",
    "choice.value": "they fill seats of {value:quoted}",
    "choices.about": "about {figure}",
    "choices.further": "{count:1 more value|{count:,} more values} would do as well.",
    "choices.heading": (
        f"{_PEOPLE} {{count:has|have}} no value of {{feature:quoted}}. What the feature's unknown "
        "would do to their chance of a seat:"
    ),
    "choices.left-aside": f"The figures leave aside {_PEOPLE} whose other answers are refused.",
    "choices.legend": (
        "* is in force. The chances are a rough forecast for the method maxent. In tests, most "
        "were within a tenth of their true size, and the worst was a fifth off. Once you have "
        "chosen, `bylot chances` gives everyone's, with intervals."
    ),
    "obstacle.maximum": "its maximum is 0",
    "obstacle.minima": "the other minima of {feature:quoted} take every seat",
    "obstacle.no-panel": "no panel seems to meet the quotas",
    "obstacle.other-faults": "put the other faults right to see a figure",
    "pool.faults": "{count:1 thing|{count:,} things} to put right before a draw:",
    "pool.legend": '"a seat" is the number of people for each seat of the minimum.',
    "pool.no-value": "(none yet)",
    "pool.not-saved": "Until then there is no tidy pool, so {file} was not written.",
    "pool.people": f"In the pool: {_PEOPLE}{{seats}}.",
    "pool.recruit": (
        "Recruit where the pool is thin: few people compete for those seats, and few are left to "
        "replace a member."
    ),
    "pool.saved": (
        "Saved the tidy pool in {pool}. With the quotas in {quotas} it verifies a result, and for "
        "the same seed it draws the same panel:"
    ),
    "pool.seats": ", for {count:1 seat|{count:,} seats}",
    "pool.signed-up": "Signed up: {count:1 row|{count:,} rows}.",
    "supply.short": "{lacking:,} too few",
    "supply.thin": "thin",
}
