"""Run tries on other machines."""
