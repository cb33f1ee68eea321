"""Fit weights to target chances."""
