"""A first draft of an assembly's file, guessed from its sign-ups. No reading depends on it."""
