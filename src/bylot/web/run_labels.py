"""What a run is called, wherever it is named."""

from bylot.core.messages.labels import gettext
from bylot.web.schema.run import Run


def label(run: Run) -> str:
    """Its kind, its number within its assembly, and whether it is approximate."""
    number = run.shown_number
    name = {
        "draw": gettext("Draw %(number)s", number=number),
        "lottery": gettext("Numbered list %(number)s", number=number),
        "pick": gettext("Public pick %(number)s", number=number),
        "replacement": gettext("Replacement %(number)s", number=number),
        "rehearsal": gettext("Rehearsal %(number)s", number=number),
    }[run.kind]
    return gettext("%(name)s (approximate)", name=name) if run.approximate else name


def folder_name(run: Run) -> str:
    """The same in any language, for a file or a folder."""
    return f"{run.kind}-{run.shown_number}"
