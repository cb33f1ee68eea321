"""Turn a plan and a seed into panels."""
