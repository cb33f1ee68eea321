"""Messages about methods, their options and their plans."""

ERRORS = {
    "approximate-and-independent": (
        "Approximate panels come from a walk and are not independent. Choose one."
    ),
    "bad-executor": "This needs a concurrent.futures.Executor. For an address, use `connect`.",
    "bad-procedure.beyond-the-tree": (
        "The tree of procedure bylot-2 cannot hold this pool with these quotas. Leave out "
        "{--procedure}, or name bylot-1."
    ),
    "bad-procedure.unknown": (
        "There is no procedure {procedure:quoted}. Name bylot-1 or bylot-2, or leave out "
        "{--procedure}."
    ),
    "bad-gap": "The gap is {gap:shown}. Give a positive number, such as 0.001.",
    "bad-panels": "Cannot make {panels} panels. Give a whole number, 1 or more.",
    "bad-sampler": "This needs a sampler. Make one with `prepare`.",
    "gave-up": (
        "The method legacy gave up after {attempts:,} failed attempts in a row. Some panels meet "
        "the quotas, but it does not find them. Use another method, or widen the quotas."
    ),
    "no-targets.for-method": (
        'The method "{method}" needs a target chance for each person. Give them with {--targets}, '
        "or let fair-leximin or fair-goldilocks compute them."
    ),
    "other-plan.for-draw": (
        "This plan is for one draw. Use it with draw, or commit again with {--panels}."
    ),
    "other-plan.for-lottery": (
        "This plan is for a lottery of {lines:1 line|{lines:,} lines}. Use it with lottery and "
        "that number of panels, or commit again."
    ),
    "plan-and-options.independent": (
        "The plan has fixed how the lines are drawn. Leave out {--independent}."
    ),
    "plan-and-options.method": (
        "The plan has fixed the method, {method:quoted}, and its options. Leave out {--method}, "
        "{--approximate}, {--gap}, {--slack} and {--targets}."
    ),
    "plan-and-options.procedure": (
        "The plan has fixed the procedure, {procedure}. Leave out {--procedure}, or commit again."
    ),
    "time-limit.hard-quotas": "The time limit was reached. {advice}",
    "time-limit.plan": "The time limit was reached. Allow more time.",
    "unknown-method": "There is no method {method:quoted}. Choose from: {methods:commas}.",
    "unsound-plan": "The plan does not give the law that it names. {rule} Get a true copy of it.",
    "unused-option.approximate": (
        'The method "{method}" does not take {--approximate}, which is for {methods:listed}. '
        "Leave it out, or change the method."
    ),
    "unused-option.cluster": (
        'The method "{method}" makes no tries, so it does not take {--cluster}, which is for '
        "{methods:listed}. Leave it out, or change the method."
    ),
    "unused-option.cluster-when-approximate": (
        "An approximate panel takes no tries, so a cluster would have nothing to do. Leave out "
        "{--cluster} or {--approximate}."
    ),
    "unused-option.gap": (
        'The method "{method}" does not take {--gap}, which is for {methods:listed}. '
        "Leave it out, or change the method."
    ),
    "unused-option.procedure": (
        'The method "{method}" makes no tries, so it does not take {--procedure}, which is for '
        "{methods:listed}. Leave it out, or change the method."
    ),
    "unused-option.procedure-when-approximate": (
        "An approximate panel takes no tries, so there is no engine to choose. Leave out "
        "{--procedure} or {--approximate}."
    ),
    "unused-option.targets": (
        'The method "{method}" does not take {--targets}, which is for {methods:listed}. '
        "Leave it out, or change the method."
    ),
}

WARNINGS = {
    "fit.missed": "{headline} {details}",
    "fit.unmeasured": "{headline} `bylot chances` measures them again, on exact panels.",
    "fit-headline.missed": "Warning: the fit did not come within {tolerance} of the targets.",
    "fit-headline.unmeasured": (
        "Warning: the chances could not be measured to within {tolerance}, so they may be far from "
        "the targets."
    ),
    "mixing": (
        "{headline} Its {panels:,} panels are worth about {typical:,.0f} independent ones, and "
        "{slowest:,.0f} for the slowest person. Its chains differ {disagreement:.1f} times as much "
        "as expected. {advice}"
    ),
    "mixing-headline": "Warning: the walk mixed poorly.",
    "targets": (
        "Warning: no lottery over valid panels gives these targets, so the nearest chances that "
        "one can give are used. Their Euclidean distance is {distance:.4f}. Furthest off: "
        "{people:commas}."
    ),
}

NOTES = {
    "face": (
        "No panel was found that meets every bound which the targets meet on average. The weights "
        "are fitted on all the valid panels instead."
    ),
    "fit": (
        "Every chance is within {within:.4f} of its target, and at least {share:.1%} of it. {basis}"
    ),
    "fit.nearest": (
        "Every chance is within {within:.4f} of its nearest reachable target, and at least "
        "{share:.1%} of it. {basis}"
    ),
    "fit-basis.computed": "This was computed from all the panels.",
    "fit-basis.estimated": (
        "Each bound is {credibility:.0%} sure, by an estimate from panels worth {panels:,} "
        "independent ones."
    ),
    "fit-basis.measured": (
        "This was measured on fresh panels worth {panels:,} independent ones, where sampling noise "
        "alone would show about {noise:.4f}."
    ),
    "forecast.after-fit": (
        "The weights will be slow to fit. Unless the valid panels prove few enough to list, the "
        "draw is then forecast to take {time} on two cores. {advice}"
    ),
    "forecast.tries": "This is forecast to take {time} on two cores. {advice}",
    "forecast.walk": "The walk is forecast to take {time} on two cores.",
    "forecast-time.about": "about {duration}",
    "forecast-time.centuries": "centuries",
    "forecast-time.minute": "over a minute",
    "hard-quotas": (
        "The quotas that are hardest to meet are {quotas:commas}. Widen the quotas: `bylot check` "
        "looks for the smallest change that makes a draw quick. Or allow more time, or use "
        "{--approximate} for panels that meet the quotas but are not drawn by the exact law."
    ),
    "hard-quotas.fair": (
        '{advice} The methods "leximin" and "goldilocks" give the chances that "fair-leximin" and '
        '"fair-goldilocks" aim at without this wait, but draw from a short list of panels.'
    ),
    "hard-quotas.name": '"{quota}"',
    "mixing-advice.approximate": (
        "For panels that are independent, use {--independent} in place of {--approximate}."
    ),
    "mixing-advice.exact": "For panels that are independent, use {--independent}.",
    "mixing-advice.intervals": "The intervals are widened to match.",
    "optimum": (
        "The proved gap to the optimum is {gap:.1e}. The distribution has {columns:,} kinds of "
        "panel."
    ),
    "optimum.targets": "For the targets, the proved gap to the optimum is {gap:.1e}.",
    "procedure-unused": (
        "These panels need no tries, and there the two procedures are the same. The record names "
        "bylot-1."
    ),
    "target-miss": "{person:quoted} ({chance:.3f} for a target of {target:.3f})",
    "widening": (
        "Widening the quotas by {seats:1 seat|{seats} seats in all} would bring that down to "
        "roughly {time}. Nothing has been changed yet."
    ),
    "widening.none": (
        "No small widening within min_flex and max_flex was found to make it quick. Allow the "
        "time, drop a feature's quotas (`bylot count {--steps}` shows the hardest), or use "
        "{--approximate} for panels that meet the quotas but are not drawn by the exact law."
    ),
}
