"""Tune the walk, diagnose its chains, and use it to find a first panel.

Nothing here is frozen or bears on a panel's law. docs/explanation/walk.md describes it.
"""
