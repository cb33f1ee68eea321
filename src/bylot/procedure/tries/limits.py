"""What any plan is held to. Specification: "The plan".

A plan may come from a stranger, so the bound on floating-point error must hold for every plan that
is accepted. A problem has at most 100,000 people, 1,000 seats, 30 features and 500 values, and a
face may add one feature.

Notes
-----
**Rounding.** Each operation adds a factor within 1 ± 2⁻⁵³. A cell is divided at most D = v + 17
times on the way to one person: once a stage, and then in halves, with n < 2¹⁷. The cells at one
depth hold k seats at most. So the roundings that bear on one panel number at most:

=============================================================  =============
The members' w, and each g as a repeated product               7kv
E, as the table uses it and as the divisions do                2 × (3n + kD)
The shares in the table, at 8 a layer                          8n
Dividing cells, at 14y for a cell with y seats                 14kD
h, h ÷ H and the choice of a count, at 11k a stage             11kv
The masses, the choice of a branch and the powers of d         v + 3F + 10
=============================================================  =============

Each row is a generous count, and their sum is below R = 15n + 35k × (v + 18) + 3F.

- A member's w is a product of at most v + 2 numbers, and a g of at most k. Each may enter twice.
- Every E is a sum of products of its parts' E, down to 3 roundings for one person.
- A layer has a few products for an option's share, and a quotient. There are at most n layers.
- A cell with y seats sums y + 1 products, and then chooses among them with running sums.
- A stage convolves laws over k seats in all, sums the odds to h, and chooses among them.

**Underflow.** Every E, g and law is at most 1, and a tiny one is wrong by 2⁻¹⁰⁰⁰ at most. No
positive entry of a table can underflow, so such an error changes only one step of a try, where it
is divided by an entry, an H or a mass. It grows by at most 2²²¹ in a layer (see `table`), 2⁴²⁰ at
the table's end and 2⁴⁰¹ in a stage or the choice of a branch (see below). With fewer than 2⁶⁴
results in all, a try gains or loses under 2⁻⁵⁰⁰.
"""

# These decide which plans are valid. All are frozen.

BASE_BITS = 150
FACTOR_BITS = 24
"""The base and each t lie within 2 to these powers either way. With 31 features and the largest μ,
every w is then between 2⁻⁸⁹⁴ and 2⁹⁴⁷, so neither it nor a sum of w underflows or overflows."""

LARGEST_WEIGHT = 2**53
"""Of μ. Every whole number up to this is exact as a double."""

HIGHEST_THRESHOLD = 1_300_000
"""Of F. The power d^F carries up to F roundings, and this keeps 3F a small part of the worst R.
It is a round number, some twenty times the largest variance that 1,000 seats can have."""

LEAST_DECAYED = 2.0**-730
"""Of d^F. Every d^(F − V) is then a normal double, and dividing by d^F cannot overflow. The
exponent is arbitrary: any from −1 to −1022 would keep the law."""

LEAST_END_WEIGHT = 2.0**-200
"""Of a table's largest end weight, unless that is 0. The end's scale is then at most 2³⁰⁰, and an
entry is at least 2⁻¹²⁰, so an error in an end weight grows by at most 2⁴²⁰."""

LEAST_BOUND_PRODUCT = 2.0**-400
"""Of Π H. The main mass is at least half of this, so dividing by it or by an H multiplies an error
by at most 2⁴⁰¹."""

RARE_MASS_BITS = 900
"""A rare branch's mass is under 2 to this power, so the sum of the masses cannot overflow."""

MOST_AXES = 32
MOST_STAGES = 64
"""These bound the work of building an engine. A stage has a table of its own, and the memory below
runs out before 32 axes of length 2 or more."""

MOST_HOUSEHOLD_BITS = 10
"""Of the plan's `lanes`. Each bit doubles the table."""

LONGEST_CHUNK = 2**14
"""Tries in a chunk. Their seatings are held together, which takes 66 MB with 1,000 seats."""

# Room. These protect the machine and have no bearing on the law. They may rise, but never fall.

TABLE_ROOM = 500_000_000
"""Words of four bytes for the main table: 2 GB."""

RARE_ROOM = 100_000_000
"""Words of four bytes for all the rare branches' tables together: 400 MB."""


class LimitError(ValueError):
    """A plan is well formed, but passes a limit that one with fewer axes or stages may keep."""
