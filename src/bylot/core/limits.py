"""The largest input that bylot takes. The procedure's bound on rounding rests on the first four."""

MOST_PEOPLE = 100_000
MOST_SEATS = 1_000
MOST_FEATURES = 30
MOST_VALUES = 500
MOST_MEGABYTES = 50
MOST_LINES = 100_000
"""Of a lottery."""
MOST_RECORD_MEGABYTES = 100

MOST_ROWS = 1_048_576
MOST_COLUMNS = 16_384
MOST_CELLS = 20_000_000
"""Rows times columns of one table, empty cells included."""

MOST_LOOKUP_ROWS = 5_000_000
MOST_LOOKUP_MEGABYTES = 2_000
"""Of a look-up table in a CSV file, which is read a row at a time."""

MOST_UNPACKED_MEGABYTES = 500
MOST_UNPACKING = 200
"""How many times its own size a workbook may unpack to, once that passes `MOST_MEGABYTES`."""

LONG_WAIT = 60.0
"""Seconds. The user is warned of longer work, and offered a way out."""
