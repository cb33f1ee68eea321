"""Procedures bylot-1 and bylot-2: how a plan and a seed become panels.

**This package is frozen.** Published records are replayed by it, so the same problem, plan and
seed must give the same panels for ever, on any machine. Never change:

- the order of arithmetic, or the order in which random numbers are used;
- a constant, unless its comment says that it affects speed alone;
- the name of a stored field, or a string that goes into a digest or a stream;
- which plans are accepted.

Names and comments may improve. Anything else is a new procedure, which stands beside these.
Replay uses integers and + − × ÷ √ in a fixed order: no `exp`, BLAS, solver or clock decides a
result. How a plan is *chosen* is no part of it. Any exact plan that is fixed before the seed gives
`maxent` the same law. One that is chosen afterwards can give any panel at all.

It imports only `bylot.core`, and relies on these parts of it, which are frozen too:

- all of `canonical`: the numbering of a problem, the digests and the random streams;
- `kernels` compiles without `fastmath`, so each operation is rounded as it is written;
- `progress.Run.map` yields results in the order of its jobs, whatever the threads do;
- `stored.parse` refuses a key that is unknown or missing, and a number of the wrong kind;
- `limits` caps the people, seats, features and values, on which the bound on rounding rests.

How a seed becomes a `maxent` panel
-----------------------------------
`replay.panels_of` takes these steps.

1. The pool and the quotas become numbers, in an order that no spelling or row order changes
   (`bylot.core.canonical`).
2. `presolve` seats those whom every valid panel has, and drops some whom none has. The valid
   panels of what is left match the original's one to one, so a uniform draw of one is a uniform
   draw of the other.
3. The plan's `route` says how to make tries. `weighted` follows it.
4. A try gives one valid panel or nothing, and it gives every valid panel with the same probability
   q, whatever the route. Tries are independent, and are numbered before they are made. Under
   bylot-1 they are those of `tries`, and under bylot-2 those of `tree`. Nothing else differs.
5. The panel is the first success. If there are N valid panels, it is a given one with probability
   q + (1 − N·q)·q + (1 − N·q)²·q + … = 1 / N.
6. `sampling` checks it once more, in integers, against every quota and household.

This is exact given ideal random bits, but for the rounding that each engine bounds. A route may
also `walk` on from such panels. That keeps their law if the walk is never given up: see `walk`.

Reading order
-------------
The modules follow the sections of docs/reference/procedure.md.

==========================  ===============================================
Section                     Module
==========================  ===============================================
Conventions, Streams        `bylot.core.canonical`
Methods                     `plan`, `replay`, `sampling`
Routes                      `route`, `weighted`, `engines`, then `tries`
                            or `tree`, and `walk`
Presolve                    `presolve`
Faces and weights           `face`, `fair`
Listed panels               `listed`
Explicit distributions      `explicit`, then `rounding`
Legacy                      `greedy`
The most varied panels      `diverse`
Replacements                `vacancies`
==========================  ===============================================

For `maxent`, stop after Presolve.
"""
