"""What every command says about a result whose law is not exact."""

from bylot.cli.output import remark

MEANING = (
    "Its panels meet every quota, but they come from a walk with no exact start, "
    "so some may be more likely than the method says."
)


def warn_unless(exact: bool) -> None:
    """Warn on standard error of a result that is approximate."""
    if not exact:
        remark(f"Warning: this result is approximate. {MEANING}")
