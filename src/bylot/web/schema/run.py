"""One use of the lot."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from bylot.web.schema.inputs import Inputs, Upload
from bylot.web.schema.notice import Notice

Kind = Literal["draw", "lottery", "pick", "replacement"]
Ending = Literal["done", "cancelled", "failed", "refused", "interrupted"]

REPAIRED_QUOTAS = "Repaired quotas"
"""The `Upload.name` of the quotas that a repair gave a replacement."""


@dataclass(frozen=True)
class Run:
    """draw.json: one use of the lot. It is written before anything is drawn, and never removed."""

    number: int
    assembly: int
    kind: Kind
    started: datetime
    ticket: str
    method: str
    people: str
    """A `minhash.sketch` of the pool."""
    inputs: Inputs | None = None
    seed: str | None = None
    targets: Upload | None = None
    panels: int | None = None
    """The length of a lottery's list."""
    parent: int | None = None
    """The lottery that a pick is from, or the panel that a replacement changes."""
    line: int | None = None
    withdrew: tuple[str, ...] = ()
    ending: Ending | None = None
    """How it ended, where the folder does not show that."""
    messages: tuple[Notice, ...] = ()
    deleted: datetime | None = None
