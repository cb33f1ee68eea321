"""Tune the walk and diagnose its chains."""
