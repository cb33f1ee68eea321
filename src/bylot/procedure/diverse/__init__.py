"""The method `diverse`: uniform among the valid panels with a high enough vector count.

Specification: procedure-diverse.md. A person's *vector* is their combination of values, and a
panel's *vector count* is the number of different vectors among its members. The law gives the same
probability to each valid panel whose count is at least T, which the plan states.

1. `proposal` makes a weighted problem of the same people, with one more quota. Either engine, or
   the walk, gives its panels, which are the *candidates*.
2. `screen` rejects some candidates, and deals the seats of the others out afresh.
3. `sampler` takes the candidates that are kept, in a fixed order.

The plan *pools* some vectors. Of a pooled vector's m people, the first is its *lead*, with the
weight 256 × m, and the others have a weight W. Everyone else has 256. The new quota asks for so
many leads that T can be reached. It does the work, since a tilt can aim at it and a table hold it.

**Each wanted panel is equally likely.** Take one, with s ≥ 1 members of some pooled vector.

- It comes only from candidates that seat the lead and s − 1 of the other m − 1. These weigh
  256 × m × C(m − 1, s − 1) × Wˢ⁻¹ in all, which is 256 × s × C(m, s) × Wˢ⁻¹.
- The screen keeps them with probability 1 ÷ (s × (W ÷ 256)ˢ⁻¹). Since s ≤ k − T + 1, the choice of
  W makes that at most 1. What is left is 256ˢ × C(m, s).
- Dealing gives these very s people with probability 1 ÷ C(m, s), which leaves 256ˢ.

Each other member brings 256 too, so the panel has the weight 256ᵏ, whichever it is. All those
candidates are valid for the proposal: its households are no stricter, and its new quota follows
from the count. No other panel can come out, since the screen tests the count and the households,
and dealing changes no value's seats. Which vectors are pooled thus affects the time alone.

The screen's coins add at most 3k roundings to those of the engine. W ≥ 128 and k ≤ 1,000, so no
power underflows.
"""
