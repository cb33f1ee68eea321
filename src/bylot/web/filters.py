"""Numbers, times and tasks, as the pages say them. Templates call them all."""

import math
import re
from datetime import datetime

from markupsafe import Markup

from bylot.core.messages import durations, formats
from bylot.core.messages.formats import figure
from bylot.core.messages.labels import Label, gettext, translated
from bylot.core.messages.language import spoken
from bylot.core.progress import Progress
from bylot.web.messages import plain
from bylot.web.run_labels import label

_TASKS = {
    "planning": Label("Planning the quickest exact way to draw"),
    "building-the-table": Label("Building the table of ways to fill the seats"),
    "trying-panels": Label("Trying panels until one meets every quota"),
    "walking": Label("Making panels"),
}
_ACTS_ON_A_PAGE = re.compile(
    r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f"  # Control characters.
    r"\u202a-\u202e\u2066-\u2069"  # Changes of writing direction.
    r"\ud800-\udfff]"  # What was never text.
)


def visible(text: str) -> str:
    """Spell out each character that would hide or reorder the words around it."""
    return _ACTS_ON_A_PAGE.sub(lambda found: ascii(found[0])[1:-1], text)


def task(progress: Progress) -> str:
    words = translated(_TASKS.get(progress.code, progress.task))
    return words[:1].upper() + words[1:]


def when(moment: datetime) -> str:
    return formats.moment(moment.astimezone())


def number(count: float) -> str:
    return figure(count, ",.0f")


def duration(seconds: float) -> str:
    """A rough length of time."""
    if not seconds < 1000 * durations.YEAR:
        return gettext("over a thousand years")
    return translated(durations.duration(seconds, smallest="seconds"))


def percent(share: float) -> str:
    """Nothing positive reads as 0%, and nothing below 1 as 100%."""
    if share in (0, 1):
        return figure(share, ".0%")
    if share < 1e-6:
        return gettext("under %(percent)s", percent=figure(1e-6, ".4%"))
    if share < 0.001:
        return spoken().figure(f"{100 * share:.2g}%")
    if share < 0.9995:
        return figure(share, ".1%")
    return gettext("over %(percent)s", percent=figure(0.999, ".1%"))


def power(log10: float) -> Markup:
    """Ten to this power, which may be far beyond the range of a float."""
    if log10 < 6:
        return Markup.escape(number(10**log10))
    digits, carry = f"{10 ** (log10 % 1):.1e}".split("e")
    exponent = math.floor(log10) + int(carry)
    return Markup("{}&nbsp;×&nbsp;10<sup>{}</sup>").format(spoken().figure(digits), exponent)


def kept_share(cut: float) -> Markup:
    """The share that remains when a count's log10 falls by `cut`."""
    if cut < 2:
        return Markup.escape(figure(10 ** -max(cut, 0), ".0%"))
    rounded = math.floor(cut) + math.log10(round(10 ** (cut % 1), 1))
    return Markup(gettext("1 in %(number)s", number=power(rounded)))


def size_in_bytes(count: int) -> str:
    if count >= 10**9:
        return gettext("%(size)s GB", size=figure(count / 10**9, ",.1f"))
    if count >= 10**6:
        return gettext("%(size)s MB", size=figure(count / 10**6, ",.1f"))
    return gettext("%(size)s kB", size=str(max(1, round(count / 1000))))


FILTERS = (
    plain,
    label,
    task,
    when,
    number,
    duration,
    percent,
    power,
    kept_share,
    size_in_bytes,
)
