"""Explain and repair quotas that no panel meets."""
