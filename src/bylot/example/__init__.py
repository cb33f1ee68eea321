"""A made-up assembly of 40 seats. Every person, address and figure in it is invented.

As in real pools, its features are correlated, and the old, the educated and the worried
volunteered far more often than the quotas want them. `sign-ups.csv` has the same people as a form
would export them, with some who cannot sit.
"""

FILES = ("pool.csv", "quotas.csv", "percentages.csv", "sign-ups.csv", "postcodes.csv")
SIZE = 40
HOUSEHOLD = "address"
