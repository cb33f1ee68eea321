"""Messages about committed plans, lotteries, vacant seats and the law of a stored plan."""

ERRORS = {
    "bad-seed-source": "The seed's source is not text. Give a string.",
    "conflicting-maximum.full": (
        "{quota:quoted} has {sitting} sitting and room for no more under its maximum of {maximum}. "
        "The pool has {left:,} left."
    ),
    "conflicting-maximum.vacancy": (
        "{quota:quoted} has {sitting} sitting and room for {room} more under its maximum of "
        "{maximum}. The pool has {left:,} left."
    ),
    "conflicting-minimum.vacancy": (
        "{quota:quoted} has {sitting} sitting and needs {needed} more to reach its minimum of "
        "{minimum}. The pool has {left:,} left."
    ),
    "no-panel.vacancies": (
        "The {seats:vacant seat|{seats} vacant seats} cannot be filled. No choice of people who "
        "are left lets the whole panel meet the quotas."
    ),
    "no-panel.vacancies-and-households": (
        "The {seats:vacant seat|{seats} vacant seats} cannot be filled. No choice of people who "
        "are left lets the whole panel meet the quotas, with one seat a household."
    ),
    "not-a-plan": "This is the record of a result, not a plan. To replay it, use verify.",
    "over-limit.lines": (
        "The lottery would have {lines:,} lines, but the limit is {limit:,} lines. Ask for fewer "
        "{--panels}."
    ),
    "over-limit.lines-of-this-size": (
        "The lottery would have {lines:,} lines, but the limit is {limit:,} lines for panels of "
        "this size. Ask for fewer {--panels}."
    ),
    "repair-undecided.vacancies": (
        "The search for a repair did not finish. Widen some quotas, or recruit more."
    ),
    "sitting-above-maximum": (
        "{quota:quoted} may have at most {maximum}, but already has {sitting} sitting."
    ),
    "too-few-people.vacancies": (
        "The {seats:vacant seat|{seats} vacant seats} cannot be filled. Without those who sit, "
        "their housemates and those who withdrew, the pool can fill only {households:,}. Recruit "
        "more people."
    ),
    "unused-option.independent-draw": (
        "{--independent} is for the lines of a lottery. Add {--panels}, or leave it out."
    ),
    "unused-option.independent-rounded": (
        'The method "{method}" rounds its distribution to the lines, which keeps chances better '
        "than independent lines would. Leave out {--independent}."
    ),
}

WARNINGS = {
    "law.misfit": (
        "Warning: the weights miss the stored targets by over {tolerance} for {people:quoted-list}."
    ),
    "law.no-chance": (
        "Warning: the plan gives no chance to {people:quoted-list}, whom the quotas allow."
    ),
}

NOTES = {
    "law.alike": "Alike people have equal chances.",
    "law.approximate": "The result is approximate: it meets the quotas, but its law is not exact.",
    "law.walked": (
        "The plan reaches one exact panel by a walk, which bylot never plans. Its law is exact "
        "only if no slow run was given up for a new seed."
    ),
    "law.distribution": "The stored distribution is sound, over panels that all meet the quotas.",
    "law.imprecise": (
        "The chances that the plan gives could be measured only to within {margin:.2f}."
    ),
    "law.legacy": "The plan is the legacy procedure, with the quotas in the order it states.",
    "law.margin": "The margin of error is up to {margin:.3f}.",
    "law.range": "Chances under the plan run from {lowest:.1%} to {highest:.1%}.",
    "law.several": "{remarks:sentences}",
    "law.target-error": "On fresh panels, each is within {error:.3f} of its stored target.",
    "law.uniform": (
        "The plan gives every valid panel the same probability, and favours or drops nobody."
    ),
    "law.unmeasured": "The chances that the plan gives were not measured, since that takes long.",
    "law.weights": "The stored weights are sound, over panels that all meet the quotas.",
}
