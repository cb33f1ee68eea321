"""Tasks that look at the sign-ups row by row."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import bylot
from bylot.core.messages import Fault, Message
from bylot.web.schema.inputs import Inputs, Upload
from bylot.web.sign_ups.wording import for_pages
from bylot.web.tasks import Tell

if TYPE_CHECKING:
    from bylot.application.overview.reading import SignUps

MOST_VALUES = 40
"""A column with more, such as one of names, is not offered as a feature."""


def look_over(
    tell: Tell, folder: Path, inputs: Inputs
) -> tuple[SignUps | None, dict[str, dict[str, int]]]:
    """Tell the "overview", the "columns" and the "features", each with its values' counts.

    Until a feature has a rule, every column with few different answers may be one.
    """
    from bylot.application.overview.reading import overview

    _refuse_swapped(folder, inputs)
    try:
        found, sign_ups = overview(*_assembly_file(folder, inputs), inputs.quotas is not None)
    except bylot.InputError as error:
        if inputs.quotas is not None:
            return None, {}  # The real reading says what is wrong.
        sheets = any(fault.code == "which-sheet" for fault in error.faults)
        tell(holds_quotas=sheets and _holds_quotas(folder, inputs))
        raise
    features = {one.name: dict(one.counts) for one in found.features if one.needs is None}
    if not inputs.settings().get("features"):
        for question in found.questions:
            counts = {answer.text: answer.people for answer in question.answers if answer.text}
            if 0 < len(counts) <= MOST_VALUES and not any(
                one.column == question.heading for one in found.features
            ):
                features.setdefault(question.heading, counts)
    reworded = [replace(one, faults=for_pages(one.faults)) for one in found.features]
    found = replace(found, features=reworded, notes=for_pages(found.notes))
    columns = tuple(dict.fromkeys(filter(None, found.headings)))
    tell(overview=found, columns=columns, features=features)
    return sign_ups, features


def tell_choices(tell: Tell, sign_ups: SignUps | None) -> None:
    """Tell what the "choices" about people with no value do to their chance and to the others'.

    They are listed by the feature and by the key that decides, "unknown" or "unmatched".
    """
    from bylot.application.choices import decisions

    choices: dict[tuple[str, str], dict[str, tuple[float | None, float | None]]] = {}
    with suppress(bylot.BylotError):
        for key in ("unknown", "unmatched"):
            for decision in decisions(sign_ups, unmatched=key == "unmatched") if sign_ups else ():
                chances = choices.setdefault((decision.feature, key), {})
                for option in decision.options:
                    name = option.kind if option.kind == "no-quota" else option.unknown
                    chances[name] = (option.chance, option.others)
    tell(choices=choices)


def compare_new(
    tell: Tell, folder: Path, inputs: Inputs, path: Path, new: Upload, replaced: int | None
) -> None:
    """Tell the "arrival" of the file of sign-ups at `path`."""
    from bylot.application.overview.arrivals import arrival
    from bylot.application.overview.tables import only_quotas

    if only_quotas(path, inputs.encoding):
        raise bylot.InputError(Fault.of(Message("swapped-files.page-pool"), str(path)))
    try:
        tell(arrival=arrival(*_assembly_file(folder, inputs), str(path), new.sheet, replaced))
    except bylot.InputError as error:
        raise bylot.InputError(*for_pages(error.faults)) from None


def _assembly_file(folder: Path, inputs: Inputs) -> tuple[str, str]:
    """Its text and its path. It must name some quotas, even if there are none to read."""
    return inputs.assembly_file(quotas=inputs.pool.file).decode(), str(folder / "assembly.toml")


def _refuse_swapped(folder: Path, inputs: Inputs) -> None:
    from bylot.application.overview.tables import only_quotas

    pool = folder / inputs.pool.file
    if only_quotas(pool, inputs.encoding):
        other = inputs.quotas and folder / inputs.quotas.file
        message = Message("swapped-files.page-pool")
        if other and not only_quotas(other, inputs.encoding):
            message = Message("swapped-files.page-both", other=str(other))
        raise bylot.InputError(Fault.of(message, str(pool)))


def _holds_quotas(folder: Path, inputs: Inputs) -> bool:
    """Whether a sheet of the pool's workbook is laid out as quotas, right or wrong."""
    try:
        replace(inputs, quotas=inputs.pool).read(folder)
    except bylot.InputError as error:
        return not any(map(_finds_no_quotas, error.faults))
    return True


def _finds_no_quotas(fault: Fault) -> bool:
    if fault.code == "which-sheet":
        return fault.fields["table"] == "quotas"
    return fault.code == "quota-header"
