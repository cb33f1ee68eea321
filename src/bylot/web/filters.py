"""Numbers, times and tasks, as the pages say them. Templates call them all."""

import math
import re
from datetime import datetime

from markupsafe import Markup

from bylot.core.messages import durations
from bylot.core.progress import Progress
from bylot.web.messages import plain
from bylot.web.schema.run import Run

_KINDS = {
    "draw": "Draw",
    "lottery": "Numbered list",
    "pick": "Public pick",
    "replacement": "Replacement",
}
_TASKS = {
    "planning": "Planning the quickest exact way to draw",
    "building-the-table": "Building the table of ways to fill the seats",
    "trying-panels": "Trying panels until one meets every quota",
    "walking": "Making panels",
}
_ACTS_ON_A_PAGE = re.compile(
    r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f"  # Control characters.
    r"\u202a-\u202e\u2066-\u2069"  # Changes of writing direction.
    r"\ud800-\udfff]"  # What was never text.
)


def visible(text: str) -> str:
    """Spell out each character that would hide or reorder the words around it."""
    return _ACTS_ON_A_PAGE.sub(lambda found: ascii(found[0])[1:-1], text)


def label(run: Run) -> str:
    return f"{_KINDS[run.kind]} {run.number}"


def task(progress: Progress) -> str:
    return _TASKS.get(progress.code, progress.task[:1].upper() + progress.task[1:])


def when(moment: datetime) -> str:
    local = moment.astimezone()
    return f"{local.day} {local:%B %Y, %H:%M}"


def number(count: float) -> str:
    return f"{count:,.0f}"


def counted(count: int, one: str, many: str) -> str:
    return f"{count:,} {one if count == 1 else many}"


def duration(seconds: float) -> str:
    """A rough length of time."""
    if not seconds < 1000 * durations.YEAR:
        return "over a thousand years"
    return durations.duration(seconds, smallest="seconds")


def percent(share: float) -> str:
    """Nothing positive reads as 0%, and nothing below 1 as 100%."""
    if share in (0, 1):
        return f"{share:.0%}"
    if share < 0.001:
        return f"{100 * share:.2g}%" if share >= 1e-6 else "under 0.0001%"
    return f"{share:.1%}" if share < 0.9995 else "over 99.9%"


def power(log10: float) -> Markup:
    """Ten to this power, which may be far beyond the range of a float."""
    if log10 < 6:
        return Markup.escape(f"{10**log10:,.0f}")
    digits, carry = f"{10 ** (log10 % 1):.1e}".split("e")
    return Markup("{}&nbsp;×&nbsp;10<sup>{}</sup>").format(digits, math.floor(log10) + int(carry))


def kept_share(cut: float) -> Markup:
    """The share that remains when a count's log10 falls by `cut`."""
    if cut < 2:
        return Markup.escape(f"{10 ** -max(cut, 0):.0%}")
    rounded = math.floor(cut) + math.log10(round(10 ** (cut % 1), 1))
    return Markup("1 in {}").format(power(rounded))


def size_in_bytes(count: int) -> str:
    for unit, length in (("GB", 10**9), ("MB", 10**6)):
        if count >= length:
            return f"{count / length:,.1f} {unit}"
    return f"{max(1, round(count / 1000))} kB"


FILTERS = (
    plain,
    label,
    task,
    when,
    number,
    counted,
    duration,
    percent,
    power,
    kept_share,
    size_in_bytes,
)
