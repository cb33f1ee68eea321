"""The organiser's decisions about the sign-ups: what is left to decide, and how each is told."""
