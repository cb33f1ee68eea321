"""Messages on crossed and summed quotas."""

ERRORS = {
    "bad-group.column": (
        "The pool has a column {group:quoted} already, with other answers than the group's own. "
        "Give the group another name."
    ),
    "bad-group.everyone": (
        "The group {group:quoted} does not say who is in it. Add a line that lists the values of "
        "a feature, such as {feature:quoted}."
    ),
    "bad-group.name": "{group:quoted} cannot be a group's name. Say who is in the group.",
    "bad-group.taken": (
        "The group {group:quoted} has the name of the feature or group {other:quoted}. "
        "Give it another."
    ),
    "bad-group.twice": (
        "The group {group:quoted} names {feature:quoted} twice. Put all its values in one list."
    ),
    "bad-group.unbounded": "The group {group:quoted} has no quota. Add min, max or both.",
    "bad-group.value": "{key:shown} lists {value:quoted}, which is not one of its values. {advice}",
    "over-limit.groups": (
        "There {count:is 1 group|are {count:,} groups}, but room for only {room}. Each counts as a "
        "feature with two values, and the limits are {features} features and {values} values. "
        "Leave some out."
    ),
}

WARNINGS = {
    "group-blanks": (
        "{count:1 person has|{count:,} people have} no answer under {column:quoted}, and so "
        "{count:is|are} not in the group {group:quoted}."
    ),
    "group-in-quotas": (
        "{group:quoted} gets {bounds} of the seats, as this row says, and not {own}, as {file} "
        "says. To go back to that, delete the group's two rows here."
    ),
    "group-in-quotas.rest": (
        "This row was passed over, since those outside the group {group:quoted} may have any "
        "number of seats. To limit them, set the group's own bounds."
    ),
}

NOTES = {
    "form.group": "a table with min or max, and a list of values for each feature",
    "form.group-values": 'a list of values, such as ["16-24", "25-29"]',
    "group-advice.keys": (
        "A group takes min, max, min_flex, max_flex, a column of the pool, or a feature: "
        "{features:quoted-list}."
    ),
    "group-advice.repeated": "Several columns of the pool have that heading. Rename all but one.",
    "group-bounds.least": "at least {min}",
    "group-bounds.range": "{min} to {max}",
}
