"""Messages from the solver and the search for fair chances."""
