"""Messages about comparisons, studies and reports."""

_INSTANCE = (
    "a folder NAME_SEATS with respondents.csv and categories.csv, or pool.csv and quotas.csv"
)

ERRORS = {
    "bad-coalition": "{people} people cannot misreport. Give a whole number, or 0 for none.",
    "bad-coalition.whole-pool": "The pool has {people} people. Let fewer than that misreport.",
    "bad-panels.comparison": (
        "Cannot compare on {panels} panels. Give a whole number from {least} to {most:,}."
    ),
    "bad-plot-format.name": 'There is no plot format "{format}". Choose from: {formats:commas}.',
    "bad-result": (
        "There is no report of a {type}. Give a Draw, a Replacement, a Lottery or a Pick."
    ),
    "bad-stop": "Cannot stop after {seconds} seconds. Give a number, 0 or more.",
    "bad-workers": "Cannot use {workers} workers. Give 1 or more.",
    "damaged-study": "This file is damaged, so the study cannot be resumed. Choose a new folder.",
    "empty-plot": "There are no chances to plot. Give at least one.",
    "half-instance.pool": f"The pool is missing. An instance is {_INSTANCE}.",
    "half-instance.quotas": f"The quotas are missing. An instance is {_INSTANCE}.",
    "job.crashed": "Its process ended with status {status}, perhaps for want of memory.",
    "job.error": "It stopped on {error}.",
    "job.gave-up": "It gave up, since fewer than 1 attempt in 1,000 met the quotas.",
    "job.lost": "The executor lost it ({cause}). Resume the study to try it again.",
    "job.memory": "There was not enough memory.",
    "job.no-panel": "No panel meets the quotas. To see why, run bylot check.",
    "job.time-limit": "It did not finish in {seconds:g} s.",
    "newer-format.study": "A newer version of bylot began this study. Upgrade bylot to resume it.",
    "no-instances": f"There are no instances here. Each is {_INSTANCE}.",
    "no-instances.not-a-folder": (
        f"This is not a folder. Give one in which each instance is {_INSTANCE}."
    ),
    "no-seats": "This name does not give the number of seats. End it with one, as in town_30.",
    "other-chances.method": (
        "The chances are those of {found:quoted}, but the result is by {method:quoted}. Take them "
        "from the sampler that made the result."
    ),
    "other-chances.pool": (
        "The chances are for another pool. Take them from the sampler that made the result."
    ),
    "other-chances.seats": (
        "The chances are for another number of seats. Take them from the sampler that made the "
        "result."
    ),
    "other-problem": (
        "The result is not from this pool and these quotas. {reason} Give the problem that it was "
        "drawn from."
    ),
    "other-study": (
        "Another study is here. {changes:sentences} Resume it as it was begun, or choose a new "
        "folder."
    ),
    "study-stopped": "{reason} What is done is saved, so the study can be resumed.",
    "unknown-instance": "The study has no instance {name:quoted}. {suggestion}",
    "unknown-method.comparison": (
        "The method {method:quoted} cannot be compared. Choose from: {methods:commas}."
    ),
    "unknown-method.held-out": (
        "The study does not run {method:quoted}. Add it to {--methods}, or hold features out for "
        "some of these: {methods:commas}."
    ),
    "unknown-method.none": "There are no methods to compare. Choose from: {methods:commas}.",
}

NOTES = {
    "comparing": "comparing {method} ({experiment})",
    "executor-refused": "The executor takes no more jobs ({error}). Mend it.",
    "job.cancelled": "cancelled",
    "job.no-entropy": "The entropy is missing, since estimating it took too long.",
    "job.rough-fit": "The fit is rough, so the chances may be less even than a draw's.",
    "mismatch.household": "It gives one household two seats.",
    "mismatch.id": "The pool has no id {person:quoted}.",
    "mismatch.people": "Its pool has other people.",
    "mismatch.quota": "It misses the quota {quota:quoted}.",
    "mismatch.seats": "Its number of seats is not {size:,}.",
    "study-change.added": "It did not have {names:quoted-list}.",
    "study-change.altered": (
        "The people, quotas or households of {names:quoted-list} were different."
    ),
    "study-change.approximate": "Its {--approximate} was {before}, not {now}.",
    "study-change.held-out": "Its {--held-out} was {before}, not {now}.",
    "study-change.held-out-methods": "Its {--held-out-methods} was {before}, not {now}.",
    "study-change.manipulation": "Its {--manipulation} was {before}, not {now}.",
    "study-change.methods": "Its {--methods} was {before}, not {now}.",
    "study-change.panels": "Its {--panels} was {before}, not {now}.",
    "study-change.removed": "It also had {names:quoted-list}.",
    "study-change.rough-fits": "Its {--rough-fits} was {before}, not {now}.",
    "study-change.seed": "Its {--seed} was {before}, not {now}.",
    "study-change.time-limit": "Its {--time-limit} was {before}, not {now}.",
    "study.instance": "{name}: {solved} of {jobs} jobs solved, in {seconds:,.0f} s of work.",
    "study.resuming": "Resuming: {over:,} of {jobs:,} jobs are over.",
}
