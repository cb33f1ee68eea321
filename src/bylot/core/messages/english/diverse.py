"""Messages about the method diverse."""

ERRORS = {
    "bad-slack.diverse": "The slack is {slack:shown}. Give a whole number, 0 or more.",
    "not-optimal.drawn-count": (
        "The plan says that the highest vector count of a valid panel is {claimed}, but it drew "
        "one with {count}. Do not rely on this plan, and ask the organiser to explain."
    ),
    "not-optimal.vector-count": (
        "The plan says that the highest vector count of a valid panel is {claimed}, but it is "
        "{highest}. Do not rely on this plan, and ask the organiser to explain."
    ),
    "undecided.vector-count": (
        "The solver reached its limit before it could prove how varied a panel can be. Widen the "
        "quotas, or use another method."
    ),
    "unknown-method.diversimax": (
        "bylot does not have Diversimax, which takes one panel that a solver finds most varied. "
        "That is no lottery: nothing says what anyone's chance was. The nearest method is diverse, "
        "which draws by lot among all the panels with the most different combinations of values. "
        "Diversimax evens out the seats between such combinations instead, so its panel need not "
        "be one of those. Choose diverse with {--method}."
    ),
    "unused-option.cluster-when-diverse": (
        'The method "diverse" makes its tries on this computer alone. Leave out {--cluster}.'
    ),
    "unused-option.replacement-when-diverse": (
        'The method "diverse" cannot fill vacant seats, since it would count combinations of '
        "values among the new members alone. Choose maxent with {--method}. The panel then loses "
        "at most one combination for each member who left."
    ),
    "unused-option.slack": (
        'The method "{method}" does not take {--slack}, which is for {methods:listed}. '
        "Leave it out, or change the method."
    ),
}

WARNINGS = {
    "law.highest-undecided": (
        "Warning: that no valid panel has a vector count above {highest} was not checked, since "
        "the solver reached its limit."
    ),
}

NOTES = {
    "finding-the-most-varied": "finding the most varied panels",
    "hard-quotas.diverse": (
        "Try another {--slack}. A large enough one makes the draw as quick as one by maxent, and 0 "
        "can be quicker than a middling one. {advice}"
    ),
    "law.diverse": (
        "The plan gives the same probability to every valid panel with a vector count of at least "
        "{least}, and none to any other. That count is a panel's number of different combinations "
        "of values. It binds the first draw alone, and a replacement may lower it."
    ),
    "law.highest-by-arithmetic": (
        "It is proved, by arithmetic alone, that no valid panel has a count above {highest}."
    ),
    "law.highest-by-search": (
        "That no valid panel has a count above {highest} rests on a solver's search, which was "
        "made afresh."
    ),
    "law.too-alike": (
        "Some valid panel could seat these people, but none that is varied enough, so they have no "
        "chance: {people:quoted-list}."
    ),
    "law.slack": "The plan has a slack of {slack}: it admits counts that far below the highest.",
    "vector-count": (
        "The most varied panels have {highest} different combinations of values among their "
        "{size} members. Those with at least {least} can be drawn."
    ),
}
