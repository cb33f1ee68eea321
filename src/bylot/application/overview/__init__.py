"""What an assembly's rules make of its sign-ups, row by row, while they are still being written.

The real reading stops at a rule that does not fit. This one applies every rule that does, needs no
quotas, and is never drawn from. Only `results` is light to import.
"""
