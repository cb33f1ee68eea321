"""A whole draft, from the files to its text."""

import os
from collections.abc import Sequence
from datetime import date
from functools import partial
from pathlib import Path

from bylot.core.errors import InputError
from bylot.core.messages import Message
from bylot.core.quotas import Quota
from bylot.files.assembly.guess.exports import Export, find_lookup, merge, read_export
from bylot.files.assembly.guess.feature_tables import (
    Context,
    asked,
    write_candidates,
    write_feature,
)
from bylot.files.assembly.guess.features import guess_features
from bylot.files.assembly.guess.people import (
    Condition,
    eligible_rows,
    guess_conditions,
    guess_household,
    guess_id,
)
from bylot.files.assembly.guess.questions import Kind, last_day
from bylot.files.assembly.guess.toml_text import TomlText
from bylot.files.formats.source import Source
from bylot.files.formats.text import check_encoding
from bylot.files.intake.options import Options
from bylot.files.intake.pool_values import PoolValues
from bylot.files.intake.problem import size_faults
from bylot.files.intake.reading import Reading


def draft_assembly(
    out: str, pools: Sequence[str], quota_file: str | None, options: Options, on: date | None
) -> TomlText:
    """The text for the file `out`. It holds headings and common answers, and no person's data."""
    check_encoding(options.encoding)
    sources = [Source(pool, options.encoding) for pool in pools]
    quotas = _read_quotas(quota_file, sources[0], options)
    values: dict[str, list[str]] = {}
    for quota in quotas:
        values.setdefault(quota.feature, []).append(quota.value)
    words = " ".join(quota.value for quota in quotas)
    exports = [read_export(source, options.pool_sheet, words) for source in sources]
    for other in exports[1:]:
        merge(exports[0], other)
    questions = exports[0].questions
    files = [*pools, *filter(None, [quota_file])]
    features = guess_features(
        values, questions, partial(find_lookup, files, encoding=options.encoding)
    )
    fed = [feature.question.heading for feature in features if feature.question]
    conditions = list(guess_conditions(questions, fed))
    ids = guess_id(questions)
    household = [question.heading for question in guess_household(questions)]
    stamps = (last_day(question) for question in questions if question.kind is Kind.TIMESTAMP)
    day = on or max(filter(None, stamps), default=None)
    context = Context(day, on is None, options.encoding, partial(_relative, out))

    text = TomlText()
    text.comment(Message("draft.about"))
    text.gap()
    text.put("name", "Our assembly", active=False)
    _write_seats(text, quotas, options.size)
    _write_files(text, exports, quota_file, options, context)
    _write_people(text, ids.heading if ids else None, household)
    needed = [*fed, *household, *(one.question.heading for one in conditions if one.is_likely)]
    _write_exports(text, exports, [*needed, *([ids.heading] if ids else [])], context)
    _write_conditions(text, conditions)
    text.gap()
    text.comment(Message("draft.features" if quotas else "draft.candidates"))
    if quotas:
        for choice in ("refuse", "exclude", "value", "free"):
            text.comment(Message(f"draft.choice-{choice}"))
    else:
        write_candidates(text, questions, context)
    eligible = eligible_rows(questions[0], conditions)
    for feature in features:
        feature.question = feature.question and feature.question.among(eligible)
        write_feature(text, feature, context)
    return text


def _read_quotas(file: str | None, pool: Source, options: Options) -> list[Quota]:
    if faults := size_faults(options.size):
        raise InputError(*faults)
    if file is None:
        return []
    reading = Reading()
    quotas = reading.quotas(Source(file, options.encoding), options, PoolValues(), pool.text)
    if faults := [fault for fault in reading.faults if fault.code != "no-size"]:
        raise reading.refusal(faults)
    return quotas


def _relative(out: str, file: str) -> str:
    folder = Path(out).parent.resolve()
    path = Path(file).parent.resolve() / Path(file).name
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:  # It is on another drive.
        return path.as_posix()


def _write_seats(text: TomlText, quotas: Sequence[Quota], size: int | None) -> None:
    """The size that is given, or else the roundest that the quotas allow."""
    features = {quota.feature for quota in quotas}
    groups = [[quota for quota in quotas if quota.feature == feature] for feature in features]
    low = max((sum(quota.min for quota in group) for group in groups), default=0)
    high = min((sum(quota.max for quota in group) for group in groups), default=0)
    if size is None and 0 < low <= high <= 2 * low and not size_faults(high):
        middle = (low + high) / 2
        size = min(range(low, high + 1), key=lambda k: (k % 10 > 0, k % 5 > 0, abs(k - middle)))
        if low < high:
            text.guess(Message("draft.seats", low=low, high=high))
    if size is None:
        text.decide(Message("draft.no-seats"))
    text.put("seats", size or 40, active=size is not None)


def _write_files(
    text: TomlText,
    exports: Sequence[Export],
    quota_file: str | None,
    options: Options,
    context: Context,
) -> None:
    if len(exports) == 1:
        text.put("pool", context.relative(exports[0].file))
        if exports[0].sheet is not None:
            if options.pool_sheet is None:
                text.guess(Message("draft.sheet"))
            text.put("pool_sheet", exports[0].sheet)
    if quota_file is None:
        text.decide(Message("draft.no-quotas"))
    name = context.relative(quota_file) if quota_file else "quotas.csv"
    text.put("quotas", name, active=quota_file is not None)
    for key, value in (("quota_sheet", options.quota_sheet), ("encoding", options.encoding)):
        if value is not None:
            text.put(key, value)


def _write_people(text: TomlText, id_heading: str | None, household: list[str]) -> None:
    text.gap()
    if id_heading:
        text.guess(Message("draft.id"))
    else:
        text.comment(Message("draft.no-id"))
    text.put("id", id_heading or "Response ID", active=bool(id_heading))
    if household:
        text.guess(Message("draft.household"))
    else:
        text.comment(Message("draft.no-household"))
    text.put("household", household or ["Address", "Postcode"], active=bool(household))


def _write_exports(
    text: TomlText, exports: Sequence[Export], needed: Sequence[str], context: Context
) -> None:
    """A table for each file, if there are several."""
    for turn, export in enumerate(exports if len(exports) > 1 else (), 1):
        text.table("pool", in_list=True)
        text.put("file", context.relative(export.file))
        if export.sheet is not None:
            text.put("sheet", export.sheet)
        if export.shares_ids:
            text.guess(Message("draft.id-prefix"))
            text.put("id_prefix", f"{turn}-")
        own = {heading: export.columns[heading] for heading in needed if heading in export.columns}
        if any(own.values()):
            text.guess(Message("draft.columns"))
        for heading in sorted(own, key=lambda heading: not own[heading]):
            if not own[heading]:
                text.decide(Message("draft.no-counterpart", file=export.file, heading=heading))
            text.put(("columns", heading), own[heading], active=bool(own[heading]))


def _write_conditions(text: TomlText, conditions: Sequence[Condition]) -> None:
    text.table("eligible")
    text.comment(Message("draft.eligible"))
    for question, answers, others, is_likely in sorted(
        conditions, key=lambda one: not one.is_likely
    ):
        if is_likely:
            text.guess(Message("draft.condition", count=others, asked=asked(question)))
        else:
            text.comment(Message("draft.no-condition", count=others, asked=asked(question)))
        text.put(question.heading, answers, active=is_likely)
    if not conditions:
        text.put("Can you attend every day?", ["Yes"], active=False)
