"""Messages about what a commitment fixes: the seed's terms, the reserves and who is who."""

_PASTE = 'Open {address}, and give its "signature", or all that it shows, as {--seed}.'

ERRORS = {
    "bad-beacon-round": (
        "{text:quoted} is no round of the beacon. Give a round's number, or a time with its zone, "
        "such as 2027-05-03T18:00+02:00."
    ),
    "bad-seed-digits": (
        "A seed can be fixed at 1 to {most} digits, not {digits}. Twenty ten-sided dice are usual."
    ),
    "bad-seed.length": (
        "The plan asks for a seed of {wanted:1 digit|{wanted:,} digits}, and this one has "
        "{found:,}. Nothing was drawn. "
        "Check it against the dice, and keep any zeros at its start."
    ),
    "bad-seed.not-digits": (
        "The plan asks for a seed of {wanted:1 digit|{wanted:,} digits}, and this one has "
        "{others:quoted-list}. Nothing was drawn. Give the digits alone. Spaces do not count."
    ),
    "bad-signature.false": (
        "This is not the beacon's signature of round {round}. It is mistyped, or of another round "
        "or chain. " + _PASTE
    ),
    "bad-signature.form": (
        "The plan's seed is the beacon's signature of round {round}, which has 96 hexadecimal "
        "digits. " + _PASTE
    ),
    "bad-signature.randomness": (
        'This looks like a round\'s "randomness", which cannot be checked alone. ' + _PASTE
    ),
    "no-beacon": (
        "Checking the beacon's signature needs a further package. Repeat the command that "
        'installed bylot, but add beacon in square brackets, as in ".[web,beacon]". '
        "With pipx, first run: pipx uninstall bylot"
    ),
    "other-names.at-draw": (
        "The pool's {columns:quoted-list} no longer has the cells that the plan sealed, so the "
        "result would not verify. Draw from the pool as it was committed, and correct it later."
    ),
    "other-names.at-replacement": (
        "The pool gives {people:quoted-list} the name that another person had when this panel was "
        "saved, so a seat would change hands. Put the pool's names back. If the panel's were "
        "wrong, correct its tables to agree with the pool."
    ),
    "other-names.between-steps": (
        "Before record {number}, names changed places in the pool, so other people now hold the "
        "places of {people:quoted-list} on the panel or in reserve."
    ),
    "other-names.changed": (
        "The pool's {columns:quoted-list} differs from what the {kind} sealed, so an id may now "
        "mean another person. Verify with the pool as it was then. For an earlier step, give that "
        "as {--earlier}."
    ),
    "other-names.in-tables": (
        "The tables' {columns:quoted-list} differs from what the record sealed, so they may list "
        "other people than were drawn. Use the tables as they were saved."
    ),
    "other-names.moved": (
        "The pool's {columns:quoted-list} has the cells that the {kind} sealed, but under other "
        "ids, so people have changed places. Verify with the pool as it was then."
    ),
    "changed-record.page-plan": "The {kind}'s plan was changed: its code is now {digest}.",
    "other-plan.page-code": "The plan's code is {digest}, which is not the one given.",
    "other-plan.page-codes": "A code that was given is none of the plans': {digests:commas}.",
    "other-plan.digests": "A digest that was given is none of the plans': {digests:commas}.",
    "other-plan.for-replacement": "This plan is for a replacement. Follow it with replace.",
    "other-plan.reserves": (
        "The plan fixes the number of reserves at {planned:,}, not {asked:,}. Leave {--reserves} "
        "out, or commit a new plan."
    ),
    "other-round": "This is round {found:shown}, but the plan names round {round}. " + _PASTE,
    "other-rules": (
        "The assembly's file has other rules than the {kind} was made with, for "
        "{rules:quoted-list}. Verify with the file as it was then. For an earlier step, give that "
        "as {--earlier}."
    ),
    "other-rules.at-draw": (
        "The assembly's file has other rules than the plan was made with, for {rules:quoted-list}, "
        "so the result would not verify. Draw with the file as it was committed."
    ),
    "other-seed.beacon": (
        "The {kind}'s seed is not the beacon's signature of round {round}, which its plan names."
    ),
    "other-seed.passed-over": (
        "Record {number} has a published plan, but its seed {seed:quoted} is none of those that "
        "were given, which belong to other steps. Give each published plan's seed, in order."
    ),
    "other-seed.published": (
        "The published seed {seed:quoted} is not one that this result was drawn from."
    ),
    "other-seed.spelling": (
        "The {kind} was drawn from the seed {seed:quoted}, which its plan does not allow in that "
        "form."
    ),
    "two-seed-terms": "A seed comes from dice or the beacon. Give {--seed-digits} or {--beacon}.",
    "unused-option.reserves-of-lottery": (
        "A lottery has no reserves, since they depend on the panel. Leave out {--reserves}, or "
        "commit one draw."
    ),
}

WARNINGS = {
    "past-round": (
        "Warning: round {round} was published on {time}, so anyone may know the seed already. "
        "For a real draw, name a round that is still to come."
    ),
    "unchecked.changed-cells": (
        "Warning: before record {number}, {column:quoted} was changed for {people:quoted-list}. "
        "See that these are corrections."
    ),
    "unchecked.changed-details": (
        "Warning: the pool's {columns:quoted-list} differs from what the {kind} sealed. See that "
        "these are corrections."
    ),
    "unchecked.changed-names": (
        "Warning: the pool's {columns:quoted-list} differs from what the {kind} sealed, so an id "
        "may now mean another person. With {--digest} this fails."
    ),
    "unchecked.changed-people": (
        "Warning: in {column:quoted}, the pool differs from the saved tables for "
        "{people:quoted-list}."
    ),
    "unchecked.lost-people": (
        "Warning: before record {number}, {count:1 person|{count:,} people} left the pool and so "
        "could not be drawn: {people:quoted-list}. See that there was a reason."
    ),
    "unchecked.moved-names": (
        "Warning: before record {number}, names changed places in the pool, so other people now "
        "have the ids {people:quoted-list}."
    ),
    "unchecked.unsealed-names": (
        "Warning: the names in {columns:quoted-list} were added after the plan was committed, so "
        "its digest does not show whom an id means."
    ),
    "unchecked.unpublished-seed": (
        "Warning: the seed of record {number}, {seed:quoted}, is none of those that were given. "
        "Compare it with the seed that was published for its plan."
    ),
}

NOTES = {
    "changed-since-commitment": (
        "The pool's {columns:quoted-list} has changed since the plan was committed. That does not "
        "change the panel, and a verifier will be told."
    ),
    "checked.beacon": "The seed is the beacon's signature of round {round}, published on {time}.",
    "checked.later-digest": "A replacement's plan has the published digest {digest}.",
    "checked.page-code": "The plan has the published code.",
    "checked.page-later-code": "A replacement's plan has the published code {digest}.",
    "checked.page-report": "report.html shows the recorded code, seed, method, members and totals.",
    "checked.published-seed": "The seed {seed:quoted} is the published one.",
    "checked.rules": "The pool was made from the sign-ups by the rules that the plan covers.",
    "checked.seal": "Each id has the recorded entries in {columns:quoted-list}.",
    "checked.seal-in-tables": "The tables have the recorded entries in {columns:quoted-list}.",
    "lottery-without-reserves": (
        "The assembly's file asks for {count:1 reserve|{count:,} reserves}, but a lottery has "
        "none, since they depend on the panel. Seats that fall vacant are filled from the pool."
    ),
    "stray-seed": (
        "The seed has {found:listed}. It is used just as it is, so a copy without them gives "
        "another result. A commitment with {--seed-digits} allows one spelling only."
    ),
    "stray.characters": "characters that cannot be seen or look like others ({points:commas})",
    "stray.double-space": "two spaces in a row",
    "stray.outer-space": "a space at its start or end",
    "stray.quotation-marks": "quotation marks around it",
    "unchecked.beacon-time": "See that the plan's digest was published before {time}.",
    "unchecked.changed-files": (
        "Record {number} was made from other files than the one before it. {differences:sentences} "
        "See that the change was announced."
    ),
    "unchecked.changed-rules": (
        "Record {number} was made with other rules than the one before it, for "
        "{rules:quoted-list}. See that the change was announced."
    ),
    "unchecked.lacking-columns": (
        "The pool lacks {columns:quoted-list}, so it was not checked that each id still has the "
        "recorded entries there."
    ),
    "unchecked.page-beacon-time": "See that the plan's code was published before {time}.",
    "unchecked.page-code": "Compare the plan's code, {digest}, with the published one.",
    "unchecked.pool": "No record can show that the pool is true.",
    "unchecked.rules": (
        "The pool was made from sign-ups by rules for {rules:quoted-list}, which were not checked. "
        "That takes the assembly's file and the sign-ups."
    ),
}
