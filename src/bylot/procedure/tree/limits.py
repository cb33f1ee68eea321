"""What any plan is held to, and the bound on error that follows. Specification: "The plan".

A plan may come from a stranger, so the bound must hold for every plan that is accepted. A problem
has at most n = 100,000 people, k = 1,000 seats, 30 features and v = 500 values, and a face may add
one feature.

Notes
-----
**Rounding.** Each operation adds a factor within 1 ± 2⁻⁵³, and exp(x) adds 2|x| + 8 of them. No
probability is a difference. A cell is divided at most D = v + 34 times on the way to one person,
and the cells at one depth hold k seats at most. So the roundings that bear on one panel number at
most:

=================================================================  ===================
The members' w: 32 sums of at most 560, and their exp              20,000k
Each g, whose exponents sum to 16kv at most                        48kv + 8v
bk + Σ θ × e, which is summed exactly, and its exp                 80k × (v + 4)
Each cell's W and S, and its S in the total                        8n + 2kD
Dividing cells, at 14y for a cell with y seats                     14kD
h, the lookaheads and the choice of a count, at 11k a stage        11kv
Each discount and shortfall as a factor, and again as a divisor    64 × (40k + 30)
The envelope's terms, with exponents of 512 × 4 + 16k ÷ 4 at most  30 × (2,048 + 4k)
=================================================================  ===================

Their sum is below R = 8n + 530k × (v + 50) + 70,000, which is 3 × 10⁸ at most.

**Underflow** is an absolute error of 2⁻¹⁰⁷⁴ at most in one result.

- In the weights, `Weights.amplification` follows how far all of these together can move the total.
  The same bounds the probability that a descent meets a product that underflows.
- Stages multiply a panel's probability by G ÷ H each. That is at most M, since the bound on h is at
  least max G ÷ M, or 1 for a stage with no curve. So they magnify an error by 128⁶⁴ = 2⁴⁴⁸ at most.
- In a stage, an error in g, in a lookahead or in a P is divided by no less than 2⁻¹⁰⁰.
- The envelope overflows only where the acceptance is under exp(64 × 4) × 2⁻¹⁰⁰⁰.
- exp(s × D) overflows only where the stage would pass with a probability under 2⁻¹⁰⁰⁰.
- A branch whose share underflows loses under 2⁻¹⁰⁷³ of the tries.

With fewer than 2⁶⁴ results in all, a try gains or loses under 2⁻²⁰⁰.
"""

# These decide which plans are valid. All are frozen.

LARGEST_THETA = 16
LARGEST_LOG_BASE = 64
"""With 31 features and the largest μ, every w is then between 2⁻⁸⁰⁸ and 2⁸⁶¹."""

LARGEST_WEIGHT = 2**53
"""Of μ. Every whole number up to this is exact as a double."""

MOST_CURVES = 64
MOST_POINTS = 128
"""These two bound how far the stages magnify an underflow. 128 angles suit any variance of 1,000
seats."""

MOST_KNOTS = 5
"""Arbitrary. It bounds the number of branches."""

LEAST_KNOT_GAP = 1 / 16
LAST_KNOT = 256
"""Knots are apart, so that slopes are accurate, and go no further than any variance does."""

HIGHEST_LINE = 4
"""Of a line at V = 0. H is then at most 55, and no stage of 1,000 seats can gain more."""

HIGHEST_POWER = 512
STEEPEST_DISCOUNT = 16
"""Of m, and of λ = m × slope. They bound the exponents, and so the rounding. Both are round numbers
above what a good plan needs."""

MOST_SHARES = 1 - 2.0**-20
"""Of Σ 1 ÷ m. The envelope needs at most 1. The gap keeps rounding from lifting an acceptance above
1."""

MOST_AMPLIFICATION = 2.0**300
LEAST_CONSTANT = 2.0**-300
"""Of a branch's weights, and of the numbers that its lookaheads put in its mass."""

LONGEST_CHUNK = 2**14
"""Tries in a chunk. Room for their panels takes 130 MB with 1,000 seats, but is rarely touched."""

# Room. This protects the machine and has no bearing on the law. It may rise, but never fall.

ROOM = 100_000_000
"""Entries of all the branches together, at 12 to 16 bytes each."""
