"""Choosing a plan for the engine of procedure bylot-2. Any plan gives the same law.

`planner` fits the tilt, takes an `order`, measures each stage's `discounts`, chooses the curves of
the `envelope`, and forecasts the tries by `particles`.
"""
