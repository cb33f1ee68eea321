"""Messages about whether a stored law is optimal, and what that leaves on trust."""

_DISTRUST = "Do not rely on this plan, and ask the organiser to explain."

ERRORS = {
    "not-optimal.later": (
        "The plan is not optimal for {method}. Another distribution raises a chance of "
        "{chance:.2%} to {better:.2%}, and keeps all the lower ones. " + _DISTRUST
    ),
    "not-optimal.lowest": (
        "The plan's certificate does not prove it optimal for {method}. Its lowest chance is "
        "{lowest:.2%}, but at its prices a valid panel is worth over {gap:.2g} more. " + _DISTRUST
    ),
    "not-optimal.no-panel": "The plan has targets, but no panel meets the quotas. " + _DISTRUST,
    "not-optimal.prices": (
        "The plan's certificate does not prove it optimal for {method}. It puts its prices on "
        "people whom no valid panel can seat. " + _DISTRUST
    ),
    "not-optimal.smooth": (
        "The plan's certificate does not prove it optimal for {method}. A valid panel breaks its "
        "bound by more than the stated gap of {gap:.2g}. " + _DISTRUST
    ),
    "not-optimal.unreachable": (
        "The plan's targets are not those of {method}, since no distribution over valid panels "
        "has such chances. " + _DISTRUST
    ),
    "panel-left-out": (
        "The plan's list of panels leaves out a valid one that its targets allow: "
        "{people:quoted-list}. " + _DISTRUST
    ),
}

WARNINGS = {
    "law.list-undecided": (
        "Warning: the plan lists its panels. That it lists all of them was not checked, since the "
        "search reached its limit."
    ),
    "law.optimality-undecided": (
        "Warning: the optimality of its chances for {method} was not checked, since the solver "
        "reached its limit."
    ),
    "law.other-levels": (
        "Warning: only the lowest level of leximin is proved. At the later ones, a fresh search "
        "found chances that differ from the plan's by up to {difference:.3f}."
    ),
    "law.wide-gap": (
        "Warning: the plan claims to be optimal only to within a gap of {gap:.2g}, where "
        "{usual:.2g} is usual. Its chances may be far from those of {method}."
    ),
}

NOTES = {
    "checking-the-certificate": "checking that the chances are optimal",
    "law.face": (
        "The plan keeps to the panels that meet every bound which its targets meet on average. "
        "A law with exactly those chances could give the other panels {share:.2%} at most."
    ),
    "law.fit-on-trust": (
        "That the weights give the targets can only be measured, to within {tolerance}. That some "
        "distribution has exactly those targets is taken on trust."
    ),
    "law.later-levels": (
        "Only the lowest level of leximin is proved. At the later ones, a fresh search found the "
        "same chances to within {margin}."
    ),
    "law.legacy-on-trust": "The legacy procedure promises nothing about anyone's chance.",
    "law.list-complete": "The plan's list leaves out no valid panel that its targets allow.",
    "law.lowest-level": "Only the lowest level of leximin is proved, and not the later ones.",
    "law.no-certificate": (
        "The optimality of its chances for {method} was not rechecked, since the plan has an "
        "older format, with no certificate."
    ),
    "law.own-targets": (
        "The targets are the organiser's own. Their optimality is taken on trust, as is their "
        "being the nearest to those that were asked for."
    ),
    "law.ties.maximin": (
        "Under maximin only the lowest chance is fixed. How the rest is shared out is taken on "
        "trust."
    ),
    "law.ties.panels": (
        "Many distributions have the same chances. Which was chosen, and so who can sit together, "
        "is taken on trust."
    ),
    "optimal.levels": (
        "Every later level of leximin holds too: each is within {gap:.2g} of the best that could "
        "be had even if quotas were met only on average."
    ),
    "optimal.lowest": (
        "The lowest of {subject} is {lowest:.2%}, among those who can be seated. It is proved that "
        "no distribution's lowest chance is higher by more than a gap of {gap:.2g}."
    ),
    "optimal.only-panel": "Only one panel is valid, so the plan is optimal.",
    "optimal.smooth": (
        "It is proved that no distribution beats {subject} under {objective} by more than a "
        "relative gap of {gap:.2g}."
    ),
    "optimal-subject.chances": "the plan's chances",
    "optimal-subject.targets": "the plan's targets",
}
