"""Messages on the population's shares in a quota file."""

NOTES = {
    "unused-shares.cell": (
        "{text:quoted} is not a percentage, so the population's shares of {feature:quoted} will "
        "not be shown. Correct it, or leave it blank. The quotas are read as they stand."
    ),
    "unused-shares.sum": (
        "The population's shares of {feature:quoted} sum to {total:.4g}%, so they will not be "
        "shown. Make them sum to 100%. The quotas are read as they stand."
    ),
}
