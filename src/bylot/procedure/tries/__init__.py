"""The exact engine of procedure bylot-1: tries, each of which gives a valid panel or nothing.

What may never change
---------------------
For a given problem, plan and seed, every panel is fixed to the bit. So are the order of every
floating-point operation, the order in which random numbers are taken, the names of a plan's fields
and which plans are accepted. Names, comments and structure may improve. Each constant is marked
*frozen*; or *speed only* or *memory only*, if no result depends on it; or *room*, if it refuses
plans that would not fit in memory. Room may grow, which accepts more plans, but never shrink.

Words
-----
=========  ===========================================================================
Cell       A group of people. Cells form a forest whose leaves are single people
Seating    How many seats each cell has, before it is known who in the cell has them
Table      A dynamic programme that draws a seating of the root cells, cell after cell
Layer      The table's part for one root cell
State      The counts so far that the table keeps: the seats, and one for each *axis*
Option     A number of seats that a layer may give its cell, from a given state
Entry      A state's weight: at least the sum, over its options, of weight × next entry
Total      The entry of the first layer's one state, from which every try starts
Stage      A step after the table, which divides the seats of each cell by one value
=========  ===========================================================================

Reading order
-------------
The specification is ``docs/reference/procedure-tries.md``.

===================  ==========================================================
Module               Section
===================  ==========================================================
`plan`               The plan
`chunks`, `engine`   Chunks
`factors`            Weights and acceptance factors
`households`         Households
`cells`              Cells
`layers`             A table: Layers, States
`axes`               A table: End weights
`table`              A table: Entries
`descent`            Descent
`prefilter`          Splitting: The prefilter
`split`              Splitting: A stage
`rejection_bound`    Splitting: The rejection bound H
`pick`               Picking
`branches`           Rare branches; also the passes of each branch, from Chunks
`limits`             The plan, again: its limits, and the bound on rounding
===================  ==========================================================

Why the law is exact
--------------------
The claim is that one try gives each valid panel with probability C × Π μ, for one constant C, and
never gives anything else. Π μ is over the members, and μ = 1 under ``maxent``, so there every valid
panel is equally likely. A plan changes C, and so the time taken, but not the law.

1. **The tilt cancels** (`factors`). A person's weight is w = base × μ × Π t over their values.
   A value with z seats has the acceptance factor g(z) = t^(e − z) ≤ 1 inside its quota, where e is
   one end of the quota, and 0 outside. A panel has each t z times in Π w and e − z times in Π g, so

       T(panel) = Π w × Π g ÷ Q = Π μ × base^k × Π t^e ÷ Q.

   Here Q = Π (1 + Σ w), over the units of `households`, only keeps numbers in range. Everything
   but Π μ is constant, so it is enough to give each valid panel in proportion to T. Each value's g
   is applied exactly once: by the table, by a stage or by the acceptance test.

2. **The table's entries cancel** (`table`, `descent`). People are grouped in cells, and E[y] is a
   cell's sum of Π w over its subsets of y people, over its part of Q. A try takes y seats from a
   cell with probability E[y] × next entry ÷ entry. Where the cell is the last of a sorting value,
   that value's g is a factor too. After the last layer, a coin with the chance Π g ÷ entry applies
   the g of the axes' values. The product over the layers telescopes, so a seating has probability
   Π E × Π g ÷ total, with the g of the table's values. This needs no entry to be accurate, only to
   be at least the sum over its options. Entries are therefore rounded *up*. A try that falls in
   the gap is lost, and is never repeated or shared among the options.

3. **What the table forgets is harmless** (`axes`, `pick`). A count may be kept modulo a number
   that is at least the number of counts in its quota. One allowed count at most has a given
   residue, and the table applies that count's g, which for a valid panel is the right one. The
   table may also let two housemates through. Such invalid sets all fail the acceptance test, which
   counts afresh in integers. The options that the table leaves out are in no valid panel.

4. **Each stage's h cancels** (`split`, `rejection_bound`). A stage divides the cells' seats between
   those who have its value and those who do not. If a division has the probability P under the
   weights w, and h = Σ P × g, the try goes on with probability h ÷ H and then takes the division
   with probability P × g ÷ h. That leaves P × g ÷ H, where H is a constant. It needs h ≤ H, which
   is proved when the variance V of the value's seats is at least the stage's threshold F.

5. **The E cancel** (`pick`). A cell with y seats gives a of them to its first part with probability
   E₁[a] × E₂[y − a] ÷ E[y], in a stage as well as afterwards. Down to single people this telescopes
   too, and turns Π E into Π w ÷ Q. The acceptance test then keeps a valid panel with probability
   Π g over the values that are left. So the *main branch* gives a valid panel with probability

       T ÷ (total × Π H)    if V ≥ F at every stage, and otherwise 0.

6. **The branches partition the panels** (`branches`). Each V is a whole number of 256ths, as F is,
   and depends on the panel alone. A panel belongs to the *rare branch* of the first stage with
   V < F, or else to the main branch. A rare branch has no stages. Its table has the extra factor
   d^V, with d ≤ 1, and it keeps a panel that belongs to it with probability d^(F − V). So it gives
   that panel with probability T ÷ (its total ÷ d^F). Call each branch's denominator its *mass*. A
   try chooses its branch in proportion to mass, and so gives every valid panel with probability
   T ÷ Σ masses.

7. **The first success has the law** (`chunks`). Tries are independent, since no random number is
   used twice, and they are read in their numbered order. Given that a try succeeds, its panel has
   probability Π μ ÷ Σ Π μ. So the successes are independent panels with that law.

Floating-point error
--------------------
Random bits are taken to be ideal. Tickets and coins realise a computed probability in full, however
small, and single precision cancels by step 2. What remains is the rounding of doubles. It is a
relative error, since no probability is a difference, and a try's probability of any one panel rests
on fewer than R = 15n + 35k × (v + 18) + 3F roundings, for n people, k seats, v values and the
highest F. Underflow moves a try's law by under 2⁻⁵⁰⁰. If a share a of the tries succeed, then

    total variation from the ideal law ≤ 1.01 × R × 2⁻⁵³ + 2⁻⁵⁰⁰ ÷ a,

which is 3 × 10⁻⁹ for the largest problem that bylot takes. `limits` derives both terms.
"""
