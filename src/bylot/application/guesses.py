"""Starting an assembly's file from its sign-ups."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date

import bylot
from bylot.core.messages import Fault, Message


def draft(
    out: str,
    pools: Sequence[str],
    quotas: str | None,
    *,
    size: int | None,
    on: str | None,
    pool_sheet: str | None,
    quota_sheet: str | None,
    encoding: str | None,
) -> tuple[bytes, list[tuple[int, Message]]]:
    """The content for the file `out`, and the decisions that it leaves open, with their lines."""
    from bylot.files.assembly.guess.draft import draft_assembly
    from bylot.files.intake.options import Options

    try:
        day = None if on is None else date.fromisoformat(on)
    except ValueError:
        raise bylot.InputError(Fault.of(Message("bad-day", text=on))) from None
    options = Options(size, pool_sheet=pool_sheet, quota_sheet=quota_sheet, encoding=encoding)
    text = draft_assembly(out, pools, quotas, options, day)
    return "".join(f"{line}\n" for line in text.lines).encode(), text.decisions
