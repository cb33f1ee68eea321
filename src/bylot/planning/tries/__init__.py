"""Choose the tilt, the table and the stages. They change the speed of tries, never their law.

`planner` runs the others: `tilt` fits the weights, `layout` and `household_encoding` search the
tables with the costs of `normal_approximation`, and `variance_thresholds` completes the stages.
`importance` measures a table whose tries seldom succeed. For a small pool whose weighted draw is
slow, `measured_axes` and `measured_tilt` choose by a `table_sample` in place of the approximation.
The symbols are those of `bylot.procedure.tries`. A *cost* is −log of the share of tries that
something lets through.

Every constant here may be tuned. That changes which plan a problem gets, but no stored plan.
"""
