"""Messages from the solver, the search for fair chances and the counting of panels."""

ERRORS = {
    "time-limit.gap": (
        "The time limit was reached. The proved gap to the optimum was {gap:.2g}. "
        "Allow more time, or accept a plan that is less fair with {--gap} {advised:.2g}."
    ),
    "time-limit.gap-and-lowest": (
        "The time limit was reached. The proved gap to the optimum was {gap:.2g}, and "
        "{lowest:.2g} for the lowest chance. "
        "Allow more time, or accept a plan that is less fair with {--gap} {advised:.2g}."
    ),
    "time-limit.no-gap": (
        "The time limit was reached. No useful gap to the optimum was proved yet. Allow more time."
    ),
    "undecided.conflict": "The solver could not tell whether these quotas conflict.",
    "undecided.conflict-budget": "The search for a conflict has used its budget.",
    "undecided.feasibility": (
        "The solver could not tell whether the quotas can be met ({status}). "
        "Widen the quotas and try again."
    ),
    "undecided.gap": "The solver could not prove how fair a plan is. Try a larger {--gap}.",
    "undecided.linear-program": "The solver did not finish a linear program. Try another method.",
    "undecided.precision": "The solver lost its precision. Try another method.",
    "undecided.stalled": "The search stalled at a gap of {gap:.1e}. Try a larger {--gap}.",
    "unknown-feature.to-count": (
        'The quotas have no feature "{feature}". Choose from: {choices:commas}.'
    ),
}

NOTES = {
    "feature-choice": '"{feature}"',
}
