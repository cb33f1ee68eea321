"""Messages about comparisons, studies and reports."""
