"""What any plan is held to, so that the bound on rounding holds and no table exhausts memory."""

BASE_BITS = 150
FACTOR_BITS = 24
"""The base and the factors lie within 2 to these powers either way, so every w is a full double."""
HEAVIEST = 2**53
HIGHEST_FLOOR = 1_300_000
MOST_AXES = 32
MOST_LANES = 10
MOST_STAGES = 64
LONGEST_CHUNK = 2**14

TABLE_ROOM = 500_000_000
RARE_ROOM = 100_000_000
"""In words of four bytes: for the main table, and for all the rare branches' tables together."""

FAINTEST = 2.0**-1000
"""A positive g, or a product of them in the last layer, is raised to this rather than lost."""
LEAST_DECAYED = 2.0**-730
"""Of d to the power F."""
LEAST_FINAL = 2.0**-200
"""Of the last layer's largest Π g, unless it is 0."""
LEAST_CEILINGS = 2.0**-400
"""Of Π H."""
RARE_MASS_BITS = 900
"""A rare branch's mass is under 2 to this power, on the scale of the main table's mantissa."""


class LimitError(ValueError):
    """A plan is well formed, but passes a limit that one with fewer axes or stages may keep."""
