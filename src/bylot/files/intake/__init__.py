"""From rows of text to a `Problem`: every check and match, for files and records alike."""
