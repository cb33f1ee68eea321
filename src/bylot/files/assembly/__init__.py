"""An assembly's file, and the pool that its rules make from raw sign-ups."""
