"""Messages on why no panel exists, and what to change."""

ERRORS = {
    "conflicting-maximum": (
        "{quota:quoted} may have at most {maximum} of the seats. The pool has {people:,}."
    ),
    "conflicting-minimum": (
        "{quota:quoted} needs at least {minimum} of the seats. The pool has {people:,}."
    ),
    "explanation-cut-short.conflict": (
        "The time limit was reached while looking for the quotas that conflict. Allow more time."
    ),
    "explanation-cut-short.repair": (
        "The time limit was reached while looking for a repair. Allow more time."
    ),
    "lower-minimum": "Lower the minimum of {quota:quoted} from {old} to {new}.",
    "maxima-below-seats": (
        'The maxima of "{feature}" sum to {total}, below the panel\'s {seats} {seats:seat|seats}. '
        "Raise them by {shortfall} in all, or choose a smaller panel."
    ),
    "maxima-out-of-reach": (
        'Within the maxima of "{feature}" the pool can fill only {fillable} of the '
        "{seats} {seats:seat|seats}, as there are too few volunteers for {scarce:commas}. "
        'Raise another maximum, such as that of "{spare}", or recruit more.'
    ),
    "maxima-out-of-reach.group": (
        '"{feature}" may have at most {maximum} of the {seats} {seats:seat|seats}, but the rest of '
        "the pool can fill only {others}. Raise the maximum to {needed}, or recruit more."
    ),
    "minima-above-seats": (
        'The minima of "{feature}" sum to {total}, above the panel\'s {seats} {seats:seat|seats}. '
        "Lower them by {excess} in all, or choose a larger panel."
    ),
    "minima-above-seats.group": (
        '"{feature}" needs at least {total} people, but the panel has {seats} {seats:seat|seats}. '
        "Lower the minimum, or choose a larger panel."
    ),
    "no-panel.conflict": (
        "No panel from this pool can meet {quotas:this quota|these {quotas} quotas together}."
    ),
    "no-panel.conflict-with-households": (
        "No panel from this pool, with one seat a household, can meet "
        "{quotas:this quota|these {quotas} quotas together}."
    ),
    "no-panel.conflict-with-seats": (
        "No panel of {seats:,} from this pool can meet "
        "{quotas:this quota|these {quotas} quotas together}."
    ),
    "no-panel.conflict-with-seats-and-households": (
        "No panel of {seats:,} from this pool, with one seat a household, can meet "
        "{quotas:this quota|these {quotas} quotas together}."
    ),
    "no-panel.irreducible": "{conflict} Each plays a part, though a smaller set may conflict too.",
    "no-panel.maybe-reducible": "{conflict} Some of them may play no part.",
    "no-panel.smallest": "{conflict} No smaller set conflicts.",
    "no-panel.unexplained": "No panel meets all the quotas at once.",
    "no-repair.small-pool": "No change to the quotas can make up for a pool that is too small.",
    "no-repair.within-flex": (
        "No repair exists within min_flex and max_flex: even with every quota widened that far, "
        "no panel meets them. Widen those limits, or recruit more people."
    ),
    "raise-maximum": "Raise the maximum of {quota:quoted} from {old} to {new}.",
    "repair-undecided.within-flex": (
        "The search for a repair within min_flex and max_flex gave up. "
        "Widen those, or recruit more people."
    ),
    "repair.smallest": (
        "The smallest repair is {changes:this change|these {changes} changes} to the quotas. "
        "Nothing has been changed yet."
    ),
    "repair.unproved": (
        "A repair, though maybe not the smallest, is {changes:this change|these {changes} changes} "
        "to the quotas. Nothing has been changed yet."
    ),
    "too-few-households": (
        "The panel has {seats} {seats:seat|seats}, but the pool has only {households} "
        "{households:household|households}, and each may have one seat. "
        "Choose a smaller panel, or recruit more."
    ),
    "too-few-people.for-panel": (
        "The panel has {seats} {seats:seat|seats}, but the pool has only {people} "
        "{people:person|people}. Choose a smaller panel, or recruit more."
    ),
    "too-few-volunteer-households": (
        '"{quota}" needs at least {minimum} {minimum:person|people}, but the {people} '
        "in the pool live in {households} {households:household|households}, and a household may "
        "have only one seat. Lower the minimum to {households}, or recruit more."
    ),
    "too-few-volunteers": (
        '"{quota}" needs at least {minimum} {minimum:person|people}, but the pool has '
        "{people}. Lower the minimum to {people}, or recruit more."
    ),
}

NOTES = {
    "accept-repair.assembly": (
        "If you accept them, edit {file}: {changes:listed}. Then {command} with it."
    ),
    "accept-repair.files": "If you accept them, {command} with that file and {--size} {size}.",
    "accept-repair.quotas": 'set quotas = "{path}"',
    "accept-repair.seats": "set seats = {size}",
    "accept-repair.sheet": "delete quota_sheet",
    "scarce-value": '"{value}"',
}
