"""From an assembly's description to everyone's answers: all the work that opens a file."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path

from bylot.core.canonical.folding import fold_heading
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.core.quotas import Quota
from bylot.core.spelling import suggestion
from bylot.files.assembly.description import Assembly, FeatureRule, Key
from bylot.files.assembly.digests import rule_digests
from bylot.files.assembly.eligibility import sifted
from bylot.files.assembly.exports import Needed, read_exports
from bylot.files.assembly.features import Feature, derive
from bylot.files.assembly.groups import split_quotas
from bylot.files.assembly.lookup_table import LookupTable, read_lookup
from bylot.files.assembly.sign_ups import RAW, SignUps
from bylot.files.assembly.syntax import key_text
from bylot.files.formats.source import Source, why_unreadable
from bylot.files.intake.options import Options
from bylot.files.intake.pool_values import PoolValues
from bylot.files.intake.problem import fixed_size, household_headings, size_faults
from bylot.files.intake.reading import Reading, rows_of_people
from bylot.files.table import rejoined


def read_sign_ups(assembly: Assembly, given: Options) -> SignUps:
    """Apply the assembly's rules, with the `given` options in place of its own.

    Raises `InputError` if there is no table of people to apply them to. Faults in single answers
    are kept in the result.
    """
    reading = Reading()
    try:
        return _read(reading, assembly, given)
    except InputError as error:
        raise reading.refusal([*reading.faults, *error.faults]) from None


def options_of(assembly: Assembly) -> Options:
    """The file's own options."""
    return Options(
        assembly.seats,
        assembly.id,
        assembly.household,
        assembly.pool_sheet,
        assembly.quota_sheet,
        assembly.encoding,
    )


def path_of(assembly: Assembly, file: str) -> str:
    """Where a file is that the assembly names. A path written on Windows serves everywhere."""
    if assembly.lines.file is None:
        return file
    return os.fspath(Path(assembly.lines.file).parent / file.replace("\\", "/"))


def _read(reading: Reading, assembly: Assembly, given: Options) -> SignUps:
    faults = reading.faults
    notes = reading.notes
    options = given.over(options_of(assembly))
    if absent := list(_absent_files(assembly)):
        raise InputError(*absent)
    quota_source = Source(path_of(assembly, assembly.quotas), options.encoding)
    sources = list(_sources(assembly, given, quota_source))
    first, sheet = sources[0]
    values = PoolValues()  # Raw answers settle no doubt about the layout of the quotas.
    if not assembly.features:
        values = PoolValues(lambda: rows_of_people(first, sheet, quota_source))
    rows = reading.quotas(quota_source, options, values, first.text)
    quotas, group_rows = split_quotas(rows, assembly)
    faults += size_faults(options.size)
    if faults:
        raise InputError
    size = fixed_size(quotas, faults) if options.size is None else options.size

    mistakes: list[Fault] = []
    features = _features(assembly, quotas, mistakes)
    needed = list(_needed(assembly, features, quotas))
    ids = _named(options.id_column, "id", given.id_column, "purpose.ids")
    household = list(map(_raw_heading, household_headings(options.household)))
    if not given.household:
        needed += (Needed(heading, ("household", at)) for at, heading in enumerate(household))
    try:
        table = read_exports(reading, assembly, sources, needed, ids)
    except InputError as error:
        mistakes += error.faults
    if mistakes:
        raise InputError(*mistakes)
    purpose = Message("purpose.households")
    address = [table.place(one, purpose, faults) for one in rejoined(household, table.places)]
    sifting = sifted(table, assembly, ids and ids.heading, faults, notes)

    answers = []
    digests = {}
    for feature in features:
        # One table at a time, since each may fill much of the memory.
        lookup = _lookup(assembly, feature, options.encoding)
        if lookup is not None:
            digests[feature.rule.name] = lookup.digest
            notes += lookup.notes
        answers.append(derive(feature, sifting, assembly, lookup, faults, notes))
        del lookup
    is_shared = any(source is quota_source for source, _ in sources)
    is_plain = not (is_shared or options.quota_sheet or options.encoding)
    return SignUps(
        assembly=assembly,
        reading=reading,
        quotas=quotas,
        group_rows=group_rows,
        plain_quota_file=quota_source.file if is_plain else None,
        size=size,
        eligible=sifting,
        address=[place for place in address if place is not None],
        answers=answers,
        rules=rule_digests(assembly, digests),
    )


def _absent_files(assembly: Assembly) -> Iterator[Fault]:
    """Each file that is not there, at the key that names it."""
    named: list[tuple[Key, str]] = [(("quotas",), assembly.quotas)]
    named += ((("pool", place), export.file) for place, export in enumerate(assembly.pool))
    for rule in assembly.features:
        named += [(("features", rule.name, "lookup"), rule.lookup)] if rule.lookup else []
    seen = set()
    for key, file in named if assembly.lines.file else ():
        path = path_of(assembly, file)
        if not os.path.exists(path):  # noqa: PTH110 (this one never raises)
            reason = why_unreadable(path, FileNotFoundError())
            message = Message("missing-file.key", key=key_text(key), path=path, reason=reason)
            yield assembly.lines.fault(message, *key)
        elif key[0] == "pool":
            which = (os.path.realpath(path), assembly.pool[int(key[1])].sheet)
            if which in seen:
                yield assembly.lines.fault(Message("bad-key.file-twice", file=file), *key)
            seen.add(which)


def _sources(
    assembly: Assembly, given: Options, quotas: Source
) -> Iterator[tuple[Source, str | None]]:
    """Each file of sign-ups, and its sheet."""
    for export in assembly.pool:
        encoding = given.encoding or export.encoding or assembly.encoding
        source = Source(path_of(assembly, export.file), encoding)
        sheet = given.pool_sheet or export.sheet or assembly.pool_sheet
        yield quotas if source.file == quotas.file else source, sheet


def _features(assembly: Assembly, quotas: Sequence[Quota], faults: list[Fault]) -> list[Feature]:
    values: dict[str, list[str]] = {}
    for quota in quotas:
        values.setdefault(quota.feature, []).append(quota.value)
    rules = {fold_heading(rule.name): rule for rule in assembly.features}
    features = []
    for name, own in values.items():
        rule = rules.pop(fold_heading(name), None)
        features.append(Feature(name, own, rule or FeatureRule(name, name), rule is not None))
        faults += features[-1].mistakes(assembly)
    for rule in rules.values():
        key = ("features", rule.name)
        hint = suggestion(rule.name, list(values), "features")
        message = Message("unknown-key.feature", key=key_text(key), suggestion=hint)
        faults.append(assembly.lines.fault(message, *key))
    return features


def _needed(
    assembly: Assembly, features: Sequence[Feature], quotas: Sequence[Quota]
) -> Iterator[Needed]:
    for feature in features:
        rule = feature.rule
        asked_by: Key | Message = ("features", rule.name, "column")
        if not feature.has_table:
            first = next(quota for quota in quotas if quota.feature == feature.name)
            key = "purpose.feature-or-table" if assembly.lines.file else "purpose.feature"
            table = key_text(("features", feature.name))
            asked_by = Message(key, file=first.file, row=first.row, table=table)
        answers = [*feature.values, *feature.meanings()] if feature.is_listed else []
        yield Needed(rule.column, asked_by, answers)
    yield from (Needed(heading, ("eligible", heading)) for heading in assembly.eligible)
    for turn, correction in enumerate(assembly.correct):
        yield Needed(correction.column or "", ("correct", turn, "column"))


def _named(heading: str | None, key: str, by_option: object, purpose: str) -> Needed | None:
    if heading is None:
        return None
    return Needed(_raw_heading(heading), Message(purpose) if by_option else (key,))


def _raw_heading(heading: str) -> str:
    """A plan names a column as its result does, which may have had to rename it."""
    return heading.removesuffix(RAW)


def _lookup(assembly: Assembly, feature: Feature, encoding: str | None) -> LookupTable | None:
    rule = feature.rule
    if rule.lookup is None:
        return None
    path = path_of(assembly, rule.lookup)
    return read_lookup(path, feature.values, columns=rule.lookup_columns, encoding=encoding)
