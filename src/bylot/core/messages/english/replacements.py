"""Messages about reserves in a replacement, empty seats, and committed replacements."""

ERRORS = {
    "bad-leave-empty": (
        "{given} seats cannot be left empty, with {vacant:,} vacant. Give {--leave-empty} a whole "
        "number from 0 to {vacant:,}."
    ),
    "changed-record.drawn-twice": "Two replacements were drawn under one commitment.",
    "changed-record.other-previous": (
        "A replacement follows another record than the one that its plan was made for. A plan "
        "serves for one replacement of one panel."
    ),
    "changed-record.other-reserves": (
        "A replacement does not start from the reserves in the record before it."
    ),
    "changed-record.reserves": (
        "A replacement's reserves are not those that its plan lists, less those who were seated. "
        "They differ in {people:quoted-list}."
    ),
    "changed-record.unplanned": (
        "A replacement and its plan differ on whether {people:quoted-list} sat or withdrew."
    ),
    "conflicting-minimum.sitting": (
        "{quota:quoted} has {sitting} sitting, which is {needed} short of its minimum of {minimum}."
    ),
    "drawn-already": (
        "This plan was drawn from already, with the seed {seed:quoted}, and a commitment allows "
        "one draw. If someone else has left since, give this folder as {--panel} and commit again."
    ),
    "no-panel.empty-seats": (
        "With {empty:,} left empty, the other {seats:vacant seat|{seats:,} vacant seats} cannot be "
        "filled. Every choice passes a maximum, or lacks more than the empty seats could make "
        "good. Give a larger {--leave-empty}, widen the quotas, or recruit more."
    ),
    "no-panel.no-vacancy": "No seat is vacant, and those who sit do not meet the quotas.",
    "no-panel.only-empty-seats": (
        "Those who sit pass a maximum, or lack more than the {empty:empty seat|{empty:,} empty "
        "seats} could make good. Widen the quotas, or give a larger {--size}."
    ),
    "no-vacancy.left-empty": (
        "Nobody has left, and {empty:1 seat was|{empty:,} seats were} left empty on purpose. Name "
        "who left with {--withdrew}, or fill the empty seats with {--leave-empty} 0."
    ),
    "not-a-member.nor-reserve": (
        "Neither on the panel nor in reserve: {people:quoted-list}. Name only members and reserves "
        "as having withdrawn."
    ),
    "other-files.replacement-plan": (
        "The plan lists {people:quoted-list}, whom the pool lacks. Add their rows to the pool, or "
        "verify the replacement's folder once it is drawn."
    ),
    "other-plan.not-for-replacement": (
        "This plan is for a first draw or a lottery. Commit to the replacement with {--panel} and "
        "{--withdrew}, and give that plan."
    ),
    "other-plan.other-panel": (
        "This plan was made for another panel. Give the same {--panel} as to commit, as it was "
        "then. A plan serves for one replacement, so commit again for the next."
    ),
    "other-plan.other-people": (
        "The plan has other members or reserves than this panel. They differ in "
        "{people:quoted-list}. Give the same tables as to commit."
    ),
    "other-plan.other-withdrawals": (
        "The plan has fixed who withdrew, and differs on {people:quoted-list}. Leave out "
        "{--withdrew}, and replace anyone who has left since in a further step."
    ),
    "other-table.extra-reserves": "It has a sheet of reserves, but the record has none.",
    "over-limit.reserves-first": (
        "Some seats must go to reserves and some to others, which takes one more feature with two "
        'values. The method "{method}" has room for {features} features and {values} values. '
        'Use "maxent".'
    ),
    "plan-and-options.empty": (
        "The plan has fixed the empty seats at {empty:,}. Leave out {--leave-empty}."
    ),
    "reserve-as-member": (
        "Named both as a sitting member and as a reserve: {people:quoted-list}. List each person "
        "once. To give a reserve a seat, leave the saved tables as they were, and name who left "
        "with {--withdrew}."
    ),
    "unsound-plan.no-completion": "The plan is for vacant seats that no set of people can fill.",
    "unsound-plan.others": (
        "The plan takes {others:,} from outside the reserves, but the fewest that fill the seats "
        "is {fewest:,}. Commit again."
    ),
    "unused-option.empty-seats": (
        'The method "{method}" sets chances for a full panel, so it cannot fill some seats and '
        "leave others empty. Give {--method} maxent, or {--leave-empty} 0."
    ),
    "unused-option.needs-panel": (
        "{--withdrew}, {--leave-empty}, {--panel-reserves} and {--panel-sheet} are for a "
        "replacement. Name the sitting panel with {--panel}, or leave them out."
    ),
    "unused-option.not-for-replacement": (
        "A replacement is one draw, and takes the reserves that the panel has. Leave out "
        "{--panels}, {--independent} and {--reserves}."
    ),
    "unused-option.recorded-reserves": (
        "This panel's record says who its reserves are. Leave out {--panel-reserves}, which is for "
        "a panel that was drawn elsewhere."
    ),
    "reserve-left-out": (
        "In reserve, but no longer in the pool that the assembly's file gives: "
        "{people:quoted-list}. If they may not sit, add them to {--withdrew}. Otherwise put their "
        "rows right."
    ),
}

WARNINGS = {
    "not-in-pool.kept": (
        "Warning: no longer in the pool, but still on the panel or in reserve: "
        "{people:quoted-list}. Nobody loses their place until they are named in {--withdrew}."
    ),
    "other-household": (
        "Warning: this panel was drawn with households by {before:quoted-list}, but its seats are "
        "now filled with households by {now:quoted-list}. To keep to the first, give {--household}."
    ),
    "unchecked.empty-seats": (
        "Warning: a replacement left {empty:1 seat|{empty:,} seats} empty on purpose. Every "
        "maximum held, and each feature's minima fell short by at most {empty:,} in all."
    ),
    "unchecked.fewest-others": (
        "Warning: a replacement takes {others:,} from outside the reserves. The solver gave up, so "
        "it is not proved that fewer would not do."
    ),
    "unrecorded-reserves": (
        "Warning: no record lists these reserves, so they do not come first. For a panel that was "
        "drawn elsewhere, name this table with {--panel-reserves}."
    ),
}

NOTES = {
    "barred-reserves": (
        "In reserve, but cannot be seated while a housemate sits: {people:quoted-list}."
    ),
    "checked.draw-and-reserves": (
        "The plan and the seed {seed:quoted} give the {members:,} members drawn, and "
        "{reserves:the reserve|the {reserves:,} reserves}."
    ),
    "checked.fewest-others": (
        "It takes {others:,} from outside the reserves, and no fewer would do."
    ),
    "checked.replacement-of-nobody": (
        "With {sitting:,} sitting and {withdrawn:,} withdrawn, a step draws nobody new."
    ),
    "checked.replacement-plan": (
        "The plan is for this pool and these quotas, and draws {seats:,} with {sitting:,} sitting "
        "and {withdrawn:,} withdrawn."
    ),
    "checked.reserves-alone": "It takes reserves alone.",
    "checked.several": "{remarks:sentences}",
    "late-volunteers": (
        "The pool has gained {count:1 person|{count:,} people} since this panel. They may be drawn "
        "like anyone else who is not a reserve."
    ),
    "lost-volunteers": (
        "The pool has lost {count:1 person|{count:,} people} since this panel, who cannot be "
        "drawn. Keep the earlier file, since a verifier will need it."
    ),
    "other-size": (
        "This panel had {before:1 seat|{before:,} seats}, and now has {size:,}. If you did not "
        "mean that, give {--size} {before}."
    ),
    "other-members.reserves": "The reserves from the seed {seed:quoted} are not the record's.",
    "replacement-planned": (
        "With {sitting:,} sitting and {withdrawn:,} withdrawn, it draws {reserves:,} from the "
        "reserves and {others:,} from the pool, and leaves {empty:,} empty."
    ),
    "slow-empty-seats": (
        "None of {draws:,} draws so far lacked only what the empty seats could make good, so this "
        "may take long. To choose the groups that fall short yourself, stop, lower their minima, "
        "and give {--size} {size} instead of {--leave-empty}."
    ),
    "unchecked.previous": (
        "The plan mends the panel whose record has the digest {digest}. A plan alone does not show "
        "that it lists that panel's members and reserves."
    ),
}
