"""An assembly that can still be changed."""

from dataclasses import dataclass
from datetime import date, datetime

from bylot.web.schema.inputs import Inputs, Upload


@dataclass(frozen=True)
class Scaling:
    """The quotas as they were before the number of seats was changed."""

    size: int
    bounds: tuple[tuple[int, int, int | None, int | None], ...]
    """Each quota's minimum, maximum and flex bounds."""
    result: tuple[int, ...]
    """The seats and bounds that came of them. Once those are edited, all this is void."""


@dataclass(frozen=True)
class Assembly:
    """assembly.json: a pool and quotas that may still be changed."""

    number: int
    started: datetime
    ticket: str
    """Of the form that made it, so that sending the form twice makes no second one."""
    inputs: Inputs
    unedited: Upload | None = None
    """The quotas as they were, if they have been edited."""
    percentages: tuple[tuple[str, str, str], ...] = ()
    """The feature, value and text of each percentage that the quotas were made from."""
    slack: int = 0
    name: str = ""
    organiser: str = ""
    meets: date | None = None
    """The day of its first meeting."""
    version: int = 0
    """It rises with each change, so that a form can tell whether it still shows the latest."""
    editor: tuple[str, int] = ("", 0)
    """The page that last saved the quotas, and the version that this made."""
    head_counts: bool = False
    """Whether the `percentages` are numbers of people."""
    scaling: Scaling | None = None

    @property
    def title(self) -> str:
        """What it is called. Earlier releases asked for no name."""
        return self.name or self.inputs.pool.name
