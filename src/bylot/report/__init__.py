"""Pictures and pages of results, for every shell. Nothing here reads or writes a user's file."""
