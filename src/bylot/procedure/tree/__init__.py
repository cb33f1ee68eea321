"""The exact engine of procedure bylot-2: one tree of cells, and a stage for every quota.

It makes tries, as `tries` does, and may stand wherever that engine does. It has no table, so its
memory does not grow with the product of the quotas' ranges.

What may never change
---------------------
As in `tries`: the order of arithmetic and of random numbers, the names of a plan's fields and which
plans are accepted. Each constant is marked *frozen*, *speed only* or *room*.

Reading order
-------------
The specification is ``docs/reference/procedure-tree.md``.

=======================  ==================================================
Module                   Section
=======================  ==================================================
`plan`                   The plan
`exponential`            Exponentials
`cells`                  Positions; Cells
`curves`                 Curves
`factors`                Factors
`weights`, `variances`   Weights; Variances
`branches`               Branches
`seating`                Seatings
`stage`, `convolution`   A stage
`engine`                 A try; Chunks
`limits`                 The plan, again: its limits, and the bound on error
=======================  ==================================================

Why the law is exact
--------------------
The claim is that one try gives each valid panel with probability Π μ ÷ Σ masses, and never gives
anything else. Then the first success has the wanted law, as in `tries`.

1. **The tilt cancels** (`factors`). In a branch, a person's weight is w = μ × exp(b + Σ θ) over
   their values, and a value with z seats has the factor g(z) = exp(θ × (e − z)) inside its quota.
   So a valid panel has Π w × Π g = Π μ × exp(bk + Σ θ × e), and a set that misses a quota has 0.

2. **The cells' weights cancel** (`weights`, `seating`). The people form a binary tree. A cell with
   y seats gives a of them to its first part in proportion to W₁[a] × W₂[y − a]. From the root down
   this telescopes, and gives a set with probability Π w × Π f ÷ total. The factors f hold the g of
   the first feature, the branch's discount exp(−λ × V), and exp(s × D) for each stage.

3. **Each stage's h cancels** (`stage`). A stage divides all the cells that one value divides, at
   once. If a division has the probability P by step 2, and h = Σ P × G, the try goes on with
   probability h ÷ (H(V) × exp(s × D)), and then takes the division with probability P × G ÷ h. So
   the stage multiplies a panel's probability by G ÷ (H(V) × exp(s × D)), and exp(s × D) cancels
   with that in f. The G multiply to the other features' Π g over a constant (`factors`).

4. **That is a probability** (`variances`, `factors`). V sums a variance v over the stage's cells,
   and D sums their shortfalls d, so the branch's own laws are proved to have V − D. Hence
   h ≤ H(V − D). And H(V − D) ≤ H(V) × exp(s × D), since no slope of log H is steeper than s.

5. **The envelope cancels the H** (`curves`, `branches`). Each V depends on the panel alone, and not
   on the branch. By steps 1 to 3, a branch passes a valid panel with probability

       Π μ × term ÷ (mass × Π H),

   where its *term* is 1 for the main branch, and exp(m × (height − slope × V)) ÷ m for the branch
   of one line of one stage. The *envelope* is the sum of the terms. A try takes a branch in
   proportion to mass, so it passes the panel with probability Π μ × envelope ÷ (Σ masses × Π H).
   It then accepts it with probability Π H ÷ envelope, which leaves Π μ ÷ Σ masses.

6. **That too is a probability.** Σ 1 ÷ m is at most 1, so the weighted inequality of arithmetic and
   geometric means gives Π H ≤ Σ H^m ÷ m + (1 − Σ 1 ÷ m). Each log H is the highest of 0 and some
   lines, so H^m ≤ 1 + Σ exp(m × line). Together these make Π H ≤ envelope.

7. **Households** (`cells`, `engine`). A unit's cells have no weights beyond one seat, which removes
   only invalid sets. A try that still seats two housemates is rejected at its end.

No step needs a plan's tilts, knots or powers to be good ones. If a probability of step 4 or 6 comes
out above 1 all the same, the draw ends with an error.

Floating-point error
--------------------
Random bits are taken to be ideal. If a share a of the tries succeed, then

    total variation from the ideal law ≤ 1.01 × R × 2⁻⁵³ + 2⁻²⁰⁰ ÷ a,

where R = 8n + 530k × (v + 50) + 70,000 for n people, k seats and v values. That is 4 × 10⁻⁸ for the
largest problem that bylot takes. `limits` derives both terms.
"""
