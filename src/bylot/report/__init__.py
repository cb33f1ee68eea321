"""Pictures of results, for every shell. Nothing here reads or writes a file."""

from bylot.report.strips import plot_chances

__all__ = ["plot_chances"]
