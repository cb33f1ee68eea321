"""The digests of an assembly's rules, which every plan holds (assembly.md, "The proof").

Plans are stored with them, so a rule that has been released keeps its digest for ever.
"""

from collections.abc import Iterable, Mapping

from bylot.core.canonical.digests import digest_of
from bylot.core.canonical.folding import fold, fold_heading
from bylot.files.assembly.description import Amendment, Assembly, Choice, FeatureRule


def rule_digests(assembly: Assembly, lookups: Mapping[str, str]) -> tuple[tuple[str, str], ...]:
    """Each rule's name and digest, in order. `lookups` are the tables' digests, by feature."""
    eligible = assembly.eligible.items()
    rules: dict[str, object] = {
        "eligible": {fold_heading(heading): _set(answers) for heading, answers in eligible},
        "leave_out": _amendments(assembly.leave_out),
        "correct": _amendments(assembly.correct),
    }
    for rule in assembly.features:
        rules[f"features.{fold_heading(rule.name)}"] = _feature(
            rule, assembly.date_order, lookups.get(rule.name)
        )
    return tuple(sorted((name, digest_of(rule).hex()) for name, rule in rules.items() if rule))


def _feature(rule: FeatureRule, date_order: str | None, lookup: str | None) -> dict[str, object]:
    """Keys that say nothing are left out, so that a new key changes no digest."""
    values = rule.values.items()
    keys = {
        "column": fold_heading(rule.column),
        "values": {fold(answer): fold(value) for value, answers in values for answer in answers},
        "on": rule.on and rule.on.isoformat(),
        "date_order": rule.on and (rule.date_order or date_order),
        "date_system": rule.date_system,
        "bands": {fold(value): fold(ages) for value, ages in rule.bands.items()},
        "lookup": lookup,
        "unknown": None if rule.unknown is Choice.REFUSE else _choice(rule.unknown),
        "unmatched": rule.unmatched and _choice(rule.unmatched),
    }
    return {key: value for key, value in keys.items() if value}


def _choice(choice: Choice | str) -> str:
    return choice.value if isinstance(choice, Choice) else fold(choice)


def _amendments(entries: Iterable[Amendment]) -> list[tuple[str, int, str]]:
    """Without the answers: a published digest of one date of birth is soon guessed."""
    return sorted(
        {(fold(one.id or ""), one.row or 0, fold_heading(one.column or "")) for one in entries}
    )


def _set(answers: Iterable[str]) -> list[str]:
    return sorted(set(map(fold, answers)))
